import { chmodSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { runBuilt } from "../commands/cli/testing/built-command.js";
import { prose } from "../ds-lib/testing/texts.js";
import { Corpus } from "../search/corpus.js";
import { construct } from "./construct.js";
import { documentsOf, scratch, temporaryFiles } from "./testing/scratch.js";

const run = (cwd: string, words: string[], input?: Buffer) => runBuilt(cwd, ["construct", ...words], input);

describe("construct", () => {
  it("indexes a tree, and accounts for what it leaves out", async () => {
    const directory = scratch({
      ".ignore": "*.o",
      "a.o": "object",
      binary: "a\0b",
      "cut.gz": gzipSync("the start").subarray(0, -4),
      "d/empty": "",
      "d/z.gz": gzipSync("packed"),
      "d.fa": ">one x\nAC\nGT\n>two\nTT\n",
      legacy: Buffer.from("caf\xe9", "latin1"),
    });
    await construct(join(directory, "legacy"), { backend: "csa" });
    const warned = [];
    const onNotice = ({ kind, path }) => kind === "warning" && warned.push(path.slice(path.lastIndexOf("/") + 1));
    const result = await construct(directory, { onNotice });
    expect(documentsOf(result.path)).toEqual([
      ["cut.gz", "the start"],
      ["d/empty", ""],
      ["d/z.gz", "packed"],
      ["one", "ACGT"],
      ["two", "TT"],
      ["legacy", "café"],
    ]);
    expect(result).toMatchObject({ files: 5, skipped: { hidden: 1, ignored: 1, binary: 1, index: 1 } });
    expect(warned).toEqual(["cut.gz", "legacy"]);
  });

  it("gives the same text and answers on any number of threads", async () => {
    const text = Buffer.from(prose(1_100_000)).toString();
    const file = join(scratch({ file: text }), "file");
    for (const threads of [1, 3]) {
      const steps = [];
      await construct(file, { threads, segmentSize: 200_000, force: true, onProgress: (step) => steps.push(step) });
      const corpus = await Corpus.open(file);
      expect(corpus.extract(0, corpus.size) === text).toBe(true);
      expect([...corpus.search("tea").offsets]).toEqual(Array.from(text.matchAll(/tea/g), ({ index }) => index));
      expect(steps.at(-1)).toEqual({ read: text.length + 1, indexed: text.length + 1, total: text.length + 1 });
      corpus.close();
    }
  });

  it("goes on when a file vanishes meanwhile", async () => {
    const directory = scratch({ a: "first file", b: "gone", c: "last" });
    const onProgress = ({ indexed }) => indexed > 0 && rmSync(join(directory, "b"), { force: true });
    const { path, skipped } = await construct(directory, { segmentSize: 4, onProgress });
    expect([documentsOf(path).map(([name]) => name), skipped]).toEqual([["a", "c"], { unreadable: 1 }]);
  });

  it("puts several paths into one index, each file once", async () => {
    const directory = scratch({ "d/a": "1", "d/.b": "2", "e/c": "3", other: "4" });
    const paths = ["e", "d", "d/a", "d/.b"].map((path) => join(directory, path));
    const { path } = await construct(paths, { output: join(directory, "all") });
    expect(documentsOf(path).map(([name]) => name)).toEqual(["d/.b", "d/a", "e/c"]);
  });

  it.each([{}, { empty: "" }])("indexes a tree without text: %j", async (files) => {
    const corpus = await Corpus.open((await construct(scratch(files))).path);
    expect([corpus.size, corpus.count("a"), corpus.freshness().fresh]).toEqual([0, 0, true]);
    corpus.close();
  });

  it.skipIf(process.platform === "win32")("makes an index no more readable than its file", async () => {
    const file = join(scratch({ file: "secret" }), "file");
    chmodSync(file, 0o600);
    expect(statSync((await construct(file)).path).mode & 0o777).toBe(0o600);
  });
});

describe("the construct command", () => {
  it("reads standard input, and prints one line", () => {
    const directory = scratch();
    const { stdout, stderr } = run(directory, ["-d", "3", "-o", "in.asa"], gzipSync("piped"));
    expect([stdout, stderr]).toEqual([expect.stringMatching(/^in\.asa: .* of text \(1 file\), built in .*s\n$/), ""]);
    expect(documentsOf(join(directory, "in.asa"))).toEqual([["<stdin>", "piped"]]);
  });

  it("names skipped files when asked", () => {
    const { stdout, stderr } = run(scratch({ a: "text", b: "\0" }), ["--verbose", "."]);
    expect(stdout).toContain("; skipped 1 binary");
    expect(stderr).toBe("construct: skipped b: it is binary (--binary includes it)\n");
  });

  it("passes over the indexes that a shell's * names, and goes on after a path that it cannot read", () => {
    const directory = scratch({ a: "one", b: "two" });
    run(directory, ["-o", "all", "a", "b"]);
    expect(run(directory, ["-o", "all", "a", "all", "b"]).stdout).toMatch(/^all: .*2 files/);
    const { status, stdout, stderr } = run(directory, ["a", "all", "missing", "b"]);
    expect([status, stdout.match(/^\S+/gm)]).toEqual([2, ["a.sa:", "b.sa:"]]);
    expect(stderr).toMatch(/skipped all: it is an index\n.*cannot read missing/);
  });

  it.skipIf(process.platform !== "linux")("makes an index that verifies, though a file's name is not UTF-8", () => {
    const directory = scratch();
    writeFileSync(Buffer.from(`${directory}/caf\xe9`, "latin1"), "text");
    run(directory, ["."]);
    expect(runBuilt(directory, ["pullstar", "verify", "."]).status).toBe(0);
  });

  it.each([
    [["missing"], /cannot read missing: no such file/],
    [["-d", "9", "a"], /st.*cst.*sa.*sa-lcp.*kgram.*csa/],
    [["-E", "klingon", "a"], /unknown encoding "klingon"/],
    [["-"], /needs a name; give one with -o/],
    [["-o", "b", "a"], /b is not an index, and would be overwritten/],
    [["-o", "notes.sa", "a"], /notes.sa is not an index, and would be overwritten/],
    [["-o", "nowhere/x.sa", "a"], /cannot write nowhere\/x\.sa/],
    [["-g", "[z", "."], /glob \[z/],
  ])("refuses %j in one line", (words, message) => {
    const directory = scratch({ a: "text", b: "precious", "notes.sa": "precious too" });
    const { status, stderr } = run(directory, words);
    expect(stderr).toMatch(message);
    expect([status, stderr.split("\n").length, temporaryFiles(directory)]).toEqual([2, 2, []]);
    expect(readFileSync(join(directory, "b"), "utf8")).toBe("precious");
  });
});
