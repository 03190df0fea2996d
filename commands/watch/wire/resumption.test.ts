import { expect, test } from "vitest";
import { Frame, FrameReader, frameOf } from "./frames.js";
import { Printed } from "./printed.js";
import { Resumption } from "./resumption.js";

/** All that is printed if a watcher gave `first` and the search that takes over gives `second`, `step` bytes at a time. */
function resumed(first: string, second: string, step: number): string | undefined {
  const printed = new Printed();
  printed.add(true, Buffer.from(first));
  let output = first;
  const print = (bytes: Uint8Array): void => {
    output += Buffer.from(bytes).toString();
  };
  const resumption = new Resumption(printed, print, print);
  for (let at = 0; at < second.length; at += step) resumption.write(Buffer.from(second.slice(at, at + step)));
  return resumption.caughtUp ? output : undefined;
}

test("output goes on from any byte", () => {
  const text = "one\n\ntwo\nthree\0four\nfive";
  for (let cut = 0; cut <= text.length; cut++) {
    for (const step of [1, 3, 100]) expect(resumed(text.slice(0, cut), text, step)).toBe(text);
  }
});

test("times may differ, but nothing else", () => {
  const end = (nanos: number): string => `{"elapsed":{"nanos":${nanos}}}\n`;
  expect(resumed(end(5) + end(6), `${end(1000) + end(70)}more\n`, 7)).toBe(`${end(5) + end(6)}more\n`);
  expect(resumed("a\nb\n", "new\na\nb\nc\n", 100)).toBeUndefined();
  expect(resumed("a\nb\n", "a\n", 100)).toBeUndefined();
});

test("frames are read however they are cut", () => {
  const frames: [number, string][] = [
    [Frame.beat, ""],
    [Frame.output, "x".repeat(300)],
    [Frame.end, ""],
  ];
  const bytes = Buffer.concat(frames.map(([kind, text]) => frameOf(kind, Buffer.from(text))));
  for (const step of [1, 4, 5, 7, 1000]) {
    const read: [number, string][] = [];
    let text = "";
    const reader = new FrameReader((kind, piece, isLast) => {
      text += piece;
      if (!isLast) return;
      read.push([kind, text]);
      text = "";
    });
    for (let at = 0; at < bytes.length; at += step) reader.read(bytes.subarray(at, at + step));
    expect(read).toEqual(frames);
  }
});
