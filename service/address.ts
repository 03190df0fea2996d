import { BlockList, isIP } from "node:net";
import { OptionError } from "../ds-lib/errors.js";

export const LOOPBACK = "127.0.0.1";
export const AGGREGATOR_PORT = 11000;
/** Shard i listens on this port plus i. */
export const SHARD_PORT = 11001;
export const MAX_PORT = 65_535;

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** Reads `HOST:PORT`, `[IPV6]:PORT`, `HOST` or `PORT`. */
export function parseAddress(text: string, defaultPort: number): Address {
  const parts = /^:?(?<port>\d+)$/.exec(text) ?? /^(?:\[(?<six>.+)\]|(?<host>[\w.-]+))(?::(?<port>\d+))?$/.exec(text);
  const { six, host = six ?? LOOPBACK, port = defaultPort } = parts?.groups ?? {};
  if (parts !== null && Number(port) >= 1 && Number(port) <= MAX_PORT) return { host, port: Number(port) };
  const remedy = `write HOST:PORT, as in localhost:${defaultPort}`;
  throw new OptionError("INVALID_OPTION", `${JSON.stringify(text)} is not an address; ${remedy}`);
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** Any other name counts as beyond loopback, whatever it resolves to. */
export function isLoopback(host: string): boolean {
  const family = isIP(host);
  if (family === 0) return host.toLowerCase() === "localhost";
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  return loopback.check(host, family === 6 ? "ipv6" : "ipv4");
}
