import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { construct } from "../construct.js";
import { scratch } from "../testing/scratch.js";
import { withoutRepeatedSources } from "./repeated-sources.js";

it("drops an index that a shell's * names beside its source", async () => {
  const directory = scratch({ "a.log": "a", "b.log": "b", "d/c": "c" });
  const paths = (...names) => names.map((name) => join(directory, name));
  for (const source of paths("a.log", "b.log")) await construct(source);
  await construct(paths("b.log"), { backend: "csa" });
  await construct(paths("d"), { output: join(directory, "d.sa") });
  rmSync(join(directory, "b.log"));
  const all = paths("a.log", "a.log.sa", "b.log.csa", "b.log.sa", "d", "d.sa");
  expect(withoutRepeatedSources(all)).toEqual(paths("a.log", "b.log.csa", "d"));
  expect(withoutRepeatedSources(paths("d/c", "d.sa"))).toEqual(paths("d/c", "d.sa"));
});
