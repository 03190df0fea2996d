/** A first page is seldom longer, and a shorter one is no quicker to find. */
const FIRST_PAGE = 64;

/** Orders numbers by their scores, the highest first, and equal ones by number. It sorts only as far as is read. */
export class BestFirst {
  private sorted: readonly number[] = [];

  constructor(readonly scores: Float64Array) {}

  /** The number that has this place in the order, from 0. */
  at(place: number): number {
    if (place >= this.sorted.length) this.sorted = this.best(Math.max(FIRST_PAGE, 4 * place));
    return this.sorted[place];
  }

  private best(count: number): number[] {
    const { scores } = this;
    const kept: number[] = [];
    const cut = (): void => void kept.sort((a, b) => scores[b] - scores[a] || a - b).splice(count);
    for (let number = 0, least = -Infinity; number < scores.length; number++) {
      if (scores[number] <= least || kept.push(number) < 2 * count) continue;
      cut();
      least = scores[kept[count - 1]];
    }
    cut();
    return kept;
  }
}
