/** Thrift's types as typed readers and writers. `calls.ts` spells the IDL with them, so no compiler is needed. */
import { OptionError } from "../../ds-lib/errors.js";
import { ServiceError } from "../errors.js";
import { type Reader, Type, type Writer } from "./protocol.js";
import type { StringList } from "./string-list.js";

export interface Codec<T> {
  /** As the IDL writes it. */
  readonly name: string;
  readonly type: number;
  readonly optional?: true;
  /** Of a struct, in the order of their ids, which count from 1; of a list; of an enum, from 0. */
  readonly fields?: Fields;
  readonly item?: Codec<unknown>;
  readonly values?: readonly string[];
  read(reader: Reader): T;
  write(writer: Writer, value: T): void;
}

export type Fields = Readonly<Record<string, Codec<unknown>>>;
export type ValueOf<C> = C extends Codec<infer T> ? T : never;
export type StructOf<F extends Fields> = {
  readonly [Name in keyof F as F[Name] extends { optional: true } ? never : Name]: ValueOf<F[Name]>;
} & { readonly [Name in keyof F as F[Name] extends { optional: true } ? Name : never]?: ValueOf<F[Name]> };

function codec<T>(name: string, type: number, read: Codec<T>["read"], write: Codec<T>["write"]): Codec<T> {
  return { name, type, read, write };
}

export const bool = codec<boolean>(
  "bool",
  Type.BOOL,
  (from) => from.readBool(),
  (to, value) => to.writeBool(value),
);
export const i32 = codec<number>(
  "i32",
  Type.I32,
  (from) => from.readI32(),
  (to, value) => to.writeI32(value),
);
export const i64 = codec<number>(
  "i64",
  Type.I64,
  (from) => from.readNumber(),
  (to, value) => to.writeI64(value),
);
export const string = codec<string>(
  "string",
  Type.STRING,
  (from) => from.readString(),
  (to, value) => to.writeString(value),
);
export const binary = codec<Buffer>(
  "binary",
  Type.STRING,
  (from) => from.readBinary(),
  (to, value) => to.writeBinary(value),
);

export function optional<T>(inner: Codec<T>): Codec<T> & { optional: true } {
  return { ...inner, optional: true };
}

/** A list and a set look the same on the wire. */
export function numbers(kind: "list" | "set"): Codec<Float64Array> {
  return codec(
    `${kind}<i64>`,
    kind === "list" ? Type.LIST : Type.SET,
    (reader) => reader.readNumbers(readListLength(reader, i64)),
    (writer, values) => {
      writer.writeListBegin(Type.I64, values.length);
      writer.writeNumbers(values);
    },
  );
}

export const strings = codec<StringList>(
  "list<string>",
  Type.LIST,
  (reader) => reader.readStrings(readListLength(reader, string)),
  (writer, values) => {
    writer.writeListBegin(Type.STRING, values.length);
    writer.writeBytes(values.bytes);
  },
);

export function list<T>(item: Codec<T>): Codec<readonly T[]> {
  return {
    name: `list<${item.name}>`,
    type: Type.LIST,
    item,
    read(reader) {
      const values: T[] = [];
      for (let left = readListLength(reader, item); left > 0; left--) values.push(item.read(reader));
      return values;
    },
    write(writer, values) {
      writer.writeListBegin(item.type, values.length);
      for (const value of values) item.write(writer, value);
    },
  };
}

function readListLength(reader: Reader, item: Codec<unknown>): number {
  const { etype, size } = reader.readListBegin();
  if (etype !== item.type) throw new ServiceError("PROTOCOL", `expected a list of ${item.name}`);
  return size;
}

export function enumeration<const T extends string>(name: string, values: readonly T[]): Codec<T> {
  const refuse = (given: unknown): never => {
    const choices = values.map((value, number) => `${number} (${value})`).join(", ");
    const fault = `unknown ${name.toLowerCase()} ${JSON.stringify(given)}`;
    throw new OptionError("INVALID_OPTION", `${fault}; the choices are ${choices}`);
  };
  const read = (reader: Reader): T => {
    const number = reader.readI32();
    return values[number] ?? refuse(number);
  };
  const write = (writer: Writer, value: T): void =>
    writer.writeI32(values.includes(value) ? values.indexOf(value) : refuse(value));
  return { ...codec(name, Type.I32, read, write), values };
}

/** Unknown fields are skipped, as Thrift prescribes, so that a struct can grow. */
export function struct<const F extends Fields>(name: string, fields: F): Codec<StructOf<F>> {
  const keys = Object.keys(fields);
  const codecs = Object.values(fields);
  const required = keys.filter((key) => !fields[key].optional);
  const read = (reader: Reader): StructOf<F> => {
    const value: Record<string, unknown> = {};
    for (let type = reader.readByte(); type !== Type.STOP; type = reader.readByte()) {
      const at = reader.readI16() - 1;
      if (codecs[at]?.type === type) value[keys[at]] = codecs[at].read(reader);
      else reader.skip(type);
    }
    const missing = required.find((key) => value[key] === undefined);
    if (missing !== undefined) throw new OptionError("INVALID_OPTION", `${name} lacks its ${missing}`);
    return value as StructOf<F>;
  };
  const write = (writer: Writer, value: StructOf<F>): void => {
    for (let at = 0; at < keys.length; at++) {
      const content = (value as Record<string, unknown>)[keys[at]];
      if (content === undefined) continue;
      writer.writeFieldBegin(keys[at], codecs[at].type, at + 1);
      codecs[at].write(writer, content);
    }
    writer.writeFieldStop();
  };
  return { ...codec(name, Type.STRUCT, read, write), fields };
}
