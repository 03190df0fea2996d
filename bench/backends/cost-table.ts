/** The prices that each back end gives the planner, beside the measured ones. Only their ratios matter. */

import { construct } from "../../construct/construct.js";
import { formatTable } from "../../ds-lib/display.js";
import { corpusPath } from "../measure/corpora.js";
import { inFreshProcess } from "./fresh-process.js";
import { indexPath, type Subject } from "./subject.js";

const OPERATIONS = ["step", "locate", "seek", "byte"] as const;

export async function tabulateCosts({ corpus, backends }: Subject): Promise<string> {
  const rows = [["Back end", "Index", ...OPERATIONS]];
  const rounded = (nanoseconds: number): number => Number(nanoseconds.toPrecision(2));
  for (const backend of backends) {
    const { path } = await construct(corpusPath(corpus), { backend: backend.name, output: indexPath(corpus, backend) });
    for (const preload of [true, false]) {
      const { declared, measured } = inFreshProcess("measureCosts", path, preload);
      const cells = OPERATIONS.map((name) => `${rounded(measured[name])} (${rounded(declared[name])})`);
      rows.push([backend.name, preload ? "preloaded" : "on demand", ...cells]);
    }
  }
  return `Nanoseconds, measured (declared):\n${formatTable(rows, 2)}`;
}
