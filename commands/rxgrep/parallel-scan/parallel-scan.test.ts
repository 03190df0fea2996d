import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { construct } from "../../../construct/construct.js";
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import { seededRandom } from "../../../ds-lib/seeded-random.js";
import { Execution } from "../../../executors/execute.js";
import { scan } from "../../../executors/pull-star/planned-executors.js";
import { parsePattern } from "../../../executors/syntax/parse.js";
import { folderOf } from "../testing/run-grep.js";
import { ParallelScan } from "./parallel-scan.js";
import { DONE, FREE } from "./scan-job.js";

const random = seededRandom(3);
const WORDS = ["foo", "bar", "a_baz", "x", "12", "été", " ", " ", "\n", "\r\n", "\r"];
const text = (words) => Array.from({ length: words }, () => WORDS[random(WORDS.length)]).join("");

/** The matches of a plain scan and of a shared one, in which a helper has first had its turn at slice `awaited`. */
function bothWays(file, pattern, report, awaited, patience = 30_000) {
  const corpus = corpusInFile(file, () => false);
  const syntax = parsePattern(pattern);
  let helped = 0;
  const shared = {
    *run(query, progress) {
      const together = new ParallelScan(file, syntax, query).addHelpers(1);
      const { states } = together.job;
      const slice = awaited < 0 ? states.length + awaited : awaited;
      for (let waited = 0; states[slice] !== DONE && waited < patience; waited += 10) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, FREE, 10);
      }
      helped = states.filter((state) => state === DONE).length;
      yield* together.run(progress, (from, to) => scan.run({ ...query, from, to }, progress));
    },
  };
  const [expected, found] = [scan, shared].map((executor) => {
    const { positions, lengths, count } = new Execution(corpus, syntax, { executor, report, lines: true }).collect();
    return `${positions.subarray(0, count)} ${lengths.subarray(0, count)}`;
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
    ["^|x*", "leftmost", 0],
    ["o.*\\d$", "starts", -20],
  ]) {
    const { same, helped } = bothWays(file, pattern, report, awaited);
    expect([same, helped > 0], pattern).toEqual([true, true]);
  }
  file.close();
});

test("a slice with more matches than there is room for is scanned again", async () => {
  const { file } = await indexed({ a: `${text(500)}\n${"x".repeat(40_000)}\n${"x\n".repeat(2000)}` });
  expect(bothWays(file, "x", "leftmost", -1).same).toBe(true);
  file.close();
});

test("a helper keeps out of an index that was updated meanwhile", async () => {
  const { folder, file } = await indexed({ a: text(5000), b: text(5000) });
  appendFileSync(join(folder, "a"), "foo\n");
  await construct(folder, { segmentSize: 20_000, threads: 1 });
  expect(bothWays(file, "foo", "leftmost", -1, 500)).toEqual({ same: true, helped: 0 });
  file.close();
});
