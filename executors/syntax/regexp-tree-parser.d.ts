/** regexp-tree's parser alone, which loads in a quarter of the whole package's time. */
declare module "regexp-tree/dist/parser/index.js" {
  import type { AstRegExp } from "regexp-tree/ast";

  const parser: { parse(source: string): AstRegExp };
  export default parser;
}

/** Its tables of Unicode's names, each to its alias or aliases. */
declare module "regexp-tree/dist/parser/unicode/parser-unicode-properties.js" {
  type Aliases = Readonly<Record<string, string | readonly string[]>>;

  const tables: {
    readonly BINARY_PROP_NAMES_TO_ALIASES: Aliases;
    readonly GENERAL_CATEGORY_VALUE_TO_ALIASES: Aliases;
    readonly SCRIPT_VALUE_TO_ALIASES: Aliases;
  };
  export default tables;
}
