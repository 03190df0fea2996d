/** info, verify and extract, through the built command. */
import { spawnSync } from "node:child_process";
import { closeSync, cpSync, mkdirSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { BACKENDS } from "../../ds-lib/backends/registry.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { IndexFile } from "../../ds-lib/container/index-file.js";
import { writePart, writeTarget } from "../../ds-lib/container/part-writer.js";
import { temporaryPath } from "../../ds-lib/testing/stored-parts.js";
import { prose } from "../../ds-lib/testing/texts.js";
import { checkQueries } from "../../search/features/inspection/soundness.js";
import { compareWithSource } from "../../search/features/inspection/source-comparison.js";

function pullstar(...args: string[]) {
  return spawnSync(process.execPath, [builtPath("bin/pullstar.cjs"), ...args], { encoding: "utf8" });
}

async function indexed(files: Record<string, string | Uint8Array>, options = {}) {
  const folder = temporaryPath("tree");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const names = Object.keys(files);
  const source = names.length === 1 ? join(folder, names[0]) : folder;
  return { source, index: (await construct(source, options)).path };
}

function inspect<T>(index: string, check: (file: IndexFile) => T): T {
  const file = new IndexFile(index);
  try {
    return check(file);
  } finally {
    file.close();
  }
}

const TEXT = Buffer.from(prose(9000)).toString();

test("the dispatcher lists the choices", () => {
  const { status, stderr } = pullstar("constructor");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/unknown subcommand "constructor".*info, verify/)]);
});

test("info accounts for every byte of the file", async () => {
  const { source, index } = await indexed({ a: TEXT, b: "bb" }, { backend: "csa", sampleRate: 8, segmentSize: 4000 });
  const info = JSON.parse(pullstar("info", "--json", source).stdout);
  expect(info).toMatchObject({ backend: "csa", tuning: { sampleRate: 8 }, documents: 2, textBytes: 9002 });
  expect(info.segments).toEqual([4000, 4000, 1004]);
  const parts = Object.values<number>(info.parts).reduce((sum, bytes) => sum + bytes);
  expect(parts + info.checksumBytes + info.otherBytes).toBe(statSync(index).size);
  expect(pullstar("info", "-d", "st", index).stderr).toMatch(/is a csa index, not st/);
});

test("extract gives ranges across documents and segments, without the source", async () => {
  const { source, index } = await indexed({ a: "naïve\n", b: "", c: TEXT }, { backend: "csa", segmentSize: 4000 });
  for (const name of "abc") rmSync(join(source, name));
  expect(pullstar("extract", index).stdout).toBe(`naïve\n${TEXT}`);
  expect(pullstar("extract", index, "4:4010").stdout).toBe(`ve\n${TEXT.slice(0, 4003)}`);
  expect(pullstar("extract", "--document", "c", index, "8990:").stdout).toBe(TEXT.slice(8990));
  expect(pullstar("extract", index, "5:9008")).toMatchObject({ status: 2, stderr: expect.stringContaining("0:9007") });
  expect(pullstar("extract", index, "9:5")).toMatchObject({ status: 2, stdout: "" });
});

test("verify tells a sound index, a changed source and damage apart", async () => {
  const { source, index } = await indexed({ "a.txt": TEXT });
  expect(pullstar("verify", index)).toMatchObject({ status: 0, stdout: expect.stringContaining("source: ok") });
  writeFileSync(source, `${TEXT.slice(0, 5000)}#${TEXT.slice(5001)}`);
  expect(pullstar("verify", index)).toMatchObject({ status: 1, stdout: expect.stringContaining("at byte 5000") });
  rmSync(source);
  expect(pullstar("verify", index)).toMatchObject({ status: 0, stdout: expect.stringContaining("not compared") });
  const bytes = readFileSync(index);
  bytes[bytes.length >> 1] ^= 4;
  writeFileSync(index, bytes);
  expect(pullstar("verify", index)).toMatchObject({ status: 2, stderr: expect.stringContaining("damaged") });
});

test("a copy of a tree is compared as construct reads it", async () => {
  const files = { "a/wide": Buffer.from("\ufeffwide\n", "utf16le"), "b.fa": ">x\nAC\nGT\n>y\nA\n", c: "c", d: "dd" };
  const { source, index } = await indexed({ ...files, e: "e", binary: "\0" });
  const copy = temporaryPath("copy");
  cpSync(source, copy, { recursive: true });
  expect(inspect(index, (file) => compareWithSource(file, copy))).toEqual({ files: 5, differences: [] });
  const changes = { "b.fa": ">x\nACGT\n>z\nA\n", c: "cc", d: "d", "a/new": "new" };
  for (const [name, text] of Object.entries(changes)) writeFileSync(join(copy, name), text);
  rmSync(join(copy, "e"));
  expect(inspect(index, (file) => compareWithSource(file, copy))?.differences).toEqual(
    ["another name, z", "c goes on", "d is shorter", "e: no such file", "new is not in"].map((text) =>
      expect.stringContaining(text),
    ),
  );
});

test("verify refuses a wrong kind of source before any work, and gives each difference one line", async () => {
  const { source, index } = await indexed({ a: "a", "b\nc": "b" });
  for (const wrong of [join(source, "a"), "-"]) {
    const stderr = expect.stringContaining("name the directory");
    expect(pullstar("verify", index, wrong)).toMatchObject({ status: 2, stdout: "", stderr });
  }
  writeFileSync(join(source, "b\nc"), "x");
  expect(pullstar("verify", index, source).stdout).toMatch(/b\\x0ac differs at byte 0\n.*its text is not that of/);
});

test.each(BACKENDS)("sampled queries pass on $name", async ({ name }) => {
  const { index } = await indexed({ a: TEXT, b: "a".repeat(500) }, { backend: name, segmentSize: 9001 });
  expect(inspect(index, checkQueries)).toBe(64);
});

test("sampled queries catch wrong content under right checksums", async () => {
  const { index } = await indexed({ a: TEXT });
  const [offset, length, salt] = inspect(index, ({ manifest }) => manifest.segments[0].parts.text);
  const descriptor = openSync(index, "r+");
  writePart(writeTarget(descriptor, offset, salt), prose(length));
  closeSync(descriptor);
  expect(() => inspect(index, checkQueries)).toThrow("misplaces");
});
