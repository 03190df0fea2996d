import { beforeAll, expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { runBuilt } from "../cli/testing/built-command.js";
import { folderOf } from "../rxgrep/testing/run-grep.js";

const folder = folderOf({ "a.txt": "car\ncarp\nthe carpet is red\n", "b.txt": "scar\nThe carpet is\nred!\n" });
beforeAll(() => construct(folder, { segmentSize: 20, threads: 1 }));

function pullstar(line, input = "") {
  return runBuilt(folder, ["pullstar", ...line.split(" ")], input);
}

test.each([
  ["complete -w . car", "2\tcarpet\n1\tcar\n1\tcarp\n"],
  ["complete --line-prefixes . carpet", "1\tcar\n1\tcarp\n"],
  ["records .", "3\ta.txt\n3\tb.txt\n"],
  ["records -n 4 .", "The carpet is\n"],
  ["records --record document -b 30 .", "scar\nThe carpet is\nred!\n"],
  ["repeats -i --min-length 2 .", '2 copies of 4 words: "the carpet is red"\n  a.txt:3:9\n  b.txt:2:5\n'],
  ["repeats --common .", '2 copies of 12 characters: "he carpet is"\n  a.txt:3:10\n  b.txt:2:6\n'],
  [
    "repeats --longest --document b.txt --json --places 1 .",
    '{"text":"car","length":3,"count":2,"places":[{"document":"b.txt","line":1,"offset":1,"length":3}]}\n',
  ],
])("pullstar %s", (line, stdout) => {
  expect(pullstar(line)).toEqual({ status: 0, stdout, stderr: "" });
});

test("complete answers each line as it is typed", () => {
  expect(pullstar("complete --limit 1 .", "c\ncarp\nx\nre\n").stdout).toBe("2\tcar\n\n2\tcarpet\n\n\n2\tred\n\n");
});

test.each([
  ["repeats .", 1, "none found; try a lower --min-length, or --unit character"],
  ["records -n 6 .", 2, "there is no record 6: there are 6"],
  ["repeats --unit character --min-length 1 --limit 1 .", 0, "showing the first 1; raise --limit"],
])("pullstar %s says why", (line, status, message) => {
  expect(pullstar(line)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
