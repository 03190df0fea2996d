/** The library: what the package exports besides the service client. Every name here is kept in all later releases. */
export { construct } from "../construct/construct.js";
export type {
  ConstructNotice,
  ConstructOptions,
  ConstructProgress,
  ConstructResult,
  SkipReason,
} from "../construct/options.js";
export {
  IndexError,
  LimitError,
  OptionError,
  PatternError,
  PullstarError,
  SourceError,
  TimeoutError,
} from "../ds-lib/errors.js";
export { Corpus, type DocumentInfo, type FromTextOptions, type OpenOptions } from "./corpus.js";
export type { Freshness } from "./freshness.js";
export type { Listing, TextCount } from "./listing.js";
export type { Match, Matches } from "./matches.js";
export type { MappedRead } from "./near/map-reads.js";
export type { NearMatch, NearMatches, NearOptions } from "./near/near-matches.js";
export type { RecordQuery, Records, RecordUnit, TextRecord } from "./records/records.js";
export type { Repeat, RepeatOptions } from "./repeats/repeats.js";
export type { SearchOptions } from "./search-options.js";
export type { Snippet, SnippetOptions } from "./snippets/snippets.js";
export type { Tally } from "./tally/tally.js";
export type { ContinuationOptions, Typeahead, TypeaheadOptions } from "./typeahead/typeahead.js";
