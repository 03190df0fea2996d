import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { TextAllocator } from "../../../ds-lib/corpus/text-arena.js";
import { PlainFiles } from "./plain-files.js";

const folder = mkdtempSync(join(tmpdir(), "pullstar-plain-"));
afterAll(() => rmSync(folder, { recursive: true }));
const room = new TextAllocator(1 << 20).allocate(1 << 20);
const AT = 5;

/** The text that the short way gives, or undefined if it leaves the file to the general reader. */
function read(name, content, options = {}, files = new PlainFiles(undefined)) {
  if (content !== undefined) writeFileSync(join(folder, name), content, "latin1");
  const length = files.read(join(folder, name), options, room, AT);
  return length < 0 ? undefined : Buffer.from(room.subarray(AT, AT + length)).toString("latin1");
}

test("ASCII is taken, and one zero or high byte anywhere is not", () => {
  for (const length of [0, 1, 15, 16, 63, 64, 65, 130]) {
    const text = "\x01a\x7f\n".repeat(length).slice(0, length);
    expect(read("a.txt", text)).toBe(text);
    for (let at = 0; at < length; at++) {
      const spoiled = text.slice(0, at) + "\0\x80\xff"[at % 3] + text.slice(at + 1);
      expect(read("a.txt", spoiled), `${at} of ${length}`).toBeUndefined();
    }
  }
});

test("what needs more than a read is left alone", () => {
  expect(read("big.txt", "a".repeat(600_000))).toBeUndefined();
  expect(read("genome.fa", ">a\nACGT\n")).toBeUndefined();
  expect(read("quote.txt", ">a\nACGT\n")).toBe(">a\nACGT\n");
  expect(read("a.br", "text")).toBeUndefined();
  expect(read("a.txt", "text", { encoding: "utf-16le" })).toBeUndefined();
  expect(read("missing.txt", undefined)).toBeUndefined();
  expect(read("a.txt", undefined, {}, new PlainFiles(statSync(join(folder, "a.txt"))))).toBeUndefined();
});
