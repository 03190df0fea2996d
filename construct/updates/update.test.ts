import { appendFileSync, cpSync, linkSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";
import { prose, seededRandom } from "../../ds-lib/testing/texts.js";
import { Corpus } from "../../search/corpus.js";
import { construct } from "../construct.js";
import { checkFreshness } from "../freshness.js";
import { documentsOf, scratch, withIndex, writeFiles } from "../testing/scratch.js";

const PROSE = Buffer.from(prose(900_000)).toString();
const PATHS = ["a", "a/x", "a/y", "a/z/deep", "b", "c.o", "d/e", "d/f.o", "d.txt", "g.fa", "h/i.fa", ".hidden"];

/** One change to the tree, of the kinds that people make. */
function mutate(directory, random) {
  const path = PATHS[random(PATHS.length)];
  const from = random(400_000);
  const words = PROSE.slice(from, from + random(random(6) ? 1500 : 150_000));
  const text = path.endsWith(".fa") ? `>id${random(3)}\n${words.replaceAll("\nt", "\n>")}` : words;
  const at = (name) => join(directory, name);
  const changes = [
    () => writeFiles(directory, { [path]: text }),
    () => writeFiles(directory, { [path]: text }),
    () => writeFiles(directory, { [path]: ["", "bin\0ary", Buffer.from("caf\xc3", "latin1")][random(3)] }),
    () => appendFileSync(at(path), random(2) ? words : Buffer.of(0xa9)),
    () => appendFileSync(at(path), text),
    () => writeFileSync(at(path), readFileSync(at(path))),
    () => writeFileSync(at(path), readFileSync(at(path), "latin1").replace("e", "E"), "latin1"),
    () => rmSync(at(random(3) ? path : path.split("/")[0]), { recursive: true }),
    () => renameSync(at(path), at(PATHS[random(PATHS.length)])),
    () => writeFiles(directory, { [random(2) ? ".ignore" : "d/.ignore"]: ["*.o", "", "a/\ne", "!f.o"][random(4)] }),
  ];
  try {
    changes[random(changes.length)]();
  } catch (error) {
    // A file lies where a directory should, or the like.
    if (error.syscall === undefined) throw error;
  }
}

async function answers(path) {
  const corpus = await Corpus.open(path);
  const found = ["tea", "^o[a-z]+n$", "s\\s+hr"].map((pattern) =>
    Array.from(corpus.search(pattern), ({ document, line, offset }) => `${document}:${line}:${offset}`).join(),
  );
  corpus.close();
  return found;
}

describe("an update", () => {
  it.each([
    ["sa", 4000, 20_000, 15],
    ["sa", undefined, 300_000, 12],
    ["csa", 30_000, 20_000, 4],
  ])("gives what a fresh %s build gives (segments of %s)", async (backend, segmentSize, keptBytes, rounds) => {
    const random = seededRandom((segmentSize ?? 1) + Number(process.env.SEED ?? 0));
    const directory = scratch({ keep: PROSE.slice(0, keptBytes) });
    const output = join(scratch(), "fresh.sa");
    const { path } = await construct(directory, { backend, segmentSize });
    for (let round = 0; round < Number(process.env.ROUNDS ?? rounds); round++) {
      const before = JSON.stringify(documentsOf(path));
      for (let count = round === 0 ? 20 : 1 + random(5); count > 0; count--) mutate(directory, random);
      const { changed, added, deleted } = withIndex(path, checkFreshness);
      await construct(directory, { backend, segmentSize });
      await construct(directory, { output, force: true });
      const after = JSON.stringify(documentsOf(output));
      expect(JSON.stringify(documentsOf(path)) === after, `round ${round}`).toBe(true);
      expect(await answers(path)).toEqual(await answers(output));
      if (before !== after) expect([...changed, ...added, ...deleted], `round ${round}`).not.toEqual([]);
      expect(withIndex(path, checkFreshness)).toMatchObject({ changed: [], added: [], deleted: [] });
    }
  });

  it("indexes only what changed, and reclaims dead space", async () => {
    const part = (number, shift) => PROSE.slice(number * 20_000 + shift, (number + 1) * 20_000 + shift);
    const directory = scratch(Object.fromEntries(Array.from({ length: 30 }, (_, number) => [number, part(number, 0)])));
    const first = await construct(directory);
    writeFiles(directory, { 7: part(7, 1) });
    expect(await construct(directory)).toMatchObject({ outcome: "updated", indexedBytes: 20_001 });
    for (let round = 0; round < 30; round++) {
      writeFiles(directory, { [round]: part(round, 2) });
      const { indexBytes, segments } = await construct(directory);
      expect(indexBytes).toBeLessThan(1.8 * first.indexBytes);
      expect(segments).toBeLessThan(5);
    }
  });

  it("leaves a reader with the corpus that it opened", async () => {
    const directory = scratch({ big: PROSE.slice(0, 400_000), small: "old" });
    const { path } = await construct(directory);
    const expected = documentsOf(path);
    const reader = await Corpus.open(path, { preload: false });
    writeFiles(directory, { small: "appended in place" });
    const { ino } = statSync(path);
    await construct(directory);
    expect(statSync(path).ino).toBe(ino);
    writeFiles(directory, { big: "written afresh" });
    await construct(directory);
    expect(statSync(path).size).toBeLessThan(10_000);
    expect(documentsOf(corpusInFile(reader.source.file, () => false))).toEqual(expected);
    reader.close();
  });

  it("indexes nothing in a tree that was copied, and leaves a hard link alone", async () => {
    const [directory, copy] = [scratch({ big: PROSE.slice(0, 400_000), small: "old" }), scratch()];
    const { path } = await construct(directory);
    cpSync(directory, copy, { recursive: true });
    expect((await construct(copy)).indexedBytes).toBe(0);
    linkSync(path, join(copy, "link.sa"));
    writeFiles(directory, { small: "new" });
    await construct(directory);
    expect([path, join(copy, "link.sa")].map((index) => documentsOf(index)[1][1])).toEqual(["new", "old"]);
  });

  it("starts afresh from a damaged index, and names the options that it drops", async () => {
    const directory = scratch({ ".a": "hidden", b: PROSE.slice(0, 5000) });
    const { path } = await construct(directory, { hidden: true, encoding: "latin1" });
    const messages = [];
    const onNotice = ({ kind, message }) => kind === "warning" && messages.push(message.slice(path.length));
    await construct(directory, { onNotice });
    writeFileSync(path, readFileSync(path).fill(1, 2000, 2004));
    expect((await construct(directory, { onNotice })).outcome).toBe("built");
    expect(documentsOf(path)).toEqual([["b", PROSE.slice(0, 5000)]]);
    expect(messages).toEqual([
      " was built with --hidden --encoding windows-1252; only the options given now apply (--update keeps them)",
      " is damaged, so it is built from scratch",
    ]);
  });
});

describe("a log", () => {
  const old = PROSE.slice(0, 400_000);

  it.each([
    ["appended to", `${old}more\n`, 6],
    ["rotated and longer", PROSE.slice(1000, 500_000), 499_001],
    ["edited in the middle and longer", `${old.slice(0, 200_000)}#${old.slice(200_001)}more\n`, 400_006],
    ["truncated", old.slice(0, 300_000), 300_001],
  ])("that was %s is indexed as it is now", async (_, text, indexedBytes) => {
    const log = join(scratch({ log: old }), "log");
    await construct(log);
    writeFileSync(log, text);
    const result = await construct(log);
    expect(documentsOf(result.path)[0][1] === text).toBe(true);
    expect(result.indexedBytes).toBe(Math.min(indexedBytes, text.length));
  });
});
