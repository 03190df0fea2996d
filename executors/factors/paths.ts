/** Writes a pattern out as the ways in which it can begin: unions are pulled up, and repeats unrolled. */
import { ByteSet } from "../../ds-lib/byte-set.js";
import { firstBytes, type Node } from "../lowering/byte-tree.js";
import type { Assertion } from "../syntax/syntax-tree.js";

type Step = ByteSet | Assertion;

/**
 * Every match of a node begins with the steps of one of its paths. Paths come in the order in which V8 would try them.
 */
export interface Path {
  readonly steps: Step[];
  /** Whether the steps reach the node's end, so that what follows the node may be appended. */
  complete: boolean;
  /** Whether the steps admit nothing that the node does not. */
  exact: boolean;
}

/** A union may have any number of options, but a product of two is given up beyond this. */
const MAX_PRODUCT = 64;
/** Longer paths select no better, and every segment boundary costs a check per step. */
export const MAX_STEPS = 256;
/** Rounds of an open-ended repeat that a deep expansion writes out, and the widest counted one that it does whole. */
const DEEP_ROUNDS = 3;
const DEEP_SPREAD = 8;

const ASCII = ByteSet.where((byte) => byte < 0x80);
const BEYOND_ASCII = ByteSet.where((byte) => byte >= 0x80);

function path(steps: Step[], complete: boolean): Path {
  return { steps, complete, exact: true };
}

/** Whether a shallow expansion stops within `node`, because the place of what follows varies too much. */
export function isGap(node: Node): boolean {
  switch (node.kind) {
    case "wide":
      return true;
    case "repeat":
      return node.max - node.min > 1 || node.body.minLength === 0 || node.maxLength > MAX_STEPS || isGap(node.body);
    case "concat":
      return node.items.some(isGap);
    case "union":
      return node.options.some(isGap);
    default:
      return false;
  }
}

/** The paths of `items[from]` and all after it. A `deep` expansion also goes into gaps. */
export function expandItems(items: readonly Node[], from: number, deep: boolean): Path[] {
  let paths = [path([], true)];
  for (let at = from; at < items.length && isGrowing(paths); at++) paths = append(paths, items[at], deep);
  return paths;
}

function isGrowing(paths: readonly Path[]): boolean {
  return paths.some(({ complete }) => complete);
}

function append(paths: Path[], node: Node, deep: boolean): Path[] {
  if (node.kind !== "byte") return product(paths, expand(node, deep));
  for (const each of paths) {
    if (each.steps.length >= MAX_STEPS) each.complete = false;
    if (each.complete) each.steps.push(node.set);
  }
  return paths;
}

function expand(node: Node, deep: boolean): Path[] {
  switch (node.kind) {
    case "byte":
      return [path([node.set], true)];
    case "assert":
      return [path([node.assertion], true)];
    case "concat":
      return expandItems(node.items, 0, deep);
    case "union":
      return node.options.flatMap((option) => expand(option, deep));
    case "repeat":
      return expandRepeat(node, deep);
    case "wide": {
      const first = firstBytes(node);
      if (!deep) return [path([first], false)];
      const ascii = first.intersect(ASCII);
      return [...(ascii.size > 0 ? [path([ascii], true)] : []), path([first.intersect(BEYOND_ASCII)], false)];
    }
  }
}

function expandRepeat({ body, min, max, greedy }: Node & { kind: "repeat" }, deep: boolean): Path[] {
  // However many bytes its characters take, each is one of these.
  if (body.kind === "wide" && !deep) return [path(filled(body.bytes, min), false)];
  let paths = [path([], true)];
  for (let round = 0; round < min && isGrowing(paths); round++) {
    paths = round < MAX_STEPS ? append(paths, body, deep) : product(paths, [path([], false)]);
  }
  const spread = max - min;
  if (spread === 0 || !isGrowing(paths)) return paths;

  let rounds = 0;
  if (body.minLength > 0) rounds = spread <= (deep ? DEEP_SPREAD : 1) ? spread : deep ? DEEP_ROUNDS : 0;
  const once = rounds > 0 ? expand(body, deep) : [];
  let optional = [path([], rounds === spread)];
  for (let round = 0; round < rounds; round++) {
    const more = product(
      once.map(({ steps, complete, exact }) => ({ steps: [...steps], complete, exact })),
      optional,
    );
    optional = greedy ? [...more, path([], true)] : [path([], true), ...more];
  }
  return product(paths, optional);
}

function filled(set: ByteSet, count: number): ByteSet[] {
  return Array.from({ length: Math.min(count, MAX_STEPS) }, () => set);
}

/** Each complete path of `heads`, which are used up, followed by each of `tails`. */
function product(heads: Path[], tails: readonly Path[]): Path[] {
  const growing = heads.filter(({ complete }) => complete).length;
  const tooMany = heads.length > 1 && tails.length > 1 && heads.length + growing * (tails.length - 1) > MAX_PRODUCT;
  const chosen = tooMany ? [overlay(tails)] : tails;
  const paths: Path[] = [];
  for (const head of heads) {
    if (!head.complete) {
      paths.push(head);
      continue;
    }
    for (const tail of chosen) {
      const steps = head.steps.concat(tail.steps);
      const complete = tail.complete && steps.length <= MAX_STEPS;
      if (steps.length > MAX_STEPS) steps.length = MAX_STEPS;
      paths.push({ steps, complete, exact: head.exact && tail.exact });
    }
  }
  return paths;
}

/** One path that admits what any of `paths` does. */
function overlay(paths: readonly Path[]): Path {
  const rows = paths.map(({ steps }) => steps.filter((step) => typeof step !== "string"));
  const steps = overlaySets(rows);
  return {
    steps,
    complete: paths.every(({ complete }, at) => complete && rows[at].length === steps.length),
    exact: false,
  };
}

/** The union of the sets in each column, as far as every row reaches. */
function overlaySets(rows: readonly (readonly ByteSet[])[]): ByteSet[] {
  const length = rows.reduce((least, row) => Math.min(least, row.length), MAX_STEPS);
  return rows[0].slice(0, length).map((first, column) => rows.reduce((set, row) => set.union(row[column]), first));
}

/** Sets that the last bytes of every match of `node` are in. */
export function lastSets(node: Node): ByteSet[] {
  if (node.kind === "byte") return [node.set];
  if (node.kind === "wide") return [node.bytes];
  if (node.kind !== "repeat" || node.min === 0) return [];
  const { body } = node;
  return body.kind === "byte" || body.kind === "wide" ? filled(lastSets(body)[0], node.min) : lastSets(body);
}
