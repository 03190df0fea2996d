import fc from "fast-check";
import { expect, test } from "vitest";
import { EXECUTOR_NAMES } from "../../executors/execute.js";
import { REPORTS } from "../../executors/query/query.js";
import { patterns, texts } from "../../executors/testing/arbitraries.js";
import { Corpus } from "../../search/corpus.js";
import { RemoteLineList } from "../client/result-lists.js";
import { DEFAULT_LIMITS } from "../limits.js";
import { cutSlices } from "../shard/slices.js";
import { shardOver } from "../testing/servers.js";
import { Aggregator } from "./aggregator.js";
import { fixedCluster } from "./shard-group.js";

const EFFORT = Number(process.env.PULLSTAR_TEST_EFFORT ?? 1);
const seed = Number(process.env.PULLSTAR_TEST_SEED ?? 5);

/** Makes calls without a socket. */
function callerOf(shards, replyBytes = DEFAULT_LIMITS.replyBytes) {
  const { handlers } = new Aggregator(fixedCluster(shards), { ...DEFAULT_LIMITS, replyBytes });
  return (name, args) => handlers[name](args, performance.now());
}

function slicedAt(corpus, cuts) {
  const { index } = corpus.source;
  const edges = [0, ...cuts.map((cut) => cut % (index.length + 1)).sort((a, b) => a - b), index.length];
  return edges.slice(1).map((to, at) => shardOver(index, { from: edges[at], to }));
}

const pairs = ({ offsets, lengths }) => Array.from(offsets, (offset, at) => [offset, lengths[at]]);

async function pagesOf(call, name, query, options) {
  const pages = [];
  do pages.push(await call(name, { query, options: { ...options, page: pages.at(-1)?.nextPage } }));
  while (pages.at(-1).nextPage !== undefined);
  return pages;
}

/** Each line as a text of its own. */
function expectedLines(documents, pattern) {
  const corpus = Corpus.fromText(documents);
  const starts = [...corpus.search(pattern, { lines: true })];
  return documents.flatMap((text, number) => {
    let documentOffset = 0;
    return (text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? []).flatMap((whole, at) => {
      const offset = corpus.document(number).offset + documentOffset;
      const line = {
        document: String(number),
        line: at + 1,
        text: whole.replace(/[\r\n]+$/, ""),
        offset,
        documentOffset,
      };
      documentOffset += Buffer.byteLength(whole);
      return starts.some((match) => match.documentNumber === number && match.line === at + 1) ? [line] : [];
    });
  });
}

const settings = fc.record({
  documents: fc.array(texts(30), { minLength: 1, maxLength: 3 }),
  pattern: fc.oneof(patterns, fc.constantFrom("", "aa", "...", "[^b]+", "(?s).{2,3}", "a*", "(?s).*")),
  segmentSize: fc.constantFrom(3, 11, 1000),
  cuts: fc.array(fc.nat(200), { maxLength: 4 }),
  executor: fc.constantFrom(...EXECUTOR_NAMES),
  limit: fc.integer({ min: 1, max: 25 }),
  replyBytes: fc.constantFrom(600, 1e6),
});

test("slices of one index give the library's matches, wherever they are cut", async () => {
  const property = fc.asyncProperty(
    settings,
    async ({ documents, pattern: query, segmentSize, cuts, executor, limit, replyBytes }) => {
      const corpus = Corpus.fromText(documents, { segmentSize });
      const shards = slicedAt(corpus, cuts);
      const call = callerOf(shards);
      for (const report of REPORTS) {
        const options = { report, executor };
        const expected = pairs(corpus.search(query, options));
        expect(pairs(await call("find", { query, options }))).toEqual(expected);
        expect(await call("count", { query, options })).toBe(expected.length);
        expect(await call("count", { query, options: { ...options, limit } })).toBe(Math.min(limit, expected.length));
        const first = await call("find", { query, options: { ...options, limit } });
        expect(pairs(first)).toEqual(expected.slice(0, limit));
        expect(first.nextPage !== undefined).toBe(expected.length > limit);
        if (expected.length > 20 * limit) continue;
        const pages = await pagesOf(callerOf(shards, replyBytes), "find", query, { ...options, limit });
        expect(pages.flatMap(pairs)).toEqual(expected);
      }
    },
  );
  await fc.assert(property, { seed, numRuns: 60 * EFFORT });
});

