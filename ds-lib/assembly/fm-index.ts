// AssemblyScript. The walks of backends/csa/plain-walker.ts over one FM-index that lies in this module's memory.
// bwt-layout.ts, samples.ts and bits/digit-vector.ts describe the arrays. Here they are addresses.
//
// An LF step is a cache miss or two and a few dozen instructions. So independent walks advance together in *lanes*,
// a tree level at a time, in short loops without branches, which lets the processor overlap their misses.

const BLOCK_SHIFT: i32 = 16;
const BLOCK_MASK: i32 = (1 << BLOCK_SHIFT) - 1;
const ABSENT: i32 = 0x3fffffff;
const UNIT_BYTES: i32 = 40;
const COUNTS_OFFSET: i32 = 16;
const SECOND_HALF_OFFSET: i32 = 24;

/** Enough to keep the memory system busy, while the lines that one level touches stay in the first cache. */
const LANES: i32 = 128;
/** Per lane: its row, or within a step its place; its tree node, or after a step `~symbol`; where its result goes. */
const places = memory.data(4 * LANES, 64);
const links = memory.data(4 * LANES, 64);
const slots = memory.data(4 * LANES, 64);
/** The lanes that have not reached a leaf. */
const unfinished = memory.data(4 * LANES, 64);
/** The marked rows at which a batch of walks ended, and the slot and the steps of each. */
const arrivals = memory.data(4 * (LANES + 1), 64);
const arrivalNotes = memory.data(4 * (LANES + 1), 64);
/** A bit for each symbol that `traverse` has met, and per symbol the range that it maps to. */
const met = memory.data(4 * 9, 64);
const ranges = memory.data(8 * 257, 64);

let digits: usize = 0;
let nodes: usize = 0;
let roots: usize = 0;
let columns: usize = 0;
let symbols: usize = 0;
let marks: usize = 0;
let markRanks: usize = 0;
let positions: usize = 0;
let rows: usize = 0;
let stride: i32 = 0;
let length: i32 = 0;
let rate: i32 = 0;
let positionWidth: i32 = 0;
let rowWidth: i32 = 0;
/** Arguments and results that are arrays. */
let exchange: usize = 0;

/** Exported only so that loads made for the cache's sake are not optimised away. */
export let touched: i32 = 0;

export function firstFreeAddress(): usize {
  return __heap_base;
}

/** Takes the variables above, in their order, from the words at `settings`. */
export function configure(settings: usize): void {
  digits = load<usize>(settings);
  nodes = load<usize>(settings, 4);
  roots = load<usize>(settings, 8);
  columns = load<usize>(settings, 12);
  symbols = load<usize>(settings, 16);
  marks = load<usize>(settings, 20);
  markRanks = load<usize>(settings, 24);
  positions = load<usize>(settings, 28);
  rows = load<usize>(settings, 32);
  stride = load<i32>(settings, 36);
  length = load<i32>(settings, 40);
  rate = load<i32>(settings, 44);
  positionWidth = load<i32>(settings, 48);
  rowWidth = load<i32>(settings, 52);
  exchange = load<usize>(settings, 56);
}

function at(array: usize, index: i32): usize {
  return array + ((index as usize) << 2);
}

function unitOf(place: i32): usize {
  return digits + (((place >>> 7) * UNIT_BYTES) as usize);
}

function halfOf(place: i32): usize {
  return inline.always(unitOf(place)) + ((((place >>> 6) & 1) * SECOND_HALF_OFFSET) as usize);
}

function digitAt(place: i32): i32 {
  const half = inline.always(halfOf(place));
  return (((load<u64>(half) >> (place as u64)) & 1) | (((load<u64>(half, 8) >> (place as u64)) & 1) << 1)) as i32;
}

function digitRank(place: i32, digit: i32): i32 {
  const half = inline.always(halfOf(place));
  const matches = (load<i64>(half) ^ (((digit & 1) - 1) as i64)) & (load<i64>(half, 8) ^ (((digit >> 1) - 1) as i64));
  const backward = ((place >> 6) & 1) - 1;
  const between = popcnt<i64>(matches & ((((1 as i64) << (place as i64)) - 1) ^ (backward as i64))) as i32;
  const atMiddle = load<u16>(inline.always(unitOf(place)) + ((digit as usize) << 1), COUNTS_OFFSET) as i32;
  return (atMiddle + (between ^ backward) - backward) & 0xffff;
}

function rootOf(row: i32): usize {
  return roots + (((row >>> BLOCK_SHIFT) as usize) << 3);
}

function entryOf(link: i32, digit: i32): usize {
  return nodes + (((link + 2 * digit) as usize) << 2);
}

function packedEntry(array: usize, index: i32, width: i32): i32 {
  const bit = (index * width) as u32;
  return ((load<u64>(array + ((bit >> 5) << 2)) >> ((bit & 31) as u64)) as i32) & ~(-1 << width);
}

function isMarked(row: i32): i32 {
  return (load<i32>(marks + (((row >>> 5) as usize) << 2)) >>> row) & 1;
}

