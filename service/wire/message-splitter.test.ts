import fc from "fast-check";
import thrift from "thrift";
import { expect, test } from "vitest";
import { numbers, string, struct } from "./codecs.js";
import { MessageSplitter } from "./message-splitter.js";
import { Reader, Type, Writer } from "./protocol.js";

/** A message as the thrift package's own classes write it. */
function stock(write, strict = true) {
  let message: Buffer;
  const transport = new thrift.TBufferedTransport(undefined, (bytes) => {
    message = bytes;
  });
  const protocol = new thrift.TBinaryProtocol(transport, false, strict);
  protocol.writeMessageBegin("name", 1, 7);
  write(protocol);
  transport.flush();
  return message;
}

/** Values of every Thrift type, as [type, how to write it]. */
const { anyStruct } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      [Type.BOOL, (to) => to.writeBool(true)],
      [Type.I16, (to) => to.writeI16(-2)],
      [Type.I64, (to) => to.writeI64(2 ** 40)],
      [Type.DOUBLE, (to) => to.writeDouble(0.5)],
    ),
    fc.string().map((text) => [Type.STRING, (to) => to.writeString(text)]),
    tie("anyStruct"),
    fc.tuple(tie("value"), fc.nat(3)).map(([[type, write], size]) => [
      Type.SET,
      (to) => {
        to.writeSetBegin(type, size);
        for (let at = 0; at < size; at++) write(to);
      },
    ]),
    fc.tuple(tie("value"), tie("value"), fc.nat(3)).map(([key, value, size]) => [
      Type.MAP,
      (to) => {
        to.writeMapBegin(key[0], value[0], size);
        for (let at = 0; at < 2 * size; at++) [key, value][at % 2][1](to);
      },
    ]),
  ),
  anyStruct: fc.array(tie("value"), { maxLength: 3 }).map((fields) => [
    Type.STRUCT,
    (to) => {
      for (const [at, [type, write]] of fields.entries()) {
        to.writeFieldBegin("", type, at + 1);
        write(to);
      }
      to.writeFieldStop();
    },
  ]),
}));

test("messages come out whole, however the stream is cut", () => {
  const messages = fc.array(
    fc.tuple(anyStruct, fc.boolean()).map(([[, write], strict]) => stock(write, strict)),
    { maxLength: 3 },
  );
  const property = fc.property(messages, fc.integer({ min: 1, max: 60 }), (sent, step) => {
    const stream = Buffer.concat(sent);
    const splitter = new MessageSplitter(Infinity);
    const received = [];
    for (let at = 0; at < stream.length; at += step) {
      splitter.push(Buffer.from(stream.subarray(at, at + step)));
      for (let message = splitter.next(); message; message = splitter.next()) received.push(message);
    }
    expect(received.map((message) => message.toString("hex"))).toEqual(sent.map((message) => message.toString("hex")));
    expect(splitter.isMidMessage).toBe(false);
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

test("numbers and strings are written as the thrift package writes them, exactly past 4 GiB", () => {
  const codec = struct("Sample", { text: string, offsets: numbers("set") });
  const value = { text: "é😀".repeat(300), offsets: Float64Array.of(0, -1, 2 ** 31, 2 ** 32 + 5, 2 ** 53 - 1) };
  const expected = stock((to) => {
    to.writeFieldBegin("", Type.STRING, 1);
    to.writeString(value.text);
    to.writeFieldBegin("", Type.SET, 2);
    to.writeSetBegin(Type.I64, value.offsets.length);
    for (const offset of value.offsets) to.writeI64(offset);
    to.writeFieldStop();
  });
  const writer = new Writer();
  writer.writeMessageBegin("name", 1, 7);
  codec.write(writer, value);
  expect(Buffer.concat(writer.finish())).toEqual(expected);
  const reader = new Reader(expected);
  reader.readMessageBegin();
  expect(codec.read(reader)).toEqual(value);
});
