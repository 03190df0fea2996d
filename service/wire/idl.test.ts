import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SEARCH_CALLS, SPRINT_CALLS } from "./calls.js";
import { THROWS } from "./faults.js";

const squeezed = (text) => text.replace(/\/\*[\s\S]*?\*\/|\/\/.*|^namespace .*/gm, "").replace(/[\s,]+/g, "");
const members = (fields, marked) =>
  Object.entries(fields)
    .map(
      ([name, codec], at) =>
        `${at + 1}: ${marked ? (codec.optional ? "optional" : "required") : ""} ${codec.name} ${name}`,
    )
    .join();

test("the IDL that is shipped says what the code speaks, and no more", () => {
  const definitions = new Set<string>();
  const define = ({ name, fields, values }, keyword = "struct") => {
    if (values)
      definitions.add(
        `enum ${name} {${values.map((value, at) => `${value.toUpperCase().replace("-", "_")} = ${at}`)}}`,
      );
    if (!fields) return;
    definitions.add(`${keyword} ${name} {${members(fields, true)}}`);
    for (const field of Object.values(fields)) define(field.item ?? field);
  };
  for (const exception of Object.values(THROWS)) define(exception, "exception");
  const calls = Object.entries(SEARCH_CALLS).map(
    ([
      name,
      {
        arguments: { fields },
        result,
      },
    ]) => {
      for (const codec of [result, ...Object.values(fields)]) define(codec);
      return `${result.name} ${name}(${members(fields, false)}) ${name in SPRINT_CALLS ? "" : `throws (${members(THROWS, false)})`}`;
    },
  );
  definitions.add(`service Search {${calls}}`);
  for (const name of ["Aggregator", "Shard"]) definitions.add(`service ${name} extends Search {}`);

  const idl = readFileSync(new URL("../pullstar.thrift", import.meta.url), "utf8");
  expect(
    squeezed(idl)
      .split(/(?<=\})/)
      .sort(),
  ).toEqual([...definitions].map(squeezed).sort());
});
