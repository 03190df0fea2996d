/**
 * What a watcher sends to a client, and a searcher to its watcher: frames of one byte for the kind, four for the
 * length, and that many bytes. The other way goes one line of JSON.
 */
export const Frame = {
  output: 1,
  message: 2,
  /** The last. It holds the exit status as one byte, or nothing if the client must do the search itself. */
  end: 3,
  /** Sent while there is nothing else, to show that the work goes on. */
  beat: 4,
  /** JSON: the answer to anything but a search, and a searcher's last frame. */
  report: 5,
} as const;

const HEADER_BYTES = 5;

export function frameHeader(kind: number, length: number): Buffer {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header[0] = kind;
  header.writeUInt32LE(length, 1);
  return header;
}

export function frameOf(kind: number, content: Uint8Array): Buffer {
  return Buffer.concat([frameHeader(kind, content.length), content]);
}

/** Hands on each frame's content as it comes, in one piece or several, without copying it. */
export class FrameReader {
  private kind = 0;
  private left = 0;
  private headerBytes = 0;

  constructor(private readonly take: (kind: number, piece: Buffer, isLast: boolean) => void) {}

  read(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      for (; this.headerBytes < HEADER_BYTES && at < chunk.length; this.headerBytes++) {
        if (this.headerBytes === 0) this.kind = chunk[at++];
        else this.left += chunk[at++] * 256 ** (this.headerBytes - 1);
      }
      if (this.headerBytes < HEADER_BYTES || (at === chunk.length && this.left > 0)) return;
      const piece = chunk.subarray(at, at + this.left);
      at += piece.length;
      this.left -= piece.length;
      if (this.left === 0) this.headerBytes = 0;
      this.take(this.kind, piece, this.left === 0);
    }
  }
}
