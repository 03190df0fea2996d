import type { Syntax } from "./syntax-tree.js";

/** `syntax` with each text, class and assertion replaced. */
export function mapLeaves(syntax: Syntax, replace: (leaf: Syntax) => Syntax): Syntax {
  switch (syntax.kind) {
    case "concat":
      return { kind: "concat", items: syntax.items.map((item) => mapLeaves(item, replace)) };
    case "union":
      return { kind: "union", options: syntax.options.map((option) => mapLeaves(option, replace)) };
    case "repeat":
      return { ...syntax, body: mapLeaves(syntax.body, replace) };
    default:
      return replace(syntax);
  }
}
