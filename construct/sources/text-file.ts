import { SourceReader } from "./source-reader.js";

interface TextFile {
  /** Without their line ends, which may be LF, CR LF or CR. Empty lines are kept. */
  readonly lines: string[];
  /** A sentence for the user, if the encoding had to be guessed at. */
  readonly notice: string | undefined;
}

/** Reads a small file, such as one of patterns, however it was saved. `-` is standard input; `named` allows a pipe. */
export function readTextFile(path: string, encoding?: string, named = true): TextFile {
  const reader = new SourceReader(path, { encoding }, named);
  try {
    const text = Buffer.concat(Array.from(reader.chunks(), (chunk) => Buffer.from(chunk))).toString();
    const lines = text.split(/\r\n|\r|\n/);
    if (lines.at(-1) === "") lines.pop();
    return { lines, notice: reader.notice };
  } finally {
    reader.close();
  }
}
