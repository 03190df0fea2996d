/** What one server accepts. Past each, the call is refused with an error that names the flag. */
export interface Limits {
  /** The default deadline of a call, and the longest. */
  readonly timeoutMs: number;
  readonly requestBytes: number;
  readonly replyBytes: number;
  readonly connections: number;
  /** Calls that have been taken up and not yet answered. */
  readonly queue: number;
  /** How long a client may take to send the rest of a request, or go without reading any of a reply. */
  readonly stallMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  timeoutMs: 30_000,
  // The longest pattern that the library takes fits in this.
  requestBytes: 4_000_000,
  // Thrift's libraries refuse larger messages by default.
  replyBytes: 100_000_000,
  connections: 1000,
  queue: 256,
  stallMs: 30_000,
};

/** Thrift's lengths, and Node's timers, are 32-bit. */
export const MAX_I32 = 2 ** 31 - 1;

/** How long a client waits for an answer. */
export const DEFAULT_TIMEOUT_MS = 60_000;
