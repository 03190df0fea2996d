/**
 * Follows every document in the corpus text. UTF-8 never uses it and no pattern matches it, so matches and cursors
 * stop at a document's end without consulting a table.
 */
export const SEPARATOR = 0xff;

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Whether `byte` is the second or a later byte of a UTF-8 character. */
export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
