import type { Syntax } from "./syntax-tree.js";

const NO_CHILDREN: readonly Syntax[] = [];

export function childrenOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "concat") return syntax.items;
  if (syntax.kind === "union") return syntax.options;
  return "body" in syntax ? [syntax.body] : NO_CHILDREN;
}

/** `syntax` with each of its own children replaced. A leaf stays as it is. */
export function mapChildren(syntax: Syntax, replace: (child: Syntax) => Syntax): Syntax {
  if (syntax.kind === "concat") return { kind: "concat", items: syntax.items.map((item) => replace(item)) };
  if (syntax.kind === "union") return { kind: "union", options: syntax.options.map((option) => replace(option)) };
  return "body" in syntax ? { ...syntax, body: replace(syntax.body) } : syntax;
}

/** `syntax` with each text, class, assertion and other leaf replaced, inside lookaround too. */
export function mapLeaves(syntax: Syntax, replace: (leaf: Syntax) => Syntax): Syntax {
  const inner = syntax.kind === "concat" || syntax.kind === "union" || "body" in syntax;
  return inner ? mapChildren(syntax, (child) => mapLeaves(child, replace)) : replace(syntax);
}

/** Whether `syntax`, or anything inside it, passes `test`. */
export function someNode(syntax: Syntax, test: (node: Syntax) => boolean): boolean {
  return test(syntax) || childrenOf(syntax).some((child) => someNode(child, test));
}

/** `syntax` and all inside it that are of this kind, in the order in which they were written. */
export function nodesOf<Kind extends Syntax["kind"]>(syntax: Syntax, kind: Kind): Extract<Syntax, { kind: Kind }>[] {
  const found: Syntax[] = [];
  someNode(syntax, (node) => node.kind === kind && found.push(node) < 0);
  return found as Extract<Syntax, { kind: Kind }>[];
}
