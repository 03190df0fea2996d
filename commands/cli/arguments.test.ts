import { parseArgs } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseArguments } from "./arguments.js";

const FLAGS = {
  number: { short: "n", help: "" },
  after: { short: "A", value: "N", help: "" },
  regexp: { short: "e", value: "PATTERN", multiple: true, help: "" },
} as const;

test("reads what Node's parseArgs reads", () => {
  const options = {
    number: { type: "boolean", short: "n" },
    after: { type: "string", short: "A" },
    regexp: { type: "string", short: "e", multiple: true },
  } as const;
  const words = [
    "-n",
    "-nA3",
    "-nA",
    "-e",
    "-e-n",
    "--regexp=",
    "--regexp=a=b",
    "--after",
    "--number",
    "--",
    "-",
    "",
    "x",
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 6 }), (chosen) => {
      const args = [...chosen, "last"];
      const { values, positionals } = parseArgs({ args, options, strict: false });
      expect(parseArguments(args, FLAGS)).toMatchObject({ flags: { ...values }, operands: positionals });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ["-nx", "unknown option -x"],
  ["--constructor", "unknown option --constructor"],
  ["--number=1", "--number takes no value"],
  ["-nA", "-A needs a value: N"],
])("refuses %s", (arg, message) => {
  expect(() => parseArguments([arg], FLAGS)).toThrow(message);
});
