/**
 * The peer for read mapping: Myers's bit-vector scan (1999), in blocks of 32 rows with Ukkonen's cut-off, so that
 * nearly every byte of text costs one block, held in registers. It reads from right to left, to find starts.
 */
export function scanForStarts(text: Uint8Array, needle: Uint8Array, edits: number): number[] {
  const blocks = (needle.length + 31) >> 5;
  const masks = new Int32Array(256 * blocks);
  for (let row = 0; row < needle.length; row++) masks[(row >> 5) * 256 + needle[needle.length - 1 - row]] |= 1 << row;
  const heights = Int32Array.from({ length: blocks }, (_, block) => Math.min(32, needle.length - 32 * block));
  const plus = new Int32Array(blocks).fill(-1);
  const minus = new Int32Array(blocks);
  const scores = heights.map((height, block) => 32 * block + height);
  const starts: number[] = [];
  let last = Math.min(blocks - 1, edits >> 5);
  for (let at = text.length - 1; at >= 0; at--) {
    if (last === 0 && blocks > 1) at = skipWithOneBlock(text, at, masks, plus, minus, scores, edits);
    if (at < 0) break;
    // A block whose top row may come within reach joins in, as if each of its rows cost one more.
    if (last < blocks - 1 && scores[last] <= edits) {
      last++;
      plus[last] = -1;
      minus[last] = 0;
      scores[last] = scores[last - 1] + heights[last];
    }
    for (let block = 0, carry = 0; block <= last; block++) {
      const [pv, mv, mask] = [plus[block], minus[block], masks[block * 256 + text[at]]];
      const eq = mask | (carry >>> 31);
      const xh = ((((eq & pv) + pv) | 0) ^ pv) | eq;
      const [ph, mh] = [mv | ~(xh | pv), pv & xh];
      const shifted = (ph << 1) | (carry > 0 ? 1 : 0);
      plus[block] = (mh << 1) | (carry >>> 31) | ~(mask | mv | shifted);
      minus[block] = shifted & (mask | mv);
      carry = ((ph >>> (heights[block] - 1)) & 1) - ((mh >>> (heights[block] - 1)) & 1);
      scores[block] += carry;
    }
    if (last === blocks - 1 && scores[last] <= edits) starts.push(at);
    while (last > 0 && scores[last - 1] > edits && scores[last] >= edits + heights[last]) last--;
  }
  return starts.reverse();
}

/** Runs the first block alone for as long as its last row is out of reach. Returns the next position to read. */
function skipWithOneBlock(
  text: Uint8Array,
  from: number,
  masks: Int32Array,
  plus: Int32Array,
  minus: Int32Array,
  scores: Int32Array,
  edits: number,
): number {
  let pv = plus[0];
  let mv = minus[0];
  let score = scores[0];
  let at = from;
  for (; at >= 0 && score > edits; at--) {
    const eq = masks[text[at]];
    const xh = ((((eq & pv) + pv) | 0) ^ pv) | eq;
    const ph = mv | ~(xh | pv);
    const mh = pv & xh;
    score = (score + (ph >>> 31) - (mh >>> 31)) | 0;
    pv = (mh << 1) | ~(eq | mv | (ph << 1));
    mv = (ph << 1) & (eq | mv);
  }
  plus[0] = pv;
  minus[0] = mv;
  scores[0] = score;
  return at;
}