function sampledPosition(row: i32): i32 {
  let rank = load<i32>(inline.always(at(markRanks, row >>> 9)));
  const last = marks + (((row >>> 6) as usize) << 3);
  for (let word = marks + (((row >>> 9) as usize) << 6); word < last; word += 8) rank += popcnt(load<i64>(word)) as i32;
  rank += popcnt(load<i64>(last) & (((1 as i64) << (row as i64)) - 1)) as i32;
  return inline.always(packedEntry(positions, rank, positionWidth)) * rate;
}

/** The symbol of the row that the last `step` left. */
let symbol: i32 = 0;

function step(row: i32): i32 {
  let entry = inline.always(rootOf(row));
  let place = load<i32>(entry) + (row & BLOCK_MASK);
  for (let link = load<i32>(entry, 4); link >= 0; link = load<i32>(entry, 4)) {
    touched += load<i32>(inline.always(unitOf(place)), COUNTS_OFFSET);
    const digit = inline.always(digitAt(place));
    entry = inline.always(entryOf(link, digit));
    place = load<i32>(entry) + inline.always(digitRank(place, digit));
  }
  symbol = ~load<i32>(entry, 4);
  return place;
}

/** Steps the first `count` lanes. */
function stepAll(count: i32): void {
  let sum = 0;
  const end = (count as usize) << 2;
  for (let lane: usize = 0; lane < end; lane += 4) {
    const row = load<i32>(places + lane);
    const root = inline.always(rootOf(row));
    store<i32>(places + lane, load<i32>(root) + (row & BLOCK_MASK));
    store<i32>(links + lane, load<i32>(root, 4));
    store<usize>(unfinished + lane, lane);
  }
  for (let waiting = end; waiting > 0; ) {
    for (let next: usize = 0; next < waiting; next += 4) {
      const place = load<i32>(places + load<usize>(unfinished + next));
      // The two ends of the 24 bytes that rank will read.
      const first = inline.always(unitOf(place)) + (((place >>> 2) & COUNTS_OFFSET) as usize);
      sum += load<i32>(first) + load<i32>(first, 20);
    }
    let left: usize = 0;
    for (let next: usize = 0; next < waiting; next += 4) {
      const lane = load<usize>(unfinished + next);
      const place = load<i32>(places + lane);
      const digit = inline.always(digitAt(place));
      const entry = inline.always(entryOf(load<i32>(links + lane), digit));
      const link = load<i32>(entry, 4);
      store<i32>(places + lane, load<i32>(entry) + inline.always(digitRank(place, digit)));
      store<i32>(links + lane, link);
      store<usize>(unfinished + left, lane);
      left += ((~link >>> 31) << 2) as usize;
    }
    waiting = left;
  }
  touched += sum;
}

/** Maps rows [start, end) by `byte` to the first two words of `exchange`, and says whether any are left. */
export function mapByte(start: i32, end: i32, byte: i32): bool {
  const column = load<i32>(inline.always(at(columns, byte)));
  if (column === ABSENT) return false;
  // The two ends go down side by side, so that their misses overlap.
  const lowCell = inline.always(at(symbols, (start >>> BLOCK_SHIFT) * stride + column));
  const highCell = inline.always(at(symbols, (end >>> BLOCK_SHIFT) * stride + column));
  let lowCode = load<i32>(lowCell, 4);
  let highCode = load<i32>(highCell, 4);
  const lowRoot = inline.always(rootOf(start));
  const highRoot = inline.always(rootOf(end));
  let low = lowCode === ABSENT ? load<i32>(lowCell) : load<i32>(lowRoot) + (start & BLOCK_MASK);
  let high = highCode === ABSENT ? load<i32>(highCell) : load<i32>(highRoot) + (end & BLOCK_MASK);
  let lowLink = lowCode === ABSENT ? -1 : load<i32>(lowRoot, 4);
  let highLink = highCode === ABSENT ? -1 : load<i32>(highRoot, 4);
  for (; (lowLink & highLink) >= 0; lowCode >>= 2, highCode >>= 2) {
    if (lowLink >= 0) {
      const entry = inline.always(entryOf(lowLink, lowCode & 3));
      low = load<i32>(entry) + inline.always(digitRank(low, lowCode & 3));
      lowLink = load<i32>(entry, 4);
    }
    if (highLink >= 0) {
      const entry = inline.always(entryOf(highLink, highCode & 3));
      high = load<i32>(entry) + inline.always(digitRank(high, highCode & 3));
      highLink = load<i32>(entry, 4);
    }
  }
  store<i32>(exchange, low);
  store<i32>(exchange, high, 4);
  return low < high;
}

function traverse(link: i32, from: i32, to: i32): void {
  const single = to - from === 1;
  for (let digit = single ? inline.always(digitAt(from)) : 0, left = to - from; left > 0; digit++) {
    const before = inline.always(digitRank(from, digit));
    const count = single ? 1 : inline.always(digitRank(to, digit)) - before;
    if (count === 0) continue;
    left -= count;
    const entry = inline.always(entryOf(link, digit));
    const first = load<i32>(entry) + before;
    const child = load<i32>(entry, 4);
    if (child >= 0) traverse(child, first, first + count);
    else {
      const word = inline.always(at(met, ~child >> 5));
      store<i32>(word, load<i32>(word) | (1 << ~child));
      store<i32>(inline.always(at(ranges, 2 * ~child)), first);
      store<i32>(inline.always(at(ranges, 2 * ~child)), first + count, 4);
    }
  }
}

