/// <reference types="regexp-tree" />
import type { AstRegExp } from "regexp-tree/ast";
import packages from "./late-packages.cjs";

/** Each name with its alias or aliases. */
export type Aliases = Readonly<Record<string, string | readonly string[]>>;

/** regexp-tree's parser and its tables of Unicode's names. Loading them takes milliseconds that most patterns do not need. */
export const regexpTree = packages as {
  parser(): { parse(source: string): AstRegExp };
  names(): Record<
    "BINARY_PROP_NAMES_TO_ALIASES" | "GENERAL_CATEGORY_VALUE_TO_ALIASES" | "SCRIPT_VALUE_TO_ALIASES",
    Aliases
  >;
};
