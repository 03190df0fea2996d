import { closeSync, fstatSync, openSync, readSync, realpathSync } from "node:fs";
import { IndexError, systemCode } from "../errors.js";
import { shortChecksum } from "./block-memory.js";
import { BlockReader, damagedIndex, truncatedIndex } from "./block-reader.js";
import {
  FORMAT_VERSION,
  HEADER_BYTES,
  headerChecksum,
  MAGIC,
  type Manifest,
  type PartPlace,
  storedLength,
} from "./format.js";
import { Part } from "./part.js";

/** An open index file, as of the moment when its header was read. */
export class IndexFile {
  readonly manifest: Manifest;
  /** The offset just past the manifest. Anything beyond belongs to an update that is not committed. */
  readonly end: number;
  /** Where it lay when it was opened. Its sources are found from there, whatever the working directory is later. */
  readonly realPath: string;
  /** For another thread to read the same file through, while it is open. */
  readonly descriptor: number;
  /** For a kernel that reads blocks in place. */
  readonly reader: BlockReader;

  constructor(readonly path: string) {
    const descriptor = openForReading(path);
    try {
      const place = readHeader(path, descriptor);
      this.end = place[0] + storedLength(place[1]);
      if (fstatSync(descriptor).size < this.end) throw truncatedIndex(path);
      this.realPath = realpathSync.native(path);
      this.descriptor = descriptor;
      this.reader = new BlockReader(path, descriptor);
      this.manifest = JSON.parse(Buffer.from(this.part(place).slice(0, place[1])).toString());
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  }

  part(place: PartPlace): Part {
    return Part.onDisk(this.reader, place);
  }

  close(): void {
    this.reader.close();
  }
}

/** Whether a file that starts with `head` is an index, sound or not. */
export function hasIndexMagic(head: Uint8Array): boolean {
  // Text may open with the same word, but not with the zero bytes of a small version number after it.
  return head.length >= 12 && magicErrors(head) === 0 && head[10] === 0 && head[11] === 0;
}

function magicErrors(head: Uint8Array): number {
  return head.subarray(0, MAGIC.length).filter((byte, at) => byte !== MAGIC.charCodeAt(at)).length;
}

function openForReading(path: string): number {
  try {
    return openSync(path, "r");
  } catch (cause) {
    const code = systemCode(cause);
    if (code === "ENOENT") throw new IndexError("INDEX_NOT_FOUND", `no index at ${path}; build one with construct`);
    throw new IndexError("INDEX_IO", `cannot open ${path} (${code})`, { cause });
  }
}

function readHeader(path: string, descriptor: number): PartPlace {
  const notAnIndex = (): IndexError =>
    new IndexError(
      "NOT_AN_INDEX",
      `${path} is not a Pullstar index, or its start is damaged; build one with construct`,
    );
  if (!fstatSync(descriptor).isFile()) throw notAnIndex();
  const header = Buffer.alloc(HEADER_BYTES);
  // A read that overlaps an update's commit may see half of each header; the next one sees the new.
  for (let attempt = 0; attempt < 3; attempt++) {
    const length = readSync(descriptor, header, 0, HEADER_BYTES, 0);
    if (magicErrors(header.subarray(0, length)) > 0) throw notAnIndex();
    if (length < HEADER_BYTES) throw truncatedIndex(path);
    const version = header.readUInt32LE(8);
    const sound = headerChecksum(header, shortChecksum) === header.readUInt32LE(28);
    if (version > FORMAT_VERSION) {
      const found = `has format version ${version}${sound ? "" : " or is damaged"}`;
      const remedy = `this release reads up to version ${FORMAT_VERSION}, so upgrade to a newer Pullstar or rebuild it`;
      throw new IndexError("INDEX_TOO_NEW", `${path} ${found}; ${remedy}`);
    }
    if (sound) return [header.readDoubleLE(16), header.readUInt32LE(12)];
  }
  throw damagedIndex(path, "bad header checksum");
}
