/** What the commands that listen have in common. */

import { LOOPBACK, MAX_PORT } from "../../service/address.js";
import { DEFAULT_LIMITS, MAX_I32 } from "../../service/limits.js";
import type { ListenOptions } from "../../service/wire/listener.js";
import { type FlagValues, integerFlag } from "../cli/arguments.js";
import { readTls, TLS_FLAGS } from "../cli/tls-flags.js";

export const SERVER_FLAGS = {
  host: { value: "HOST", help: `where to listen (default: ${LOOPBACK}); beyond loopback needs TLS or --insecure` },
  ...TLS_FLAGS,
  insecure: { help: "listen beyond loopback without TLS" },
  timeout: {
    value: "MS",
    help: `the default and the longest deadline of a call (default: ${DEFAULT_LIMITS.timeoutMs})`,
  },
  "max-request": { value: "BYTES", help: `the largest request (default: ${DEFAULT_LIMITS.requestBytes})` },
  "max-reply": { value: "BYTES", help: `the largest reply (default: ${DEFAULT_LIMITS.replyBytes})` },
  "max-connections": { value: "N", help: `the most open connections (default: ${DEFAULT_LIMITS.connections})` },
  "max-queue": { value: "N", help: `the most calls under way (default: ${DEFAULT_LIMITS.queue})` },
} as const;

export const EXECUTOR_FLAG = {
  executor: { short: "e", value: "N", help: "0 black-box, 1 pull-star (default), 2 scan: for calls that name none" },
} as const;

export const MAX_SHARDS = 1024;
const MIN_MESSAGE_BYTES = 1000;
/** A shard's reply to one of Sprint's calls is twice the size of the aggregator's, and must stay under 2 GiB. */
const MAX_MESSAGE_BYTES = 1e9;

export function portFlag(defaultPort: number) {
  return {
    port: { short: "p", value: "PORT", help: `the port (default: ${defaultPort}); 0 picks a free one` },
  } as const;
}

export function listenOptions(
  flags: FlagValues<typeof SERVER_FLAGS> & { port?: string },
  defaultPort: number,
): ListenOptions {
  const number = (name: "timeout" | `max-${"request" | "reply" | "connections" | "queue"}`, min: number, max: number) =>
    integerFlag(`--${name}`, flags[name], min, max);
  return {
    host: flags.host ?? LOOPBACK,
    port: integerFlag("the port", flags.port, 0, MAX_PORT) ?? defaultPort,
    tls: readTls(flags),
    insecure: flags.insecure,
    limits: {
      ...DEFAULT_LIMITS,
      timeoutMs: number("timeout", 1, MAX_I32) ?? DEFAULT_LIMITS.timeoutMs,
      requestBytes: number("max-request", MIN_MESSAGE_BYTES, MAX_MESSAGE_BYTES) ?? DEFAULT_LIMITS.requestBytes,
      replyBytes: number("max-reply", MIN_MESSAGE_BYTES, MAX_MESSAGE_BYTES) ?? DEFAULT_LIMITS.replyBytes,
      connections: number("max-connections", 1, MAX_I32) ?? DEFAULT_LIMITS.connections,
      queue: number("max-queue", 1, MAX_I32) ?? DEFAULT_LIMITS.queue,
    },
  };
}
