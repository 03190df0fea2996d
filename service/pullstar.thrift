/**
 * Pullstar's query service. Use the binary protocol on a buffered (not framed) transport.
 * An aggregator listens on port 11000 by default, and shard i on 11001 + i.
 *
 * Offsets and lengths count bytes of UTF-8. An aggregator's offsets are global: a shard's own offset plus the sizes of
 * the shards before it.
 */
namespace py pullstar
namespace java pullstar
namespace cpp pullstar
namespace go pullstar

enum Report {
  /** Matches that do not overlap, as grep finds them. Empty ones are included. */
  LEFTMOST = 0,
  /** Each offset where a non-empty match starts, with its shortest length. */
  STARTS = 1,
  /** Every non-empty (offset, length) that matches. */
  ALL = 2,
}

/** The results are the same with each. */
enum Executor {
  BLACK_BOX = 0,
  PULL_STAR = 1,
  SCAN = 2,
}

enum Whole {
  WORD = 0,
  LINE = 1,
}

struct Pattern {
  1: required string source,
  /** As in Options. */
  2: optional string regExpFlags,
  /** If set, it replaces source: UTF-16LE, for a pattern with half a surrogate pair. */
  3: optional binary utf16,
}

struct Options {
  /** Default: LEFTMOST. */
  1: optional Report report,
  /** Default: the shard's. */
  2: optional Executor executor,
  3: optional bool ignoreCase,
  /** Whether . matches a line end. */
  4: optional bool dotAll,
  /** Whether the query is plain text. */
  5: optional bool fixed,
  /** Whether matches keep within a line. */
  6: optional bool lines,
  /** If set, the query is the source of a JavaScript RegExp with these flags: without m, ^ and $ are text anchors. */
  7: optional string regExpFlags,
  /**
   * The most results in this reply. There are fewer if the reply would be too large; nextPage says whether more follow.
   * Without a limit the reply holds all results, or else the call fails.
   */
  8: optional i64 limit,
  /** The deadline, counted from the call's arrival. The server's --timeout is the default and the ceiling. */
  9: optional i32 timeoutMs,
  /** The nextPage of an earlier reply to the same query. */
  10: optional string page,
  /** Whether \w, \d, \s and \b know all scripts, and classes are written as for ripgrep. */
  11: optional bool unicode,
  /** Whether the query is in PCRE2's dialect. */
  12: optional bool pcre,
  /** Whether to match across case, accents and character width. */
  13: optional bool fold,
  /** Only matches that are whole words, or whole lines. */
  14: optional Whole whole,
  /** Whether the query is a PROSITE motif. */
  15: optional bool prosite,
  /** With fixed: whether each run of white space matches any run of it. */
  16: optional bool looseSpace,
  /** If set, these replace the query and regExpFlags. A match of any is one; the earlier are preferred. */
  17: optional list<Pattern> patterns,
  /** Whether find gives Matches.captures, and Matches.entries. */
  18: optional bool captures,
  19: optional bool entries,
}

/** The groups of each match in turn. Group 0 is the match itself. */
struct Captures {
  /** One for each group of the pattern; empty for a group without a name. */
  1: required list<string> names,
  /** As many for each match as there are names. The length of a group that took no part is -1. */
  2: required list<i64> offsets,
  3: required list<i64> lengths,
  /** Their texts, end to end. */
  4: required binary text,
}

/** Sorted by offset, then length. */
struct Matches {
  1: required list<i64> offsets,
  2: required list<i64> lengths,
  /** Set exactly if there are more matches. */
  3: optional string nextPage,
  /** If they were asked for, and there are matches. */
  4: optional Captures captures,
  /** Likewise: for each match, the place in Options.patterns of the first that has it. */
  5: optional list<i64> entries,
}