/** For rows [start, end) within one block, lists in `exchange` each byte and its range, and returns the words used. */
export function mapEveryByte(start: i32, end: i32): i32 {
  const root = inline.always(rootOf(start));
  const place = load<i32>(root) + (start & BLOCK_MASK);
  traverse(load<i32>(root, 4), place, place + end - start);
  let words = 0;
  for (let base = 0; base < 256; base += 64) {
    for (let word = load<i64>(met + (base >> 3)); word !== 0; word &= word - 1, words += 3) {
      const byte = base + (ctz(word) as i32);
      store<i32>(inline.always(at(exchange, words)), byte);
      store<i64>(inline.always(at(exchange, words)), load<i64>(inline.always(at(ranges, 2 * byte))), 4);
    }
    store<i64>(met + (base >> 3), 0);
  }
  return words;
}

function locateBatch(firstRow: i32, count: i32, target: usize): void {
  for (let lane = 0; lane < count; lane++) {
    store<i32>(inline.always(at(places, lane)), firstRow + lane);
    store<i32>(inline.always(at(slots, lane)), lane);
  }
  let arrived = 0;
  for (let steps = 0; arrived < count; steps++) {
    const walking = count - arrived;
    // The marks go to `links` first: the loop below could not overlap their misses.
    for (let lane = 0; lane < walking; lane++) {
      store<i32>(inline.always(at(links, lane)), inline.always(isMarked(load<i32>(inline.always(at(places, lane))))));
    }
    let left = 0;
    for (let lane = 0; lane < walking; lane++) {
      const row = load<i32>(inline.always(at(places, lane)));
      const slot = load<i32>(inline.always(at(slots, lane)));
      const marked = load<i32>(inline.always(at(links, lane)));
      store<i32>(inline.always(at(arrivals, arrived)), row);
      store<i32>(inline.always(at(arrivalNotes, arrived)), (steps << 16) | slot);
      store<i32>(inline.always(at(places, left)), row);
      store<i32>(inline.always(at(slots, left)), slot);
      arrived += marked;
      left += 1 - marked;
    }
    stepAll(left);
  }
  for (let next = 0; next < count; next++) {
    const note = load<i32>(inline.always(at(arrivalNotes, next)));
    const position = inline.always(sampledPosition(load<i32>(inline.always(at(arrivals, next)))));
    store<i32>(inline.always(at(target, note & 0xffff)), position + (note >> 16));
  }
}

/** Writes the positions of `count` rows to `exchange`. */
export function locate(firstRow: i32, count: i32): void {
  for (let done = 0; done < count; done += LANES) {
    locateBatch(firstRow + done, min(LANES, count - done), inline.always(at(exchange, done)));
  }
}

export function rowOf(position: i32): i32 {
  const sample = (position + rate - 1) / rate;
  let row = sample * rate < length ? packedEntry(rows, sample, rowWidth) : 0;
  for (let next = min(sample * rate, length); next > position; next--) row = step(row);
  return row;
}

/** Writes, end to end, the `rate` bytes before the suffix of each of the first `count` lanes. */
function readLanes(count: i32, target: usize): void {
  for (let offset = rate - 1; offset >= 0; offset--) {
    stepAll(count);
    for (let lane = 0; lane < count; lane++) {
      store<u8>(target + ((lane * rate + offset) as usize), ~load<i32>(inline.always(at(links, lane))));
    }
  }
}

/** Replaces the `count` <= LANES sample numbers in `exchange` by the text from each to the next sample. */
export function readStretches(count: i32): void {
  for (let lane = 0; lane < count; lane++) {
    const sample = load<i32>(inline.always(at(exchange, lane)));
    store<i32>(inline.always(at(places, lane)), inline.always(packedEntry(rows, sample + 1, rowWidth)));
  }
  readLanes(count, exchange);
}

/** Writes text [from, to) to `exchange`, from byte `from % rate` on. Up to `rate` bytes after it are overwritten. */
export function read(from: i32, to: i32): void {
  const first = from / rate;
  // The stretches between two samples are read together, each backward from its end. The text's last has no such end.
  let last = min((to + rate - 1) / rate, (length - 1) / rate);
  if (last - first < 2) last = first;
  for (let sample = first; sample < last; sample += LANES) {
    const count = min(LANES, last - sample);
    for (let lane = 0; lane < count; lane++) {
      store<i32>(inline.always(at(places, lane)), inline.always(packedEntry(rows, sample + lane + 1, rowWidth)));
    }
    readLanes(count, exchange + (((sample - first) * rate) as usize));
  }
  const rest = max(from, last * rate);
  if (rest >= to) return;
  for (let row = rowOf(to), position = to - 1; position >= rest; position--) {
    row = step(row);
    store<u8>(exchange + ((position - first * rate) as usize), symbol);
  }
}
