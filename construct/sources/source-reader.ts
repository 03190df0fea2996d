import { closeSync, constants, fstatSync, openSync, type Stats } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { hasIndexMagic } from "../../ds-lib/container/index-file.js";
import { SourceError, systemCode } from "../../ds-lib/errors.js";
import { type ByteInput, CHUNK_BYTES, descriptorInput, gzipInput, isGzip } from "./byte-input.js";
import { chooseDecoder, type Decoder } from "./decoders.js";
import { fastaPieces, hasFastaExtension, startsAsFasta } from "./fasta.js";
import { systemPath } from "./file-names.js";

export interface ReadOptions {
  /** A WHATWG label or `raw`. Default: detected. */
  readonly encoding?: string;
  /** Default: by extension. */
  readonly fasta?: boolean;
  /** Whether binary files are read. */
  readonly binary?: boolean;
}

/** The path that means standard input, and the name that it then goes by. */
export const STDIN = "-";
export const STDIN_NAME = "<stdin>";

/** As in ripgrep, a zero byte in the first buffer makes a file binary. A later one is just a stray byte. */
const BINARY_PROBE_BYTES = 64 << 10;

let spareBuffer: Uint8Array | undefined;

/** One file, or standard input, read as UTF-8 text in bounded memory. Every failure is a SourceError. Close it. */
export class SourceReader {
  /** Taken before the first byte was read. */
  readonly stats: Stats;
  readonly binary: boolean;
  readonly fasta: boolean;
  /** Why the file should be left out, if it should. */
  readonly skip: "binary" | "index" | undefined;
  private readonly name: string;
  private readonly buffer = spareBuffer ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
  private readonly input: ByteInput;
  private readonly decoder: Decoder;
  private readonly head: Uint8Array;
  private descriptor: number | undefined;

  /** A file that the user has `named` is read even if it is binary, or a pipe. */
  constructor(path: string, options: ReadOptions, named: boolean) {
    spareBuffer = undefined;
    this.name = path === STDIN ? STDIN_NAME : path;
    try {
      // Opening a pipe would wait for its writer.
      const flags = constants.O_RDONLY | (named ? 0 : constants.O_NONBLOCK);
      if (path !== STDIN) this.descriptor = openSync(systemPath(path), flags);
      this.stats = fstatSync(this.descriptor ?? 0);
      const regular = this.stats.isFile();
      if (!regular && !named) throw new SourceError("SOURCE_UNREADABLE", `${path} is not a regular file`);
      // Files under /proc have content but no size.
      this.input = descriptorInput(this.descriptor ?? 0, (regular && this.stats.size) || undefined, this.buffer);
      let bytes = this.input();
      const isIndex = bytes[10] === 0 && hasIndexMagic(bytes);
      if (isGzip(bytes) && (named || /\.gz$/i.test(path))) {
        this.input = gzipInput(this.name, bytes, this.input);
        bytes = this.input();
      }
      const { decoder, skip } = chooseDecoder(bytes, options.encoding);
      this.decoder = decoder;
      this.head = decoder.decode(skip === 0 ? bytes : bytes.subarray(skip));
      this.binary = Buffer.prototype.includes.call(this.head.subarray(0, BINARY_PROBE_BYTES), 0);
      this.fasta = options.fasta ?? (hasFastaExtension(path) && startsAsFasta(this.head));
      this.skip = isIndex ? "index" : this.binary && !named && !options.binary ? "binary" : undefined;
    } catch (error) {
      this.close();
      throw unreadable(this.name, error);
    }
  }

  /** A sentence for the user, if the text read so far had to be guessed at. */
  get notice(): string | undefined {
    return this.decoder.doubt && `${this.name} ${this.decoder.doubt}`;
  }

  /**
   * The text, once, in pieces that are not empty and last until the next is asked for. A plain file is one document.
   * In FASTA, a string starts each document and is its id.
   */
  pieces(): Generator<string | Uint8Array> {
    return this.fasta ? fastaPieces(this.chunks()) : this.chunks();
  }

  /** As `pieces`, but FASTA stays as it is written. */
  *chunks(): Generator<Uint8Array> {
    if (this.head.length > 0) yield this.head;
    for (let ended = false; !ended; ) {
      let text: Uint8Array;
      try {
        const bytes = this.input();
        ended = bytes.length === 0;
        text = ended ? this.decoder.end() : this.decoder.decode(bytes);
      } catch (error) {
        throw unreadable(this.name, error);
      }
      if (text.length > 0) yield text;
    }
  }

  /** To be called once: the buffer goes to the next reader. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    spareBuffer = this.buffer;
  }
}

/** What a failed system call means, as in "permission denied". */
export function systemReason(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? String(systemCode(error));
}

/** The SourceError for a system call that failed on `path`. Any other error is thrown. */
export function unreadable(path: string, cause: unknown): SourceError {
  if (cause instanceof SourceError) return cause;
  const code = systemCode(cause);
  if (code === undefined) throw cause;
  const message = `cannot read ${path}: ${systemReason(cause)}`;
  return new SourceError(code === "ENOENT" || code === "ENOTDIR" ? "SOURCE_NOT_FOUND" : "SOURCE_UNREADABLE", message, {
    cause,
  });
}
