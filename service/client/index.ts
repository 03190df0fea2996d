/** `pullstar/client`: the service's client without the engine. Every name here is kept in all later releases. */
export { IndexError, LimitError, OptionError, PatternError, PullstarError, TimeoutError } from "../../ds-lib/errors.js";
export type { SearchOptions } from "../../search/query/search-options.js";
export { ServiceError } from "../errors.js";
export type { ConnectOptions, PageOptions, TlsOptions } from "../wire/client-options.js";
export { Client } from "./client.js";
export type { RemoteLine, RemoteLines, RemoteMatches, ServiceStatus, ShardStatus } from "./results.js";