test("slices of one index give each matching line once, and the text", async () => {
  const property = fc.asyncProperty(
    settings,
    async ({ documents, pattern: query, segmentSize, cuts, executor, limit, replyBytes }) => {
      const corpus = Corpus.fromText(documents, { segmentSize });
      const shards = slicedAt(corpus, cuts);
      const call = callerOf(shards);
      const expected = expectedLines(documents, query);
      const whole = await call("findLines", { query, options: { executor } });
      expect([...new RemoteLineList([whole])]).toEqual(expected);
      expect(whole.documents.decode()).toEqual([...new Set(expected.map(({ document }) => document))]);
      const pages = await pagesOf(callerOf(shards, replyBytes), "findLines", query, {
        executor,
        limit: 1 + (limit % 6),
      });
      expect([...new RemoteLineList(pages)]).toEqual(expected);

      const offset = limit % (corpus.size + 1);
      expect(await call("extract", { offset, length: 40 })).toEqual(corpus.extractBytes(offset, 40));
      expect(await call("status", {})).toMatchObject({ ready: true, size: corpus.size, documents: documents.length });
    },
  );
  await fc.assert(property, { seed, numRuns: 150 * EFFORT });
});

test("separate indexes are laid end to end, and no match crosses from one to the next", async () => {
  const property = fc.asyncProperty(settings, async ({ documents, pattern: query, limit }) => {
    const call = callerOf(documents.map((text) => shardOver(Corpus.fromText(text).source.index)));
    const corpus = Corpus.fromText(documents);
    expect((await pagesOf(call, "find", query, { limit })).flatMap(pairs)).toEqual(pairs(corpus.search(query)));
    expect(await call("count", { query })).toBe(corpus.count(query));
    expect(await call("regexSearch", { query })).toEqual(corpus.search(query, { report: "starts" }).offsets);
    expect(await call("extract", { offset: 0, length: 1000 })).toEqual(corpus.extractBytes(0, 1000));
    const lines = new RemoteLineList(await pagesOf(call, "findLines", query, { limit: 2 }));
    expect([...lines]).toEqual(expectedLines(documents, query).map((line) => ({ ...line, document: "0" })));
  });
  await fc.assert(property, { seed, numRuns: 100 * EFFORT });
});

test("matching that never falls into step across a cut is done again", async () => {
  const call = callerOf(slicedAt(Corpus.fromText("a".repeat(1000)), [333, 667]));
  expect(await call("count", { query: "aa" })).toBe(500);
  expect(pairs(await call("find", { query: "aa" }))).toEqual(Array.from({ length: 500 }, (_, at) => [2 * at, 2]));
});

test("slices tile the text, and end at a segment's edge where one is near", () => {
  const cuts = (lengths, count) =>
    cutSlices({ extents: lengths.map((length, at) => [at, 0, length]) }, count).map(({ to }) => to);
  expect(cuts([100, 100, 100, 100, 100], 2)).toEqual([200, 500]);
  expect(cuts([100, 100, 100], 2)).toEqual([150, 300]);
  expect(cuts([1], 3)).toEqual([0, 1, 1]);
  expect(cuts([], 2)).toEqual([0, 0]);
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 30 })),
    fc.integer({ min: 1, max: 20 }),
    (lengths, count) => {
      const ends = cuts(lengths, count);
      expect(ends).toEqual(ends.toSorted((a, b) => a - b));
      expect(ends.at(-1)).toBe(lengths.reduce((sum, length) => sum + length, 0));
    },
  );
  fc.assert(property, { seed });
});
