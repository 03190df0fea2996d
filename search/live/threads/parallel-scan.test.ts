import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf } from "../../../commands/rxgrep/testing/run-grep.js";
import { construct } from "../../../construct/construct.js";
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import { seededRandom } from "../../../ds-lib/seeded-random.js";
import { searchRequest } from "../../query/request.js";
import { Search } from "../../query/search.js";
import { Crew } from "./crew.js";
import { ParallelScan } from "./parallel-scan.js";
import { DONE, FREE } from "./scan-job.js";

const random = seededRandom(3);
const WORDS = ["foo", "bar", "a_baz", "x", "12", "été", " ", " ", "\n", "\r\n", "\r"];
const text = (words) => Array.from({ length: words }, () => WORDS[random(WORDS.length)]).join("");

/** The matches of a plain scan and of a shared one, in which a helper has first had its turn at slice `awaited`. */
function bothWays(file, pattern, report, awaited, patience = 30_000) {
  const corpus = corpusInFile(file, () => false);
  const search = new Search(searchRequest([pattern], { report, lines: true, executor: "scan" }));
  const together = new ParallelScan({ corpus, positions: { from: 0, to: corpus.length } }, file, search, 64);
  Crew.of("helper").offer(0, together.job);
  const { states } = together.job;
  for (let waited = 0; states.at(awaited) !== DONE && waited < patience; waited += 10) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, FREE, 10);
  }
  const helped = states.filter((state) => state === DONE).length;
  const [expected, found] = [search.execute(corpus), together].map((stream) => {
    const matches = [];
    while (stream.nextBatch()) {
      const { positions, lengths, count } = stream.found;
      for (let at = 0; at < count; at++) matches.push(positions[at], lengths[at]);
    }
    return matches.join();
  });
  return { same: found === expected, helped };
}

async function indexed(files) {
  const folder = folderOf(files);
  return { folder, file: new IndexFile((await construct(folder, { segmentSize: 20_000, threads: 1 })).path) };
}

test("a helper's slices and our own add up to the plain scan", async () => {
  const { file } = await indexed({ a: text(20_000), b: "", c: `${"foo".repeat(2000)}\n${text(5000)}` });
  for (const [pattern, report, awaited] of [
    ["[a-z]+_baz", "leftmost", -2],
    ["^|x*", "leftmost", 5],
    ["o.*\\d$", "starts", -20],
  ]) {
    const { same, helped } = bothWays(file, pattern, report, awaited);
    expect([same, helped > 0], pattern).toEqual([true, true]);
  }
  file.close();
});

test("a slice with more matches than there is room for is scanned again", async () => {
  const { file } = await indexed({ a: `${text(500)}\n${"x\n".repeat(4000)}${"x".repeat(140_000)}\n` });
  expect(bothWays(file, "x", "leftmost", 2).same).toBe(true);
  file.close();
});

test("a helper keeps out of an index that was updated meanwhile", async () => {
  const { folder, file } = await indexed({ a: text(5000), b: text(5000) });
  appendFileSync(join(folder, "a"), "foo\n");
  await construct(folder, { segmentSize: 20_000, threads: 1 });
  expect(bothWays(file, "foo", "leftmost", -1, 500)).toEqual({ same: true, helped: 0 });
  file.close();
});
