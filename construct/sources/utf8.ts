import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";

/** How long a character that starts with `lead` is; 0 if none does. */
function announcedLength(lead: number): number {
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The length of the well-formed UTF-8 character at `at`, or 0 if there is none. */
export function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  const length = announcedLength(lead);
  if (length < 2) return length;
  if (at + length > bytes.length) return 0;
  for (let next = 1; next < length; next++) if (!isContinuation(bytes[at + next])) return 0;
  // These ranges rule out overlong forms, surrogates and code points past U+10FFFF.
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  return bytes[at + 1] >= lowest && bytes[at + 1] <= highest ? length : 0;
}

/** The length of `bytes` without a last character that is cut short. */
export function completeLength(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (!isContinuation(bytes[at])) return at + announcedLength(bytes[at]) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}
