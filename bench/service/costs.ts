/** What the service adds to the library, and what it gains from shards. Each returns a table. */
import { formatBytes, formatDuration, formatTable } from "../../cli/terminal.js";
import { Corpus } from "../../search/corpus.js";
import { Client } from "../../service/client/client.js";
import { queriesOf } from "../compare/corpora.js";
import { formatRatio } from "../compare/timing.js";
import { applyLoad } from "../rxbench/throughput.js";
import { medianOf, withServer } from "./served.js";

const FEW_RESULTS = 1000;
const WARM_UP_RUNS = 200;
/** Nothing in these is selective, so all of the text is read. */
const HEAVY_QUERIES = [String.raw`\w+\s+\w+\s+\w{14}`, String.raw`\b[a-z]{3}\s[a-z]{9}\s[a-z]{9}\b`, "^.{80,}$"];
const HEAVY_SECONDS = 5;
const SOAK_CLIENTS = 64;
const SOAK_STAGES = 6;

function withClient<T>(
  index: string,
  shards: number | undefined,
  use: (client: Client, address: string) => Promise<T>,
): Promise<T> {
  return withServer(index, shards, async (address) => use(await Client.connect(address), address));
}

/** The english queries that have few results, through the service and in process. */
export async function overhead(index: string): Promise<string> {
  const corpus = await Corpus.open(index);
  const queries = queriesOf("english").filter((query) => corpus.count(query) <= FEW_RESULTS);
  return withClient(index, undefined, async (client) => {
    const rows = [["query", "results", "in process", "served", "added"]];
    for (const query of queries) {
      const times: number[] = [];
      for (const task of [() => corpus.search(query), () => client.search(query)]) {
        await medianOf(WARM_UP_RUNS, task);
        times.push(await medianOf(WARM_UP_RUNS, task));
      }
      rows.push([
        query,
        String(corpus.count(query)),
        ...times.map(formatDuration),
        `${(times[1] - times[0]).toFixed(2)} ms`,
      ]);
    }
    return formatTable(rows);
  });
}

export async function scaling(index: string): Promise<string> {
  const rates: number[] = [];
  for (const shards of [1, 2]) {
    const { perSecond, failures } = await withClient(index, shards, async (client, address) => {
      for (const query of HEAVY_QUERIES) await client.search(query);
      const clients = await Promise.all(Array.from({ length: 4 }, () => Client.connect(address)));
      const callers = clients.map((each) => (query: number) => each.search(HEAVY_QUERIES[query]));
      return applyLoad(callers, HEAVY_QUERIES.length, HEAVY_SECONDS);
    });
    if (failures.size > 0) throw new Error([...failures.keys()][0]);
    rates.push(perSecond);
  }
  const rows = rates.map((rate, at) => [String(at + 1), rate.toFixed(2), formatRatio(rate / rates[0])]);
  return formatTable([["shards", "heavy queries a second", "gain"], ...rows]);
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
