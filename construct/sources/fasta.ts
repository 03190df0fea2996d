import { isLineEnd } from "../../ds-lib/corpus/special-bytes.js";

const HEADER = 0x3e;
const COMMENT = 0x3b;
const SPACE = 0x20;

export function hasFastaExtension(path: string): boolean {
  return /\.(?:fasta|fa|fas|fna|faa|ffn|frn|fsa|mpfa)(?:\.gz)?$/i.test(path);
}

export function startsAsFasta(head: Uint8Array): boolean {
  const first = head.find((byte) => byte > SPACE);
  return first === HEADER || first === COMMENT;
}

/**
 * Splits FASTA text into entries: each one's id (its header up to the first blank), then its sequence in pieces,
 * without white space. Letters keep their case. A sequence before any header gets the empty id.
 */
export function* fastaPieces(chunks: Iterable<Uint8Array>): Generator<string | Uint8Array> {
  let state: "line start" | "sequence" | "id" | "rest of line" = "line start";
  let id: number[] = [];
  let started = false;
  for (const chunk of chunks) {
    // The sequence is packed towards the chunk's start, in place.
    let length = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte <= SPACE) {
        const endsId: boolean = state === "id" && (id.length > 0 || isLineEnd(byte));
        if (endsId) yield Buffer.from(id).toString();
        if (isLineEnd(byte)) state = "line start";
        else if (endsId) state = "rest of line";
      } else if (state === "sequence") chunk[length++] = byte;
      else if (state === "id") id.push(byte);
      else if (state === "rest of line" || byte === COMMENT) state = "rest of line";
      else if (byte === HEADER) {
        if (length > 0) yield chunk.subarray(0, length);
        length = 0;
        id = [];
        started = true;
        state = "id";
      } else {
        if (!started) yield "";
        started = true;
        chunk[length++] = byte;
        state = "sequence";
      }
    }
    if (length > 0) yield chunk.subarray(0, length);
  }
  if (state === "id") yield Buffer.from(id).toString();
}
