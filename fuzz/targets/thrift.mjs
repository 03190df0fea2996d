// Streams of Thrift messages: cut into messages the same way however they arrive, and then read as each call.
import { deepStrictEqual } from "node:assert";
import { PullstarError } from "../../dist/ds-lib/errors.js";
import { AGGREGATOR_CALLS } from "../../dist/service/wire/calls.js";
import { MessageSplitter } from "../../dist/service/wire/message-splitter.js";
import { readHeader } from "../../dist/service/wire/messages.js";
import { Reader, Type } from "../../dist/service/wire/protocol.js";
import { SHARD_CALLS } from "../../dist/service/wire/shard-calls.js";
import { chunksOf } from "../dice.mjs";

const MAX_MESSAGE_BYTES = 1 << 20;
const WIDTHS = { [Type.BOOL]: 1, [Type.I16]: 2, [Type.I32]: 4, [Type.I64]: 8, [Type.DOUBLE]: 8 };
const FLAT = [...Object.keys(WIDTHS).map(Number), Type.STRING, Type.STRING];
const NESTED = [...FLAT, Type.STRUCT, Type.STRUCT, Type.LIST, Type.SET, Type.MAP];
const SIGNS = [
  "\0",
  "\x0c\0\x01",
  "\x0f\0\0\0\x01",
  "\x7f\xff\xff\xff",
  "\xff\xff\xff\xff",
  "\x80\x01",
  "GET / HTTP/1.1\r\n",
];

const byte = String.fromCharCode;
const small = (number, width) => "\0".repeat(width - 1) + byte(number);

function encoded(dice, type, depth) {
  if (type in WIDTHS) return dice.oneIn(4) ? "\xff".repeat(WIDTHS[type]) : small(dice.below(4), WIDTHS[type]);
  if (type === Type.STRING) return dice.pick([small(0, 4), `${small(2, 4)}a+`, `${small(1, 4)}\xff`]);
  const inner = () => dice.pick(depth > 0 ? NESTED : FLAT);
  if (type === Type.STRUCT) {
    const fields = dice
      .some(4, inner)
      .map((each, at) => byte(each) + small(at + 1, 2) + encoded(dice, each, depth - 1));
    return `${fields.join("")}\0`;
  }
  const types = type === Type.MAP ? [inner(), inner()] : [inner()];
  const items = dice.some(3, () => types.map((each) => encoded(dice, each, depth - 1)).join(""));
  return byte(...types) + small(items.length, 4) + items.join("");
}

function messageOf(dice) {
  const name = `${small(4, 4)}name`;
  return (dice.oneIn(4) ? `${name}\x01` : `\x80\x01\0\x01${name}`) + small(7, 4) + encoded(dice, Type.STRUCT, 2);
}

/** The messages, then the code of the error that ends the stream, if one does. */
function split(bytes, size) {
  const splitter = new MessageSplitter(MAX_MESSAGE_BYTES);
  const found = [];
  const fault = codeOf(() => {
    for (const chunk of chunksOf(bytes, size)) {
      splitter.push(chunk);
      for (let message = splitter.next(); message !== undefined; message = splitter.next()) found.push(message);
    }
  });
  return { found, fault };
}

function codeOf(attempt) {
  try {
    return void attempt();
  } catch (error) {
    if (error instanceof PullstarError) return error.code;
    throw error;
  }
}

export const thrift = {
  make: (dice) => ({
    bytes: dice.spoiled(dice.some(2, () => messageOf(dice)).join(""), SIGNS),
    size: 1 + dice.below(20),
  }),
  run({ bytes, size }) {
    const whole = split(bytes, bytes.length + 1);
    deepStrictEqual(split(bytes, size), whole);
    for (const message of whole.found) {
      for (const call of Object.values({ ...AGGREGATOR_CALLS, ...SHARD_CALLS })) {
        const reader = new Reader(message);
        codeOf(() => readHeader(reader) && call.arguments.read(reader));
      }
    }
  },
};
