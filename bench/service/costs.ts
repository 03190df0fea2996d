/** What the service adds to the library, and what it gains from shards. Each returns a table. */
import { setTimeout as sleep } from "node:timers/promises";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { Corpus } from "../../search/corpus.js";
import { Client } from "../../service/client/client.js";
import { queriesOf } from "../measure/corpora.js";
import { formatRatio, median } from "../measure/timing.js";
import { applyLoad } from "../rxbench/throughput.js";
import { medianOf, withServer } from "./served.js";

const FEW_RESULTS = 1000;
const RUNS = 200;
const FIRST_CALLS = 1000;
const THOUSANDS = 7;
const IDLE_MS = 6000;
/** Nothing in these is selective, so all of the text is read: by a SIMD filter, or byte by byte by the DFA. */
const HEAVY_QUERIES = {
  filtered: [String.raw`\w+\s+\w+\s+\w{14}`, String.raw`\b[a-z]{3}\s[a-z]{9}\s[a-z]{9}\b`, "^.{80,}$"],
  unfiltered: [String.raw`\w+\s+\w+`, "[a-m][a-z ]{3,20}[n-z]"],
  // Each match begins where the last ended, so the second shard has to start again once the first is done.
  chained: [String.raw`(\w+\W+){12}`],
};
const HEAVY_CLIENTS = 4;
const HEAVY_SECONDS = 1.5;
const HEAVY_ROUNDS = 3;
const SOAK_CLIENTS = 64;
const SOAK_STAGES = 6;

function withClient<T>(
  index: string,
  shards: number | undefined,
  use: (client: Client, address: string) => Promise<T>,
): Promise<T> {
  return withServer(index, shards, async (address) => use(await Client.connect(address), address));
}

/**
 * The english queries that have few results, through the service and in process. The first of three rounds meets a
 * server that has just started, and whose code V8 is still compiling. The last meets one that has been in use.
 */
export async function overhead(index: string): Promise<string> {
  const corpus = await Corpus.open(index);
  const queries = queriesOf("english").filter((query) => corpus.count(query) <= FEW_RESULTS);
  return withClient(index, undefined, async (client) => {
    const round = async (): Promise<number[][]> => {
      const times: number[][] = [];
      for (const query of queries) {
        times.push([
          await medianOf(RUNS, () => corpus.search(query)),
          await medianOf(RUNS, () => client.search(query)),
        ]);
      }
      return times;
    };
    const [fresh, , warm] = [await round(), await round(), await round()];
    const rows = queries.map((query, at) => [
      query,
      String(corpus.count(query)),
      ...warm[at].map(formatDuration),
      ...[warm[at], fresh[at]].map(([local, served]) => `${(served - local).toFixed(2)} ms`),
    ]);
    return formatTable([["query", "results", "in process", "served", "added", "added when fresh"], ...rows]);
  });
}

/**
 * A server's first calls beside its later ones: at once after its start, and after it has been idle for a while.
 * This process has made the same calls before, so that its own code is warm.
 */
export async function firstCalls(index: string): Promise<string> {
  const corpus = await Corpus.open(index);
  const queries = queriesOf("english").filter((query) => corpus.count(query) <= FEW_RESULTS);
  const perCall = async (client: Client): Promise<number> => {
    const started = performance.now();
    for (let call = 0; call < FIRST_CALLS; call++) await client.search(queries[call % queries.length]);
    return (performance.now() - started) / FIRST_CALLS;
  };
  const measure = (idleMs: number): Promise<number[]> =>
    withClient(index, undefined, async (client) => {
      await sleep(idleMs);
      const times: number[] = [];
      while (times.length < THOUSANDS) times.push(await perCall(client));
      return [times[0], median(times.slice(-3))];
    });
  await measure(0);
  const rows = [["mean of a call", "first 1,000", "later", "ratio"]];
  for (const idleMs of [0, IDLE_MS]) {
    const [first, later] = await measure(idleMs);
    rows.push([
      `after ${idleMs / 1000} s idle`,
      formatDuration(first),
      formatDuration(later),
      formatRatio(first / later),
    ]);
  }
  return formatTable(rows);
}

