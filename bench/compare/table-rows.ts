/** Pull-star beside black-box where the two differ most: a rare word between two very common separators. */
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { Corpus } from "../../search/corpus.js";
import { formatRatio, medianTime } from "../measure/timing.js";
import { checkCounts, countWithV8, oneByteString } from "./v8-peer.js";

const PATTERN = String.raw`\|(TRUCK|AIR)\|`;
const ROWS = 200_000;
const DAY_MS = 86_400_000;

const MODES = ["REG AIR", "AIR", "RAIL", "SHIP", "TRUCK", "MAIL", "FOB"];
const INSTRUCTIONS = ["DELIVER IN PERSON", "COLLECT COD", "NONE", "TAKE BACK RETURN"];
const WORDS = "quick final pending regular bold even ironic special deposits requests accounts packages".split(" ");

/** Times the pattern on a preloaded `sa` index of a generated table. `ratio` is black-box's time over pull-star's. */
export function compareOnTableRows(rows = ROWS): { readonly ratio: number; readonly report: string } {
  const text = lineItems(rows);
  const corpus = Corpus.fromText(text);
  const expected = countWithV8(oneByteString(text), PATTERN);
  const [pullStar, blackBox] = (["pull-star", "black-box"] as const).map((executor) => {
    const count = (): number => corpus.search(PATTERN, { executor }).length;
    checkCounts(`${PATTERN} with ${executor}`, count(), expected);
    return medianTime(count, 1000);
  });
  const ratio = blackBox / pullStar;
  const report = formatTable([
    ["query", "rows", "matches", "pull-star", "black-box", "ratio"],
    [PATTERN, String(rows), String(expected), formatDuration(pullStar), formatDuration(blackBox), formatRatio(ratio)],
  ]);
  return { ratio, report };
}

/** Rows with the sixteen columns of TPC-H's `lineitem`, each followed by `|`. They are the same every time. */
function lineItems(rows: number): Buffer {
  const below = seededRandom(1);
  const oneOf = (choices: ArrayLike<string>): string => choices[below(choices.length)];
  const date = (): string => new Date(Date.UTC(1992, 0) + below(2500) * DAY_MS).toISOString().slice(0, 10);
  const row = (number: number): string => {
    const keys = [1 + (number >> 2), 1 + below(200_000), 1 + below(10_000), 1 + (number & 3)];
    const amounts = [1 + below(50), ...[below(1e7), below(11), below(9)].map((cents) => (cents / 100).toFixed(2))];
    const shipping = [oneOf("ARN"), oneOf("OF"), date(), date(), date(), oneOf(INSTRUCTIONS), oneOf(MODES)];
    const comment = Array.from({ length: 2 + below(4) }, () => oneOf(WORDS)).join(" ");
    return `${[...keys, ...amounts, ...shipping, comment].join("|")}|\n`;
  };
  return Buffer.from(Array.from({ length: rows }, (_, number) => row(number)).join(""));
}
