import { deepStrictEqual, strictEqual } from "node:assert";
import { test } from "vitest";
import { ByteSet } from "../../byte-set.js";
import { inMemory, onDisk } from "../../testing/stored-parts.js";
import { prose, SMALL_TEXTS, seededRandom } from "../../testing/texts.js";
import type { Cursor } from "../../text-index/text-index.js";
import { SuffixTree, suffixTree } from "../st/suffix-tree.js";
import { CompressedSuffixTree, compressedSuffixTree, ROOT } from "./compressed-suffix-tree.js";

/** A node of the explicit tree, with the compressed tree's node that stands in the same place. */
interface Twin {
  readonly cursor: Cursor;
  readonly parent: Twin | undefined;
  readonly node: number;
}

const EVERY_BYTE = ByteSet.where(() => true);

function lowestCommonAncestor(a: Twin, b: Twin): Twin {
  const ancestors = new Set<Twin>();
  for (let twin: Twin | undefined = a; twin !== undefined; twin = twin.parent) ancestors.add(twin);
  let found = b;
  while (!ancestors.has(found)) found = found.parent as Twin;
  return found;
}

test.each(Object.entries({ ...SMALL_TEXTS, "more prose": prose(6000) }))(
  "cst is the same tree as st: %s",
  (_, text) => {
    const st = new SuffixTree(inMemory(suffixTree.build(text, {})));
    const store = text.length % 2 === 0 ? inMemory : onDisk;
    const cst = new CompressedSuffixTree(store(compressedSuffixTree.build(text, { sampleRate: 4 })));
    const random = seededRandom(text.length);
    const suffixes = new Uint32Array(text.length);
    st.locateRanks(0, text.length, suffixes, 0);

    const twins: Twin[] = [{ cursor: st.root(), parent: undefined, node: ROOT }];
    for (const twin of twins) {
      const { cursor, node } = twin;
      const { start, end, depth } = cursor;
      const position = suffixes[start];
      deepStrictEqual([cst.firstRank(node), cst.endRank(node), cst.stringDepth(node)], [start, end, depth]);
      strictEqual(cst.parent(node), twin.parent?.node);

      const children = new Map<number, number>();
      if (end - start > 1 && position + depth === text.length) {
        children.set(-1, cst.leaf(start));
        twins.push({ cursor: { start, end: start + 1, depth, node: -1 }, parent: twin, node: cst.leaf(start) });
      }
      st.branch(cursor, EVERY_BYTE, (child, byte) => {
        children.set(byte, cst.child(node, byte) as number);
        twins.push({
          cursor: { ...child, depth: st.edgeEnd(child) },
          parent: twin,
          node: children.get(byte) as number,
        });
      });
      deepStrictEqual(cst.children(node), [...children.values()]);
      for (const byte of [0, text[random(text.length)]]) strictEqual(cst.child(node, byte), children.get(byte));

      const link = cst.suffixLink(node);
      if (link === undefined) strictEqual(node, ROOT);
      else if (children.size === 0) strictEqual(link, depth === 1 ? ROOT : cst.leaf(suffixes.indexOf(position + 1)));
      else {
        const target = st.extend(st.root(), text, position + 1, position + depth) as Cursor;
        const found = [cst.firstRank(link), cst.endRank(link), cst.stringDepth(link)];
        deepStrictEqual(found, [target.start, target.end, depth - 1]);
      }
    }
    for (let round = 0; round < 300; round++) {
      const [a, b] = [twins[random(twins.length)], twins[random(twins.length)]];
      strictEqual(cst.lowestCommonAncestor(a.node, b.node), lowestCommonAncestor(a, b).node);
    }
  },
);
