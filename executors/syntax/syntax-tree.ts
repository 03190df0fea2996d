import type { CharSet } from "./char-set.js";

export type Assertion =
  | "line-start"
  | "line-end"
  | "text-start"
  | "text-end"
  | "word-boundary"
  | "not-word-boundary"
  | "word-start"
  | "word-end"
  // The two sides of a whole word, as for grep -w. Unlike the others, they know letters beyond ASCII.
  | "not-after-letter"
  | "not-before-letter";

/** A pattern over code points. Groups are gone, and flags have been applied. */
export type Syntax =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "chars"; readonly set: CharSet }
  | { readonly kind: "assert"; readonly assertion: Assertion }
  | { readonly kind: "concat"; readonly items: readonly Syntax[] }
  /** Earlier options are preferred. */
  | { readonly kind: "union"; readonly options: readonly Syntax[] }
  | {
      readonly kind: "repeat";
      readonly body: Syntax;
      readonly min: number;
      readonly max: number;
      readonly greedy: boolean;
    };

export interface SyntaxFlags {
  readonly ignoreCase: boolean;
  readonly dotAll: boolean;
  readonly multiline: boolean;
}
