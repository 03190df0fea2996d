import { countDigits, digitPlaces, digitWords, writeDigit } from "../../bits/digit-vector.js";
import { ABSENT, BLOCK_ROWS, BLOCK_SHIFT, ENTRY_WORDS, NODE_WORDS, START_SYMBOL, SYMBOLS } from "./bwt-layout.js";

/** A leaf has a symbol and no children. */
interface CodeNode {
  readonly weight: number;
  readonly symbol: number;
  readonly children: readonly CodeNode[];
}

const UNUSED: CodeNode = { weight: 0, symbol: START_SYMBOL, children: [] };

/** The parts described in bwt-layout.ts. */
export function buildBwt(text: Uint8Array, suffixes: Uint32Array): Record<string, Uint32Array> {
  const writer = new BwtWriter(text);
  const rows = text.length + 1;
  const buffer = new Uint16Array(Math.min(rows, BLOCK_ROWS));
  // The row past the last needs a block too, though it may be an empty one.
  for (let first = 0; first <= rows; first += BLOCK_ROWS) {
    const block = buffer.subarray(0, Math.min(BLOCK_ROWS, rows - first));
    gatherSymbols(text, suffixes, first, block);
    writer.addBlock(block);
  }
  return writer.finish();
}

function gatherSymbols(text: Uint8Array, suffixes: Uint32Array, firstRow: number, block: Uint16Array): void {
  for (let at = 0; at < block.length; at++) {
    const position = firstRow + at === 0 ? text.length : suffixes[firstRow + at - 1];
    block[at] = position === 0 ? START_SYMBOL : text[position - 1];
  }
}

function countSymbols(symbols: Uint8Array | Uint16Array): Uint32Array {
  const counts = new Uint32Array(SYMBOLS);
  for (let at = 0; at < symbols.length; at++) counts[symbols[at]]++;
  return counts;
}

/** The root of a base-4 Huffman tree. It is never a leaf. */
function huffmanTree(counts: Uint32Array): CodeNode {
  const queue: CodeNode[] = [];
  counts.forEach((weight, symbol) => {
    if (weight > 0) queue.push({ weight, symbol, children: [] });
  });
  // Unused digits go to the deepest node, where they waste least.
  while (queue.length < 4 || queue.length % 3 !== 1) queue.push(UNUSED);
  while (queue.length > 1) {
    const children = queue.sort((a, b) => b.weight - a.weight).splice(-4);
    queue.push({ weight: children.reduce((sum, { weight }) => sum + weight, 0), symbol: -1, children });
  }
  return queue[0];
}

class BwtWriter {
  private readonly alphabet: number[] = [];
  /** Per symbol, the row that LF maps its next occurrence to. */
  private readonly nextRows = new Uint32Array(SYMBOLS);
  private readonly nodes: number[] = [];
  private readonly roots: number[] = [];
  private readonly symbols: number[] = [];
  private readonly digits: Uint32Array;
  private places = 0;

  constructor(text: Uint8Array) {
    const counts = countSymbols(text);
    for (let byte = 0, row = 1; byte < 256; row += counts[byte++]) {
      this.nextRows[byte] = row;
      if (counts[byte] > 0) this.alphabet.push(byte);
    }
    // Huffman's code does no worse than four digits a byte, and a node pads at most a unit. Untouched pages are free.
    const mostNodes = ((text.length >> BLOCK_SHIFT) + 2) * (Math.ceil(this.alphabet.length / 3) + 2);
    this.digits = new Uint32Array(digitWords(digitPlaces(4 * text.length) + mostNodes * digitPlaces(0)));
  }

  addBlock(block: Uint16Array): void {
    const counts = countSymbols(block);
    const codes = new Int32Array(SYMBOLS).fill(ABSENT);
    const firstEntry = this.nodes.length;
    const order = [{ node: huffmanTree(counts), start: this.places, code: 0, level: 0 }];
    this.roots.push(this.places, firstEntry);
    this.places += digitPlaces(block.length);
    /** Per node of this block and digit: the child's number within the block, or 0 for a leaf. */
    const children: number[] = [];
    for (const { node, code, level } of order) {
      node.children.forEach((child, digit) => {
        const childCode = code | (digit << (2 * level));
        children.push(child.symbol < 0 ? order.length : 0);
        if (child.symbol < 0) {
          this.nodes.push(this.places, firstEntry + order.length * NODE_WORDS);
          order.push({ node: child, start: this.places, code: childCode, level: level + 1 });
          this.places += digitPlaces(child.weight);
        } else {
          this.nodes.push(this.nextRows[child.symbol], ~child.symbol);
          if (child !== UNUSED) codes[child.symbol] = childCode;
        }
      });
    }
    const nextPlaces = Int32Array.from(order, ({ start }) => start);
    writeCodes(block, codes, Uint8Array.from(children), nextPlaces, this.digits);
    for (const { node, start } of order) countDigits(this.digits, start, node.weight);
    for (const byte of this.alphabet) {
      this.symbols.push(this.nextRows[byte], codes[byte]);
      this.nextRows[byte] += counts[byte];
    }
  }

  finish(): Record<string, Uint32Array> {
    const columns = new Uint32Array(256).fill(ABSENT);
    this.alphabet.forEach((byte, column) => {
      columns[byte] = column * ENTRY_WORDS;
      this.symbols.push(this.nextRows[byte], ABSENT);
    });
    return {
      digits: this.digits.subarray(0, digitWords(this.places)),
      nodes: new Uint32Array(this.nodes),
      roots: new Uint32Array(this.roots),
      columns,
      symbols: new Uint32Array(this.symbols),
    };
  }
}

function writeCodes(
  block: Uint16Array,
  codes: Int32Array,
  children: Uint8Array,
  nextPlaces: Int32Array,
  digits: Uint32Array,
): void {
  for (let at = 0; at < block.length; at++) {
    let code = codes[block[at]];
    let node = 0;
    do {
      writeDigit(digits, nextPlaces[node]++, code & 3);
      node = children[4 * node + (code & 3)];
      code >>= 2;
    } while (node !== 0);
  }
}
