import { formatBytes } from "../../ds-lib/display.js";
import { usageError } from "../../ds-lib/errors.js";
import { plural } from "../../executors/lowering/describe.js";
import type { SearchOptions } from "../../search/query/search-options.js";
import { Client } from "../../service/client/client.js";
import type { TlsOptions } from "../../service/wire/client-options.js";
import type { Setting } from "./benchmark.js";

/** What `-t` changes: each target is a new connection to the service, and there is no corpus at hand. */
export function serviceSetting(
  address: string | undefined,
  tls: TlsOptions | undefined,
  options: SearchOptions,
  say: (line: string) => void,
): Pick<Setting, "corpus" | "target"> {
  let introduced = false;
  return {
    corpus() {
      throw usageError("with -t the benchmarks are latency-regex, latency-search, latency-count and throughput");
    },
    async target() {
      const client = await Client.connect(address, { tls });
      if (!introduced) {
        const { shards, size } = await client.status();
        say(`Connected to ${plural(shards.length, "shard")} (${formatBytes(size)} of text), report ${options.report}`);
        introduced = true;
      }
      return {
        regex: async (pattern) => (await client.search(pattern, options)).length,
        search: async (literal) => (await client.search(literal, { ...options, fixed: true })).length,
        count: (literal) => client.count(literal, { ...options, fixed: true }),
      };
    },
  };
}
