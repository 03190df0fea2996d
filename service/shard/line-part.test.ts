/** Text that is large enough for the line kernel. The tests of the fan-out cover the plain way. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { Corpus } from "../../search/corpus.js";
import { Client } from "../client/client.js";
import { aggregate, scratchFolder, slicesOver } from "../testing/servers.js";

const words = fc.oneof(
  { weight: 60, arbitrary: fc.constantFrom("cat ", "dog ", "é", "mouse and bird ", "\n", "\n", "\r\n", "\r") },
  { weight: 1, arbitrary: fc.nat(1200).map((length) => `cat ${"-".repeat(length)}`) },
);
const texts = fc.sample(fc.array(words, { maxLength: 3000, size: "max" }), { seed: 5, numRuns: 24 });

test("the lines of an updated index are those of its files", async () => {
  const folder = scratchFolder();
  const files = texts.map((text, at) => [`${at % 2 ? "é" : "e"}${10 + at}`, text.join("")]).sort();
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  await construct(folder, { segmentSize: 100_000, threads: 1 });
  files[3][1] = "new cat\n";
  writeFileSync(join(folder, files[3][0]), files[3][1]);
  expect((await construct(folder, { segmentSize: 100_000, threads: 1 })).outcome).toBe("updated");
  const corpus = await Corpus.open(folder);
  expect(corpus.size).toBeGreaterThan(1 << 18);

  const all = files.flatMap(([document, content]) => {
    let end = 0;
    return content.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g).map((whole, at) => {
      const documentOffset = end;
      end += Buffer.byteLength(whole);
      return { document, line: at + 1, text: whole.replace(/[\r\n]+$/, ""), documentOffset };
    });
  });
  const rows = (lines) =>
    Array.from(lines, (each) => `${each.document}:${each.line}:${each.documentOffset}:${each.text}`);
  for (const replyBytes of [1e8, 30_000]) {
    const client = await Client.connect((await aggregate(slicesOver(corpus.source.index, 2), { replyBytes })).address);
    for (const query of ["cat", "", "^$", "dog dog é", "-", "d $"]) {
      const pattern = new RegExp(query);
      const expected = rows(all.filter(({ text }) => pattern.test(text)));
      expect(rows(await client.lines(query)).join("\n")).toBe(expected.join("\n"));
      expect(rows(await client.lines(query, { limit: 300 }))).toEqual(expected.slice(0, 300));
    }
    const { lineEnds } = (await client.pages("findLines", "", { pageSize: 400 }).next()).value;
    const ends = files.flatMap(([, text]) => text.match(/\r\n|\r|\n|(?<![\r\n])$/g)).slice(0, lineEnds.length);
    expect(Array.from(lineEnds, (end) => ["", "\n", "\r\n", "\r"][end])).toEqual(ends);
  }
  corpus.close();
});
