/** A program that is bundled for Node needs no other file: not the kernels, the workers or a package loaded late. */
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../../construct/testing/scratch.js";
import { projectWith } from "./testing/project.js";

const PROGRAM = `import { Corpus, construct } from "pullstar";
let threads = 0;
process.on("worker", () => threads++);
construct("texts", { backend: "csa", threads: 2, segmentSize: 300_000, output: "all.csa" }).then(async () => {
  using corpus = await Corpus.open("all.csa");
  console.log(corpus.count("needle"), corpus.count("똠"), threads > 1, corpus.freshness().fresh);
});`;

test.each(["cjs", "esm"])("as %s", async (format) => {
  const project = projectWith({ "program.js": PROGRAM });
  onTestFinished(() => rmSync(project, { recursive: true }));
  const cwd = scratch({ "texts/a.txt": "a needle in hay\n".repeat(80_000), "texts/b.gz": gzipSync("needle 똠\n") });
  const outfile = join(cwd, format === "cjs" ? "program.cjs" : "program.mjs");
  const options = { bundle: true, platform: "node", target: "node20", format, outfile };
  const { warnings } = await build({ entryPoints: [join(project, "program.js")], ...options });
  expect(warnings).toEqual([]);
  expect(execFileSync(process.execPath, [outfile], { cwd, encoding: "utf8" })).toBe("80001 1 true true\n");
});
