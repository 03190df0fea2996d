import { isContinuation, isLineEnd } from "../../ds-lib/corpus/special-bytes.js";
import type { Match } from "../../search/corpus/matches.js";
import type { Corpus } from "../../search/corpus.js";

const CONTEXT_BYTES = 32;
const MAX_MATCH_BYTES = 96;

/** A match between « and », with a little of its line on each side. Always one line, however long the match's is. */
export function previewOf(corpus: Corpus, { offset, length, documentNumber }: Match): string {
  const document = corpus.document(documentNumber);
  const end = offset + length;
  const [floor, ceiling] = [document.offset, document.offset + document.length];

  const from = Math.max(floor, offset - CONTEXT_BYTES);
  const head = corpus.extractBytes(from, offset - from);
  const lineStart = head.findLastIndex(isLineEnd) + 1;
  const before =
    lineStart === 0 && from > floor ? `…${decoded(fromCharacter(head))}` : decoded(head.subarray(lineStart));

  const match = clipped(corpus.extractBytes(offset, Math.min(length, MAX_MATCH_BYTES + 1)), MAX_MATCH_BYTES);

  const tail = corpus.extractBytes(end, Math.min(ceiling - end, CONTEXT_BYTES + 1));
  const lineEnd = tail.findIndex(isLineEnd);
  return `${before}«${match}»${clipped(lineEnd < 0 ? tail : tail.subarray(0, lineEnd), CONTEXT_BYTES)}`;
}

function fromCharacter(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(
    Math.max(
      0,
      bytes.findIndex((byte) => !isContinuation(byte)),
    ),
  );
}

function clipped(bytes: Uint8Array, most: number): string {
  if (bytes.length <= most) return decoded(bytes);
  let end = most;
  while (end > 0 && isContinuation(bytes[end])) end--;
  return `${decoded(bytes.subarray(0, end))}…`;
}

function decoded(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString().replaceAll("\n", "\\n").replaceAll("\r", "\\r").replaceAll("\t", " ");
}
