/** A pattern over the bytes of UTF-8. Executors work on this tree; build it only with the functions here. */
import { ByteSet } from "../../ds-lib/byte-set.js";
import type { Assertion } from "../syntax/syntax-tree.js";

interface Measures {
  /** Bounds on a match, in bytes. */
  readonly minLength: number;
  readonly maxLength: number;
  /** About how many automaton states it compiles to. */
  readonly size: number;
}

export type Node = Measures &
  (
    | { readonly kind: "byte"; readonly set: ByteSet }
    | { readonly kind: "assert"; readonly assertion: Assertion }
    /** No item is a concat. With no items, the empty string. */
    | { readonly kind: "concat"; readonly items: readonly Node[] }
    /** Earlier options are preferred. With no options, nothing matches. */
    | { readonly kind: "union"; readonly options: readonly Node[] }
    | {
        readonly kind: "repeat";
        readonly body: Node;
        readonly min: number;
        readonly max: number;
        readonly greedy: boolean;
      }
    /** One character from a class with many multi-byte members. `body` spells them out; `bytes` is all they use. */
    | { readonly kind: "wide"; readonly body: Node; readonly bytes: ByteSet }
  );

export const EMPTY: Node = { kind: "concat", minLength: 0, maxLength: 0, size: 0, items: [] };
export const NOTHING: Node = { kind: "union", minLength: Infinity, maxLength: 0, size: 0, options: [] };

export function byte(set: ByteSet): Node {
  return set.size === 0 ? NOTHING : { kind: "byte", minLength: 1, maxLength: 1, size: 1, set };
}

export function assert(assertion: Assertion): Node {
  return { kind: "assert", minLength: 0, maxLength: 0, size: 1, assertion };
}

export function concat(parts: readonly Node[]): Node {
  const items: Node[] = [];
  let minLength = 0;
  let maxLength = 0;
  let size = 0;
  for (const part of parts) {
    if (part === NOTHING) return NOTHING;
    if (part.kind === "concat") for (const item of part.items) items.push(item);
    else items.push(part);
    minLength += part.minLength;
    maxLength += part.maxLength;
    size += part.size;
  }
  if (items.length < 2) return items[0] ?? EMPTY;
  return { kind: "concat", minLength, maxLength, size, items };
}

export function union(parts: readonly Node[]): Node {
  const options: Node[] = [];
  let minLength = Infinity;
  let maxLength = 0;
  let size = 0;
  for (const part of parts) {
    for (const option of part.kind === "union" ? part.options : [part]) {
      const previous = options.length > 0 ? options[options.length - 1] : NOTHING;
      if (option.kind === "byte" && previous.kind === "byte")
        options[options.length - 1] = byte(previous.set.union(option.set));
      else options.push(option);
    }
    minLength = Math.min(minLength, part.minLength);
    maxLength = Math.max(maxLength, part.maxLength);
    size += part.size + 1;
  }
  if (options.length < 2) return options[0] ?? NOTHING;
  return { kind: "union", minLength, maxLength, size, options };
}

export function repeat(body: Node, min: number, max: number, greedy: boolean): Node {
  if (body === NOTHING) return min === 0 ? EMPTY : NOTHING;
  if (max === 0) return EMPTY;
  // An optional round never matches the empty string, and required ones would all test the same place.
  if (body.maxLength === 0) return min === 0 ? EMPTY : body;
  if (min === 1 && max === 1) return body;
  const size = (body.size + 1) * (max === Infinity ? min + 1 : max);
  return {
    kind: "repeat",
    minLength: body.minLength * min,
    maxLength: body.maxLength * max,
    size,
    body,
    min,
    max,
    greedy,
  };
}

export function wide(body: Node, bytes: ByteSet): Node {
  return { kind: "wide", minLength: body.minLength, maxLength: body.maxLength, size: body.size, body, bytes };
}

const NO_BYTES = ByteSet.fromSorted([]);

/** The bytes that a non-empty match can start with, taking every assertion to hold. */
export function firstBytes(node: Node): ByteSet {
  switch (node.kind) {
    case "byte":
      return node.set;
    case "assert":
      return NO_BYTES;
    case "repeat":
    case "wide":
      return firstBytes(node.body);
    case "union":
      return node.options.reduce((set, option) => set.union(firstBytes(option)), NO_BYTES);
    case "concat": {
      let set = NO_BYTES;
      for (const item of node.items) {
        set = set.union(firstBytes(item));
        if (item.minLength > 0) break;
      }
      return set;
    }
  }
}

/** The bytes that a match can hold. */
export function usedBytes(node: Node): ByteSet {
  switch (node.kind) {
    case "byte":
      return node.set;
    case "assert":
      return NO_BYTES;
    case "wide":
      return node.bytes;
    case "repeat":
      return usedBytes(node.body);
    default:
      return (node.kind === "union" ? node.options : node.items).reduce(
        (set, each) => set.union(usedBytes(each)),
        NO_BYTES,
      );
  }
}

/** The one-byte members of a class that `node` opens with and repeats without bound, as in `\w+`. */
export function leadingRun(node: Node): ByteSet {
  const first = node.kind === "concat" && node.items.length > 0 ? node.items[0] : node;
  if (first.kind !== "repeat" || first.max !== Infinity) return NO_BYTES;
  const { body } = first;
  const narrow = body.kind === "wide" && body.body.kind === "union" ? body.body.options[0] : body;
  return narrow.kind === "byte" ? narrow.set : NO_BYTES;
}
