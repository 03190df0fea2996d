/** `pullstar/client`: the service's client without the engine. Every name here is kept in all later releases. */
export { IndexError, LimitError, OptionError, PatternError, PullstarError, TimeoutError } from "../../ds-lib/errors.js";
export type { Pattern, SearchOptions } from "../../search/query/search-options.js";
export { ServiceError } from "../errors.js";
export type { CaptureOptions, ConnectOptions, PageOptions, TlsOptions } from "../wire/client-options.js";
export { Client } from "./client.js";
export type { RemoteLine, RemoteLines, RemoteMatch, RemoteMatches, ServiceStatus, ShardStatus } from "./results.js";
