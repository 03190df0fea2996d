import { SourceReader, STDIN, STDIN_NAME } from "../../../construct/sources/source-reader.js";
import { SourceError } from "../../../ds-lib/errors.js";

interface Read {
  /** Its header, up to the first blank. */
  readonly name: string;
  readonly sequence: string;
  /** Of its header, from 1. */
  readonly line: number;
}

/** No read is nearly this long, so a file with such a line is something else. */
const MAX_LINE_LENGTH = 1 << 24;

/** The records of a FASTQ file, in bounded memory. Bases and qualities may be wrapped over several lines. */
export function* readFastq(path: string): Generator<Read> {
  let number = 0;
  const malformed = (cause: string, line = number): SourceError =>
    new SourceError("SOURCE_MALFORMED", `${path === STDIN ? STDIN_NAME : path}, line ${line}: ${cause}`);
  let read: { name: string; sequence: string; line: number } | undefined;
  /** Undefined until the record's + line. */
  let qualities: number | undefined;
  for (const untrimmed of linesOf(path)) {
    number++;
    if (untrimmed.length > MAX_LINE_LENGTH) throw malformed("this line is too long for FASTQ; is it the right file?");
    const line = untrimmed.trim();
    if (read === undefined) {
      if (line === "") continue;
      if (line[0] === ">") throw malformed("this is FASTA; reads must be FASTQ, whose records start with @");
      if (line[0] !== "@") throw malformed("a FASTQ record must start with @ and the read's name");
      read = { name: line.slice(1).trimStart().split(/\s/, 1)[0], sequence: "", line: number };
    } else if (qualities !== undefined) {
      qualities += line.length;
      if (qualities > read.sequence.length) {
        throw malformed(
          `the qualities of the read from line ${read.line} must be as many as its ${read.sequence.length} bases`,
        );
      }
    } else if (line[0] === "+") qualities = 0;
    else {
      const stranger = untrimmed.search(/[^ACGTUMRSVWYHKDBN.\s]|(?<=\S)\s+\S/i);
      if (stranger >= 0) {
        const found = `${JSON.stringify(untrimmed[stranger])} in column ${stranger + 1}`;
        throw malformed(`${found} is no base; the bases of a FASTQ record are followed by a line that starts with +`);
      }
      // Older machines write a dot for a base that they could not call.
      read.sequence += line.replaceAll(".", "N");
    }
    if (read !== undefined && qualities === read.sequence.length) {
      yield read;
      read = qualities = undefined;
    }
  }
  if (read !== undefined) {
    const lacking =
      qualities === undefined ? "its + line" : `qualities: it has ${qualities} for ${read.sequence.length} bases`;
    throw malformed(`the file ends while this FASTQ record lacks ${lacking}`, read.line);
  }
}

function* linesOf(path: string): Generator<string> {
  const reader = new SourceReader(path, {}, true);
  try {
    const decoder = new TextDecoder();
    let rest = "";
    for (const chunk of reader.chunks()) {
      // A CR at the very end may be half of a CR LF.
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop() as string;
      yield* lines;
      if (rest.length > MAX_LINE_LENGTH) break;
    }
    if (rest !== "") yield rest;
  } finally {
    reader.close();
  }
}
