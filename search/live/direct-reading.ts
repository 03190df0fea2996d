import { type ReadOptions, SourceReader } from "../../construct/sources/source-reader.js";
import { SourceError } from "../../ds-lib/errors.js";
import type { SearchedFile, Stretch } from "../lines/haystack.js";
import type { Notices } from "../lines/notices.js";
import { ScanBatch } from "./scan-batch.js";

/** A file that no index can answer for. */
export interface FileToRead {
  /** To open, and to print. */
  readonly location: string;
  readonly path: string;
  readonly named: boolean;
  readonly options: ReadOptions;
}

/** A pipe that gives less than it can hold has run dry, so what has come is searched before waiting for more. */
const PIPE_BYTES = 65_536;

/** Reads the files among `items`. Unless `context` is undefined, it cuts large ones into pieces that repeat that many lines. */
export function* readDirectly(
  items: Iterable<Stretch | FileToRead>,
  context: number | undefined,
  notices: Notices,
): Generator<Stretch> {
  const batch = new ScanBatch();
  for (const item of items) {
    if (!("haystack" in item)) yield* readFile(item, batch, context, notices);
    else if (batch.empty) yield item;
    else batch.defer(item);
  }
  yield* batch.flush();
}

function* readFile(
  { location, path, named, options }: FileToRead,
  batch: ScanBatch,
  context: number | undefined,
  notices: Notices,
): Generator<Stretch> {
  let reader: SourceReader | undefined;
  try {
    reader = new SourceReader(location, options, named);
    if (reader.skip !== undefined) return;
    const streaming = !reader.stats.isFile();
    let file: SearchedFile | undefined;
    for (const piece of reader.pieces()) {
      if (file === undefined) {
        const zeroAt = reader.binary && typeof piece !== "string" ? piece.indexOf(0) : undefined;
        file = { path, zeroAt, done: false };
        if (!reader.fasta) batch.begin({ file, offset: 0, repeated: 0, continues: false });
      }
      if (typeof piece === "string") {
        if (batch.full) yield* batch.flush();
        batch.begin({ file, entry: piece || path, offset: 0, repeated: 0, continues: false });
      } else {
        batch.append(piece);
        const due = batch.full || (streaming && piece.length < PIPE_BYTES);
        if (due && context !== undefined && !reader.fasta) yield* batch.cut(context);
      }
      if (file.done) break;
    }
    if (file === undefined) batch.begin({ file: { path, done: false }, offset: 0, repeated: 0, continues: false });
    if (reader.notice !== undefined) notices.note(reader.notice);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    notices.error(error.message);
  } finally {
    reader?.close();
    batch.end();
  }
  if (batch.full) yield* batch.flush();
}
