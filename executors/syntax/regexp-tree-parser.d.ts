/** regexp-tree's parser alone, which loads in a quarter of the whole package's time. */
declare module "regexp-tree/dist/parser/index.js" {
  import type { AstRegExp } from "regexp-tree/ast";

  const parser: { parse(source: string): AstRegExp };
  export default parser;
}
