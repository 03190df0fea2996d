/**
 * The query of a search box. From the loosest binding to the tightest:
 *
 *     a OR b      a b      -a      a NEAR/20 b      word  "a phrase"  /regex/i  path:GLOB  (query)
 */
import { GlobList } from "../../construct/sources/globs/glob-list.js";
import { checkString, OptionError, PatternError } from "../../ds-lib/errors.js";
import { MAX_NESTING, MAX_PATTERN_LENGTH, patternTooLarge } from "../../executors/limits/limits.js";
import { PatternReader } from "../../executors/syntax/pattern-reader.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { type Condition, patternConditions } from "./condition.js";

/** Parses one term. A regex has the flags that were written after it, and a word or a phrase is `fixed`. */
export type TermReader = (text: string, flags: { fixed: boolean; ignoreCase?: true; dotAll?: true }) => Syntax;

/** Characters, for `NEAR` without a number. */
const DEFAULT_GAP = 50;
/** Each term is a search of its own. */
const MAX_TERMS = 1000;

const OR = /OR(?![^\s()"])/y;
const AND = /AND(?![^\s()"])/y;
const NEAR = /NEAR(?:\/([^\s()"]*))?(?![^\s()"])/y;
const WORD = /[^\s()"]+/y;

export function parseQueryString(text: string, readTerm: TermReader): Condition {
  if (checkString("a query", text).length > MAX_PATTERN_LENGTH) throw patternTooLarge("its length", MAX_PATTERN_LENGTH);
  return new QueryParser(new PatternReader(text), readTerm).parse();
}

class QueryParser {
  private readonly patternOf = patternConditions();
  private depth = 0;
  private terms = 0;

  constructor(
    private readonly reader: PatternReader,
    private readonly readTerm: TermReader,
  ) {}

  parse(): Condition {
    const condition = this.alternatives();
    if (!this.reader.done) throw this.malformed("this ) closes nothing; put it in quotes to search for it");
    return condition;
  }

  private alternatives(): Condition {
    const terms = [this.conjunction()];
    while (this.take(OR)) terms.push(this.conjunction());
    return terms.length === 1 ? terms[0] : { kind: "or", terms };
  }

  private conjunction(): Condition {
    const terms = [this.signed()];
    while (this.take(AND) || !(this.sees(/$|\)/y) || this.sees(OR))) terms.push(this.signed());
    return terms.length === 1 ? terms[0] : { kind: "and", terms };
  }

  private signed(): Condition {
    if (!this.take(/-/y)) return this.chain();
    if (/^\s?$/.test(this.reader.peek())) {
      throw this.malformed("write what to leave out right after the -, or put it in quotes", this.reader.position - 1);
    }
    return { kind: "not", term: this.chain() };
  }

  private chain(): Condition {
    const terms = [this.atom()];
    const gaps: number[] = [];
    for (let near = this.take(NEAR); near !== null; near = this.take(NEAR)) {
      const [, gap = String(DEFAULT_GAP)] = near;
      if (!/^\d{1,9}$/.test(gap)) throw this.malformed("write the most characters between as NEAR/20", near.index);
      gaps.push(Number(gap));
      const negated = this.sees(/-/y);
      terms.push(this.atom());
      if (negated || !terms.slice(-2).every(hasPlace)) {
        throw this.malformed("each side of NEAR is a word, a phrase, a regex, or an OR of those", near.index);
      }
    }
    return gaps.length === 0 ? terms[0] : { kind: "near", terms, gaps };
  }

  private atom(): Condition {
    const { reader } = this;
    if ([OR, AND, NEAR].some((operator) => this.sees(operator))) {
      throw this.malformed("this operator needs a term before it; put it in quotes to search for it");
    }
    if (this.sees(/$|\)/y)) throw this.malformed("a word, a phrase or a regex is needed here");
    const start = reader.position;
    if (reader.take("(")) return this.group(start);
    if (++this.terms > MAX_TERMS) throw patternTooLarge("its number of terms", MAX_TERMS);
    if (reader.take("/")) return this.regex(start);
    if (reader.take("path:")) return this.path(start);
    const text = this.text() as string;
    return this.patternOf(`"${text}`, () => this.readTerm(text, { fixed: true }));
  }

  private group(start: number): Condition {
    if (++this.depth > MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
    const condition = this.alternatives();
    if (!this.reader.take(")"))
      throw this.malformed("this ( is never closed; put it in quotes to search for it", start);
    this.depth--;
    return condition;
  }

  /** A word, or what is between quotes. There, a backslash may protect a quote or a backslash. */
  private text(): string | undefined {
    const { reader } = this;
    const start = reader.position;
    if (!reader.take('"')) return reader.takeMatch(WORD)?.[0];
    let text = "";
    while (!reader.take('"')) {
      if (reader.done) throw this.malformed('this " is never closed', start);
      const [piece, escaped] = reader.takeMatch(/\\(["\\])|[^"\\]+|\\/y) as RegExpExecArray;
      text += escaped ?? piece;
    }
    if (text === "") throw this.malformed("these quotes are empty", start);
    return text;
  }

  private regex(start: number): Condition {
    const { reader } = this;
    const remedy = "put text that starts with / in quotes";
    for (let inClass = false; inClass || reader.peek() !== "/"; ) {
      if (reader.done) throw this.malformed(`this / starts a regex that is never closed; ${remedy}`, start);
      const [piece] = reader.takeMatch(/\\.|./sy) as RegExpExecArray;
      inClass = piece === "[" || (inClass && piece !== "]");
    }
    const source = reader.source.slice(start + 1, reader.position++);
    if (source === "") throw this.malformed(`this regex is empty; ${remedy}`, start);
    const letters = (reader.takeMatch(/[is]*/y) as RegExpExecArray)[0];
    if (reader.takeMatch(/(?=[^\s()"])/y)) throw this.malformed(`only the flags i and s may follow a regex; ${remedy}`);
    const flags = {
      fixed: false,
      ...(letters.includes("i") && { ignoreCase: true as const }),
      ...(letters.includes("s") && { dotAll: true as const }),
    };
    try {
      return this.patternOf(`/${source}/${letters}`, () => this.readTerm(source, flags));
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      const cause = error.message.replace(/^invalid pattern: |, at position \d+\n.*/gs, "");
      throw this.malformed(cause, start + 1 + error.position, error.code);
    }
  }

  private path(start: number): Condition {
    const glob = this.text();
    if (glob === undefined) throw this.malformed("write a glob right after path:, as in path:*.md", start);
    try {
      return { kind: "path", accepts: pathTest(glob) };
    } catch (error) {
      throw error instanceof OptionError ? this.malformed(error.message, start) : error;
    }
  }

  /** Moves past white space, and then past `shape` if it comes next. */
  private take(shape: RegExp): RegExpExecArray | null {
    this.reader.takeMatch(/\s*/y);
    return this.reader.takeMatch(shape);
  }

  /** As `take`, but stays before `shape`. */
  private sees(shape: RegExp): boolean {
    const found = this.take(shape);
    if (found !== null) this.reader.position = found.index;
    return found !== null;
  }

  private malformed(
    cause: string,
    position = this.reader.position,
    code: PatternError["code"] = "PATTERN_SYNTAX",
  ): PatternError {
    const { message } = this.reader.malformed(cause, position);
    return new PatternError(code, message.replace("invalid pattern", "invalid query"), position);
  }
}

/** Whether it holds at some place in a record, and not just for the record as a whole. */
function hasPlace(condition: Condition): boolean {
  return condition.kind === "pattern" || (condition.kind === "or" && condition.terms.every(hasPlace));
}

/** As a line of an ignore file: a glob that matches a folder takes in all that is below it. */
function pathTest(glob: string): (path: string) => boolean {
  const globs = new GlobList([glob.replace(/^\.\//, "/").replace(/^[!#]/, "\\$&")]);
  const folders = new Map([["", false]]);
  const inFolder = (path: string): boolean => {
    const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    const inside = folders.get(folder) ?? (globs.match(folder, true) === true || inFolder(folder));
    folders.set(folder, inside);
    return inside;
  };
  return (path) => {
    const relative = path.replace(/^(?:\.?\/)+/, "");
    return inFolder(relative) || globs.match(relative, false) === true;
  };
}
