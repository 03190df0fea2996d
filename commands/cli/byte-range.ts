import { usageError } from "../../ds-lib/errors.js";

/** Reads FROM:TO, a half-open range within `length` bytes. Either offset may be left out. */
export function parseRange(range: string, length: number): [from: number, to: number] {
  const fields = /^(\d*):(\d*)$/.exec(range);
  if (fields === null) throw usageError(`a range is two byte offsets, as in 120:160, not ${range}`);
  const from = Number(fields[1]);
  const to = fields[2] === "" ? length : Number(fields[2]);
  if (Math.max(from, to) > length) throw usageError(`${range} runs past the end of the text; keep within 0:${length}`);
  if (from > to) throw usageError(`${range} ends before it starts; TO is an offset, not a length`);
  return [from, to];
}
