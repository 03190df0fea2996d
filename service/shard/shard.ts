import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { OptionError } from "../../ds-lib/errors.js";
import { type ExecuteOptions, Execution, type ExecutorName } from "../../executors/execute.js";
import { parsePattern } from "../../executors/syntax/parse.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { extractBytes } from "../../search/corpus/extract.js";
import { indexChanged, messageOf } from "../errors.js";
import type { Handlers } from "../wire/calls.js";
import type { ShardCalls, ShardQuery } from "../wire/shard-calls.js";
import { LineNumbers } from "./line-numbers.js";
import { findLinePart } from "./line-part.js";
import { countPart, findPart, mend } from "./match-part.js";
import type { Slice } from "./slices.js";

export interface ShardSettings {
  readonly path: string;
  readonly version: string;
  readonly preloaded: boolean;
  /** Default: the whole corpus. */
  readonly slice?: Slice;
  /** For queries that name none. */
  readonly executor?: ExecutorName;
}

/** One query on one shard's slice. */
export interface Task {
  readonly corpus: CorpusIndex;
  readonly syntax: Syntax;
  /** The range starts where the query asks. `limit` is not included, since each kind of answer counts differently. */
  readonly options: ExecuteOptions;
  /** Where the slice starts, as a position and as an offset. */
  readonly from: number;
  readonly base: number;
  readonly skip: number;
  readonly limit: number;
  readonly maxBytes: number;
}

/** Answers an aggregator's calls for one slice of a corpus. */
export function shardHandlers(corpus: CorpusIndex, settings: ShardSettings): Handlers<ShardCalls> {
  const { path, version, preloaded, slice: { from, to } = { from: 0, to: corpus.length } } = settings;
  const { documents } = corpus;
  const endedBefore = (position: number): number =>
    position < corpus.length ? documents.at(position) : documents.count;
  const startedBefore = (position: number): number => (position === 0 ? 0 : documents.at(position - 1) + 1);
  const base = from - endedBefore(from);
  const lineNumbers = new LineNumbers(corpus, { from, to });

  const checkVersion = (wanted: string): void => {
    if (wanted !== version) throw indexChanged();
  };
  const taskOf = (query: ShardQuery): Task => {
    checkVersion(query.version);
    const { report, executor = settings.executor, lines, timeoutMs, limit = Infinity } = query.options;
    const { position = from, skip = 0 } = query.start ?? {};
    const options = { report, executor, lines, timeoutMs, from: Math.max(from, position), to };
    return { corpus, syntax: parseQuery(query), options, from, base, skip, limit, maxBytes: query.maxBytes };
  };

  return {
    shardInfo: () => ({
      path,
      backend: corpus.backend.name,
      version,
      size: to - endedBefore(to) - base,
      documents: startedBefore(to) - startedBefore(from),
      continues: from > 0,
      preloaded,
      pid: process.pid,
      memoryBytes: process.memoryUsage.rss(),
    }),
    shardFind: (query) => findPart(taskOf(query)),
    shardCount: (query) => countPart(taskOf(query)),
    shardFindLines: (query) => findLinePart(taskOf(query), lineNumbers),
    shardMend: (query) => mend(taskOf(query)),
    shardExplain(query) {
      const { syntax, options, limit } = taskOf(query);
      return new Execution(corpus, syntax, { ...options, limit }).explain();
    },
    shardExtract({ version: wanted, offset, length }) {
      checkVersion(wanted);
      const bytes = extractBytes(corpus, base + offset, length);
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    },
  };
}

function parseQuery({ query, options }: ShardQuery): Syntax {
  if (options.regExpFlags === undefined) return parsePattern(query, options);
  let pattern: RegExp;
  try {
    pattern = new RegExp(query, options.regExpFlags);
  } catch (error) {
    throw new OptionError("INVALID_OPTION", `with regExpFlags the query must be a valid RegExp: ${messageOf(error)}`);
  }
  return parsePattern(pattern, options);
}
