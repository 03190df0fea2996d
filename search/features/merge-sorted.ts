export interface Placed {
  readonly position: number;
  readonly length: number;
}

/** Merges lists that are in order of position, then length. Of equal items, that of the earlier list comes first. */
export function mergeSorted<Item extends Placed>(lists: readonly Iterable<Item>[]): Iterable<Item> {
  if (lists.length < 2) return lists[0] ?? [];
  const half = lists.length >> 1;
  return mergeTwo(mergeSorted(lists.slice(0, half)), mergeSorted(lists.slice(half)));
}

function* mergeTwo<Item extends Placed>(first: Iterable<Item>, second: Iterable<Item>): Generator<Item> {
  const others: Iterator<Item, undefined> = second[Symbol.iterator]();
  let other = others.next().value;
  for (const item of first) {
    while (other !== undefined && (other.position - item.position || other.length - item.length) < 0) {
      yield other;
      other = others.next().value;
    }
    yield item;
  }
  for (; other !== undefined; other = others.next().value) yield other;
}