/** Counts a second, on one shard and on two. The two servers take turns, and their first turn only warms them up. */
export function scaling(index: string): Promise<string> {
  const rateAt = async (address: string, queries: readonly string[]): Promise<number> => {
    const clients = await Promise.all(Array.from({ length: HEAVY_CLIENTS }, () => Client.connect(address)));
    // One call is the whole set, so that both servers get the same mix.
    const callers = clients.map((client) => () => Promise.all(queries.map((query) => client.count(query))));
    const { perSecond, failures } = await applyLoad(callers, 1, HEAVY_SECONDS);
    if (failures.size > 0) throw new Error([...failures.keys()][0]);
    return perSecond * queries.length;
  };
  const compare = async (addresses: readonly string[]): Promise<string> => {
    const rows = [["queries a second", "1 shard", "2 shards", "gain"]];
    for (const [name, queries] of Object.entries(HEAVY_QUERIES)) {
      const rates = [0, 0];
      for (let round = 0; round <= HEAVY_ROUNDS; round++) {
        for (const [at, address] of addresses.entries()) {
          const rate = await rateAt(address, queries);
          if (round > 0) rates[at] += rate / HEAVY_ROUNDS;
        }
      }
      rows.push([name, ...rates.map((rate) => rate.toFixed(1)), formatRatio(rates[1] / rates[0])]);
    }
    return formatTable(rows);
  };
  return withServer(index, 1, (one) => withServer(index, 2, (two) => compare([one, two])));
}

/** The first so many letters of the text, as offsets and lengths at the client. */
export function transfer(index: string): Promise<string> {
  return withClient(index, undefined, async (client) => {
    const rows = [["offsets", "time", "per million"]];
    for (const limit of [250_000, 500_000, 1e6, 2e6, 4e6, 8e6]) {
      const time = await medianOf(5, async () => {
        if ((await client.search("[a-z]", { limit })).length !== limit) throw new Error("the text has too few letters");
      });
      rows.push([limit.toLocaleString("en-US"), formatDuration(time), formatDuration((time * 1e6) / limit)]);
    }
    return formatTable(rows);
  });
}

/** Many clients go round the english queries, and every answer is compared with the library's. */
export async function soak(index: string, seconds: number): Promise<string> {
  const corpus = await Corpus.open(index);
  const queries = queriesOf("english");
  const expected = queries.map((query) => corpus.search(query));
  const same = (a: ArrayBufferView, b: ArrayBufferView): boolean =>
    Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer, b.byteOffset, b.byteLength));
  return withClient(index, undefined, async (observer, address) => {
    const clients = await Promise.all(Array.from({ length: SOAK_CLIENTS }, () => Client.connect(address)));
    const callers = clients.map((client) => async (query: number) => {
      const { offsets, lengths } = await client.search(queries[query]);
      if (!same(offsets, expected[query].offsets) || !same(lengths, expected[query].lengths))
        throw new Error("a wrong answer");
    });
    const rows = [["seconds", "queries a second", "p50", "p99", "errors or wrong", "aggregator", "shards"]];
    for (let stage = 1; stage <= SOAK_STAGES; stage++) {
      const { perSecond, p50, p99, failures } = await applyLoad(callers, queries.length, seconds / SOAK_STAGES);
      const { memoryBytes, shards } = await observer.status();
      rows.push([
        ((stage * seconds) / SOAK_STAGES).toFixed(0),
        perSecond.toFixed(0),
        ...[p50, p99].map(formatDuration),
        String([...failures.values()].reduce((sum, times) => sum + times, 0)),
        ...[memoryBytes, shards.reduce((sum, { info }) => sum + (info?.memoryBytes ?? 0), 0)].map(formatBytes),
      ]);
    }
    return formatTable(rows, 0);
  });
}
