import { beforeAll, expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { Corpus } from "../../search/corpus.js";
import { afterThisFile, aggregate, slicesOver } from "../../service/testing/servers.js";
import { folderOf, rxgrep } from "./testing/run-grep.js";

const numbered = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("");
const folder = folderOf({
  "a.txt": numbered(90, (at) => (at % 7 === 0 || at % 11 === 0 ? `cat ${at} concatenate Cat\n` : `dog ${at}\n`)),
  "empty.txt": "",
  "src/crlf.c": "int cat;\r\n\r\nint dog;\r\nint café;\r\nreturn cat",
  "src/long.py": `${"x".repeat(700)}\n\ncat\n${"y".repeat(700)}\ncats\rcat\r`,
  "z.txt": "nothing here\n",
  "src/m.fa": `>one\n${"ACGT".repeat(200)}GAA\nTTC\n>two\nGAATTCAA\n`,
});
let address: string;

beforeAll(async () => {
  await construct(folder);
  const corpus = await Corpus.open(folder);
  afterThisFile(() => corpus.close());
  ({ address } = await aggregate(slicesOver(corpus.source.index, 3, corpus.source.file)));
});

const remote = (args, at = address) => rxgrep(folder, ["--server", at, ...args]);
const timeless = (json) => json.replace(/"elapsed\w*":\{[^}]*\}/g, "").replace(/"searches":\d+/g, "");

test.each([
  "cat",
  "-n -b -i cat",
  "-n -w -o cat",
  "-c cat",
  "--count-matches -S cat",
  "-l cat",
  "-q cat",
  "-n -v cat",
  "-n -v -B1 dog",
  "-c -v o",
  "-n -A2 cat",
  "-n -B3 cat",
  "-n -C1 -m2 cat",
  "-n -C200 -x cat",
  "--vimgrep -e dog.1 -e caf.;",
  "--heading --color always -n -F cat;",
  "--json -C1 cat",
  "-n cafe\u0301",
  "-n ^$",
  "-n -t c cat",
  "-n -g !*.txt cat",
  "-n cat src",
  "--overlap -o -b a.*a",
  "absent",
  "--files-without-match cat",
  "-U -n -C1 cat\\s+dog",
  "--tally -i c[a-z]+",
  "--tally --limit 2 [0-9]",
  "--tally -k1 cat",
  "--tally -r $1 (\\d)\\s",
  "-n -r [$1] c(a)t",
  "-n --query (cat)-(path:*.txt)",
  "--json --rank --query (cat)OR(dog)OR(GAA) --skip 2 --limit 30",
  "-l --rank --record document cat",
  "--html --rank --record document -m2 cat --and dog",
  "-n cat --and 7 --not 77",
  "-n cat --skip 19 --limit 4",
  "-n --record document cat --not dog",
  "--json --record int...; o",
  "-n -k1 -w dag",
  "--tsv -k1 --limit 30 -e cats -e retorn",
  "--snippets 3 --limit 45 cat",
  "--html cat --and 11",
  "GAATTC",
  "-k1 --both-strands GAATTG",
])("rxgrep --server %s prints what rxgrep does", async (line) => {
  const args = line.split(" ");
  const expected = await rxgrep(folder, ["--frozen", ...args]);
  const found = await remote(args);
  expect({ ...found, stdout: timeless(found.stdout) }).toEqual({ ...expected, stdout: timeless(expected.stdout) });
});

test.each(["-n cat", "-c cat", "-n -v -B2 cat", "-n -C1 cat", "-l dog"])(
  "%s, with files that run over several pages",
  async (line) => {
    const paged = folderOf({
      a: numbered(6000, (at) => (at % 5 < 2 ? `cat ${at}\n` : `dog ${at}\r\n`)),
      b: "cat\ndog",
    });
    await construct(paged);
    const corpus = await Corpus.open(paged);
    const server = await aggregate(slicesOver(corpus.source.index, 2), { replyBytes: 34_000 });
    expect(await remote(line.split(" "), server.address)).toEqual(
      await rxgrep(paged, ["--frozen", ...line.split(" ")]),
    );
    corpus.close();
  },
);

test("what a server cannot do is refused by name", async () => {
  await expect(remote(["--hidden", "cat"])).rejects.toThrow("--hidden cannot be used with --server");
  await expect(remote(["cat"], "not an address")).rejects.toThrow("write HOST:PORT");
});
