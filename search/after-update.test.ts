import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { construct } from "../construct/construct.js";
import { prose } from "../ds-lib/testing/texts.js";
import { Corpus } from "./corpus.js";

test.each(["sa", "csa", "kgram"])("an updated %s index on disk answers as a fresh one does", async (backend) => {
  const folder = mkdtempSync(join(tmpdir(), "pullstar-updated-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const whole = Buffer.from(prose(12_000)).toString();
  const texts = Array.from({ length: 24 }, (_, number) => whole.slice(500 * number, 500 * number + 520));
  const options = { backend, segmentSize: 5000, threads: 1 };
  for (const changed of [[...texts.keys()], [3, 14]]) {
    for (const number of changed) {
      texts[number] = texts[number].slice(7);
      writeFileSync(join(folder, `${100 + number}.txt`), texts[number]);
    }
    await construct(folder, options);
  }
  const updated = await Corpus.open(folder, { preload: false });
  onTestFinished(() => updated.close());
  const { extents, segments, length } = updated.source.index;
  expect(extents.length).toBeGreaterThan(segments.length);
  expect(segments.reduce((sum, { index }) => sum + index.length, 0)).toBeGreaterThan(length);

  const answers = (corpus) => {
    const found = [
      corpus.tally("\\be\\w+"),
      corpus.typeahead("t", { wordStart: true }).continuations(),
      corpus.linePrefixes(texts[3].split("\n")[1]),
      [...corpus.records().select({ and: ["ea", { not: "q" }] })],
      corpus.snippets("ta\\w", { context: 5 }),
      corpus.searchNear(texts[14].slice(0, 30), { edits: 2 }),
      corpus.repeats({ minLength: 2 }),
    ];
    return JSON.stringify(found, (key, value) => (key === "document" || key === "index" ? undefined : value), 1);
  };
  expect(answers(updated)).toBe(answers(Corpus.fromText(texts)));
});
