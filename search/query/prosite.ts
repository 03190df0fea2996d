/** PROSITE motifs, such as `C-x(2,4)-C-{P}-[ST]>`. */
import { OptionError } from "../../ds-lib/errors.js";
import { MAX_PATTERN_LENGTH, patternTooLarge } from "../../executors/limits/limits.js";
import { charSetOf } from "../../executors/syntax/char-set.js";
import { PatternReader } from "../../executors/syntax/pattern-reader.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";

const RESIDUES = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
/** A sequence is a FASTA entry or a line, and its ends are those of a line either way. */
const START: Syntax = { kind: "assert", assertion: "line-start" };
const END: Syntax = { kind: "assert", assertion: "line-end" };

/** Residues match in either case. */
export function parseProsite(motif: string | RegExp): Syntax {
  if (typeof motif !== "string") throw new OptionError("INVALID_OPTION", "a PROSITE motif must be a string");
  if (motif.length > MAX_PATTERN_LENGTH) throw patternTooLarge("its length", MAX_PATTERN_LENGTH);
  const reader = new PatternReader(motif);
  const items = reader.takeMatch(/\s*(<?)/y)?.[1] ? [START] : [];
  // The hyphen may be left out. White space may stand around it, as in a motif that was wrapped over lines.
  do items.push(readCount(reader, readElement(reader)));
  while (reader.takeMatch(/\s*-\s*|(?=[A-Za-z[{])/y));
  if (reader.take(">")) items.push(END);
  reader.takeMatch(/\.?\s*/y);
  if (!reader.done) throw reader.malformed("a PROSITE motif needs a hyphen here, or its end", reader.position);
  return { kind: "concat", items };
}

function readElement(reader: PatternReader): Syntax {
  const start = reader.position;
  const letter = reader.takeMatch(/[A-Za-z]/y)?.[0].toUpperCase();
  if (letter !== undefined) return anyOf(letter === "X" ? RESIDUES : [letter]);
  const opening = reader.takeMatch(/[[{]/y)?.[0];
  if (opening === undefined) throw reader.malformed("a PROSITE motif needs a residue, x, [ or { here", start);
  const closing = opening === "[" ? "]" : "}";
  const members = reader.takeMatch(opening === "[" ? /[A-Za-z<>]+/y : /[A-Za-z]+/y)?.[0].toUpperCase() ?? "";
  if (reader.done) throw reader.malformed(`this ${opening} is never closed; add a ${closing}`, start);
  if (members === "" || !reader.take(closing)) {
    throw reader.malformed(`only residues go between ${opening} and ${closing}, and at least one`, reader.position);
  }
  const residues = anyOf(RESIDUES.filter((residue) => members.includes(residue) === (opening === "[")));
  const edges = [...(members.includes("<") ? [START] : []), ...(members.includes(">") ? [END] : [])];
  return { kind: "union", options: [residues, ...edges] };
}

function readCount(reader: PatternReader, body: Syntax): Syntax {
  const start = reader.position;
  if (reader.peek() !== "(") return body;
  const counts = reader.takeMatch(/\((\d{1,9})(?:, *(\d{1,9}))?\)/y);
  if (counts === null) throw reader.malformed("write a count as (3) or (2,4)", start);
  const [min, max] = [Number(counts[1]), Number(counts[2] ?? counts[1])];
  if (min > max) throw reader.malformed("these counts are out of order", start);
  return { kind: "repeat", body, min, max, greedy: true };
}

function anyOf(residues: readonly string[]): Syntax {
  const codes = residues.flatMap((residue) => [residue, residue.toLowerCase()]).map((each) => each.charCodeAt(0));
  return { kind: "chars", set: charSetOf(codes.flatMap((code) => [code, code])) };
}