/** Matching lines in order, as columns. The first lineCounts[0] lines are in documents[0], and so on. */
struct Lines {
  1: required list<string> documents,
  /** Where each of these documents starts, and its length. */
  2: required list<i64> documentOffsets,
  3: required list<i64> documentLengths,
  4: required list<i64> lineCounts,
  /** For each line: its number in its document, from 1, and where it starts. */
  5: required list<i64> lineNumbers,
  6: required list<i64> offsets,
  /** The lines, each followed by one line feed in place of its own line end. */
  7: required binary text,
  /** A byte for each line, which says what its own line end is: 0 none, 1 LF, 2 CR LF, 3 CR. */
  8: required binary lineEnds,
  /** Set exactly if there are more lines. */
  9: optional string nextPage,
}

struct ShardInfo {
  /** The index file, and its back end. */
  1: required string path,
  2: required string backend,
  /** Changes when the index does. */
  3: required string version,
  /** Bytes of text that it answers for, and the documents that start there. */
  4: required i64 size,
  5: required i64 documents,
  /** Whether its text continues that of the shard before, as a later part of the same index. */
  6: required bool continues,
  7: required bool preloaded,
  8: required i32 pid,
  9: required i64 memoryBytes,
}

/** Has either info or a problem. */
struct ShardStatus {
  1: required string name,
  2: optional ShardInfo info,
  3: optional string problem,
}

struct Status {
  /** Pullstar's release. */
  1: required string release,
  /** Whether every shard answered. */
  2: required bool ready,
  /** Sums over the shards that have loaded and are within reach, busy ones included. */
  3: required i64 size,
  4: required i64 documents,
  5: required list<ShardStatus> shards,
  6: required i32 pid,
  7: required i64 memoryBytes,
}

// In each exception, code is stable and message is for people.

/** PATTERN_SYNTAX or PATTERN_UNSUPPORTED. The position counts UTF-16 units. */
exception BadPattern {
  1: required string code,
  2: required string message,
  3: optional i32 position,
}

/** INVALID_OPTION, or INDEX_CHANGED for a page of an index that is no longer served. */
exception BadRequest {
  1: required string code,
  2: required string message,
}

/** PATTERN_TOO_LARGE, TOO_MANY_RESULTS, OUT_OF_MEMORY, STEP_BUDGET, REQUEST_TOO_LARGE or REPLY_TOO_LARGE. */
exception LimitExceeded {
  1: required string code,
  2: required string message,
}

/** TIMEOUT. The message names the shard that had not answered. */
exception DeadlineExceeded {
  1: required string code,
  2: required string message,
}

/** SHARD_UNAVAILABLE, which names the shard, OVERLOADED, or the code of a fault in the index. */
exception Unavailable {
  1: required string code,
  2: required string message,
}

/** What an aggregator and a shard both answer. */
service Search {
  // Sprint's three calls declare no exceptions, so they fail with a TApplicationException that carries the message.

  /** Each offset where a non-empty match starts. */
  set<i64> regexSearch(1: string query),
  /** The occurrences of a literal, ascending. */
  list<i64> search(1: string query),
  /** Returns 0 once queries can be answered. */
  i32 init(),

  Matches find(1: string query, 2: Options options)
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
  /** The number of matches, at most options.limit. */
  i64 count(1: string query, 2: Options options)
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
  /** The lines that hold a match, as grep -n gives them. Matches keep within a line, and limit counts lines. */
  Lines findLines(1: string query, 2: Options options)
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
  /** Each shard's plan, for people. */
  string explain(1: string query, 2: Options options)
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
  /** Fewer bytes at the end of the text. */
  binary extract(1: i64 offset, 2: i64 length)
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
  Status status()
    throws (1: BadPattern pattern, 2: BadRequest request, 3: LimitExceeded limit, 4: DeadlineExceeded deadline, 5: Unavailable unavailable),
}

service Aggregator extends Search {}

/** A shard also answers its aggregator's calls, whose names start with "shard". Those are private to one release. */
service Shard extends Search {}
