const LINE_FEED = 0x0a;
/** Output is kept, unread, up to this size. Counting its lines would cost every search time. */
const MAX_KEPT_BYTES = 16 << 20;

/** What a watcher has had printed, so that a search that takes over from it can go on where it stopped. */
export class Printed {
  /** Of standard error. */
  messages = "";
  private lines = 0;
  /** What follows those lines. */
  private pieces: Buffer[] = [];
  private unread = 0;

  get isEmpty(): boolean {
    return this.pieces.length === 0 && this.messages === "";
  }

  add(isOutput: boolean, piece: Buffer): void {
    if (!isOutput) this.messages += piece.toString("latin1");
    else {
      this.pieces.push(piece);
      this.unread += piece.length;
      if (this.unread > MAX_KEPT_BYTES) this.tail();
    }
  }

  /** The last whole line of the output with whatever follows it, and the number of lines before. */
  tail(): { lines: number; bytes: Buffer } {
    const all = Buffer.concat(this.pieces);
    const last = all.lastIndexOf(LINE_FEED);
    let start = 0;
    for (let end = all.indexOf(LINE_FEED); end < last; end = all.indexOf(LINE_FEED, start)) {
      start = end + 1;
      this.lines++;
    }
    this.pieces = [Buffer.from(all.subarray(start))];
    this.unread = 0;
    return { lines: this.lines, bytes: this.pieces[0] };
  }
}
