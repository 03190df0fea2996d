/** The contents of PEM files. */
export interface TlsOptions {
  /** The authority that signed the other side's certificate. Default, for a client: Node's own list. */
  readonly ca?: string | Uint8Array;
  readonly cert: string | Uint8Array;
  readonly key: string | Uint8Array;
  /** The name that the server's certificate must bear. Default: the host of the address. */
  readonly servername?: string;
}

export interface ConnectOptions {
  readonly tls?: TlsOptions;
  /** For calls that give none of their own. Default: a minute. The server may have a shorter one. */
  readonly timeoutMs?: number;
}

export interface CaptureOptions {
  /** Whether to fetch each match's `captures`, `groups` and `captureOffsets` too. */
  readonly captures?: boolean;
}

export interface PageOptions {
  /** The most results on one page. Default: 10,000. */
  readonly pageSize?: number;
}
