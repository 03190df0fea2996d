/** The right answers, from V8's RegExp and brute force. */
import { Script } from "node:vm";
import type { Report } from "../query/query.js";

type Span = [offset: number, length: number];

const LINE_START = "(?:(?<![^])|(?<=\\n)|(?<=\\r)(?!\\n))";
const LINE_END = "(?:(?![^])|(?=\\r)|(?<!\\r)(?=\\n))";
const W = "[0-9A-Za-z_]";

/** `pattern` as V8 must be told it to follow our rules on lines. It has no `^`, `$` or `.` inside a class. */
export function forV8(pattern: string, flags: string, lines: boolean): string {
  const atoms = /\\[pPu]\{[^}]*\}|\\k<\w+>|\\.|\[(?:\\.|[^\]])*\]|\(\?(?:<?[:=!]|<\w+>)|\{[\d,]+\}|./gsu;
  return pattern.replace(atoms, (atom) => {
    const assertions: Record<string, string> = {
      "^": LINE_START,
      $: LINE_END,
      "\\A": "(?<![^])",
      "\\z": "(?![^])",
      "\\<": `(?<!${W})(?=${W})`,
      "\\>": `(?<=${W})(?!${W})`,
      "\\b": "\\b",
      "\\B": "\\B",
    };
    if (atom in assertions) return assertions[atom];
    if (/^(?:[(){|*+?]|\\[1-9k])/.test(atom)) return atom;
    const char = atom === "." ? (flags.includes("s") ? "[^]" : "[^\\n\\r]") : atom;
    return lines ? `(?:(?![\\n\\r])${char})` : char;
  });
}

/** Matches in `texts` laid end to end, in bytes. `flags` may hold i and s. */
export function expectedMatches(
  texts: readonly string[],
  pattern: string,
  flags: string,
  report: Report,
  lines = false,
): Span[] {
  const source = forV8(pattern, flags, lines);
  const fold = flags.includes("i") ? "iu" : "u";
  const spans: Span[] = [];
  let base = 0;
  for (const text of texts) {
    const places = [0];
    for (const char of text) places.push((places.at(-1) as number) + char.length);
    const bytes = new Map(places.map((index) => [index, base + Buffer.byteLength(text.slice(0, index))]));
    const span = (from: number, to: number): Span => [
      bytes.get(from) as number,
      (bytes.get(to) as number) - (bytes.get(from) as number),
    ];
    if (report === "leftmost") {
      for (const { index, 0: match } of text.matchAll(new RegExp(source, `g${fold}`))) {
        // V8 lets an empty match fall inside a surrogate pair.
        if (bytes.has(index)) spans.push(span(index, index + match.length));
      }
    } else {
      const endingAt = places.map(
        (_, end) => new RegExp(`(?:${source})(?=[^]{${places.length - 1 - end}}(?![^]))`, `y${fold}`),
      );
      for (let start = 0; start < places.length; start++) {
        for (let end = start + 1; end < places.length; end++) {
          endingAt[end].lastIndex = places[start];
          if (!endingAt[end].test(text)) continue;
          spans.push(span(places[start], places[end]));
          if (report === "starts") break;
        }
      }
    }
    base += Buffer.byteLength(text);
  }
  return spans;
}

/** Each match's bounds in bytes, then those of its groups, with -1 for a group that is unset. */
export function expectedGroups(text: string, regexp: RegExp): number[][] | undefined {
  const matches = [...text.matchAll(new RegExp(regexp, `${regexp.flags.replace(/[dg]/g, "")}dg`))];
  const cuts = (index: number): boolean => index >= 0 && !text.slice(0, index).isWellFormed();
  const bounds = matches
    .filter(({ index, 0: match }) => match !== "" || !cuts(index))
    .map(({ indices }) => Array.from(indices ?? [], (pair) => pair ?? [-1, -1]).flat());
  // Half a character has no offset.
  if (bounds.flat().some(cuts)) return undefined;
  return bounds.map((row) => row.map((index) => (index < 0 ? index : Buffer.byteLength(text.slice(0, index)))));
}

const callTask = new Script("globalThis.oracleTask()");

/** Undefined if `task` takes a second: V8 backtracks for hours on the odd random pattern. */
export function patiently<Result>(task: () => Result): Result | undefined {
  Object.assign(globalThis, { oracleTask: task });
  try {
    return callTask.runInThisContext({ timeout: 1000 });
  } catch (error) {
    if ((error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
}
