/** Just enough of WebAssembly's binary format for one function over 32-bit integers, with named branch targets. */

export type Label = object | string;

export type Code =
  | number
  | readonly Code[]
  | { readonly opens: number; readonly label?: Label; readonly body: Code }
  | { readonly branches: number; readonly targets: readonly Label[] };

const END = 0x0b;
const I32 = 0x7f;
const NO_RESULT = 0x40;
const BRANCH_TABLE = 0x0e;

/** LEB128. */
function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

const binary =
  (opcode: number) =>
  (left: Code, right: Code): Code => [left, right, opcode];

export const int = (value: number): Code => [0x41, signed(value)];
export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const loadByte = (address: Code, offset = 0): Code => [address, 0x2d, 0, unsigned(offset)];
export const load = (address: Code, offset = 0): Code => [address, 0x28, 2, unsigned(offset)];
export const store = (address: Code, value: Code, offset = 0): Code => [address, value, 0x36, 2, unsigned(offset)];
export const not = (value: Code): Code => [value, 0x45];
export const equal = binary(0x46);
export const unequal = binary(0x47);
export const less = binary(0x48);
export const add = binary(0x6a);
export const subtract = binary(0x6b);
export const and = binary(0x71);
export const or = binary(0x72);
export const select = (condition: Code, then: Code, otherwise: Code): Code => [then, otherwise, condition, 0x1b];
export const increase = (local: number, step: number): Code => set(local, add(get(local), int(step)));
export const lowestBit = (value: Code): Code => [value, 0x68];
export const leadingZeros = (value: Code): Code => [value, 0x67];
export const xor = binary(0x73);

const VECTOR = 0xfd;
export const loadVector = (address: Code, offset = 0): Code => [address, VECTOR, 0, 0, unsigned(offset)];
export const swizzle = (table: Code, indexes: Code): Code => [table, indexes, VECTOR, 0x0e];
export const splat = (byte: Code): Code => [byte, VECTOR, 0x0f];
export const andVectors = (left: Code, right: Code): Code => [left, right, VECTOR, 0x4e];
/** Of lanes of 16 bits. */
export const shiftLanesRight = (vector: Code, bits: number): Code => [vector, int(bits), VECTOR, unsigned(0x8d)];
/** A bit for each of the 16 bytes that is the same in both. */
export const equalBytes = (left: Code, right: Code): Code => [left, right, VECTOR, 0x23, VECTOR, 0x64];

/** Calls the one imported function. */
export const callHost = (...args: Code[]): Code => [args, 0x10, 0];

/** A jump to a block goes to its end, and one to a loop to its start. */
export const block = (label: Label, ...body: Code[]): Code => ({ opens: 0x02, label, body });
export const loop = (label: Label, ...body: Code[]): Code => ({ opens: 0x03, label, body });
export const when = (condition: Code, ...body: Code[]): Code => [condition, { opens: 0x04, body }];
export const jump = (target: Label): Code => ({ branches: 0x0c, targets: [target] });
export const jumpIf = (condition: Code, target: Label): Code => [condition, { branches: 0x0d, targets: [target] }];
export const jumpBy = (number: Code, targets: readonly Label[]): Code => [number, { branches: BRANCH_TABLE, targets }];

function encode(code: Code, open: (Label | undefined)[], bytes: number[]): void {
  if (typeof code === "number") bytes.push(code);
  else if ("opens" in code) {
    bytes.push(code.opens, NO_RESULT);
    open.push(code.label);
    encode(code.body, open, bytes);
    open.pop();
    bytes.push(END);
  } else if ("branches" in code) {
    bytes.push(code.branches);
    if (code.branches === BRANCH_TABLE) bytes.push(...unsigned(code.targets.length - 1));
    for (const target of code.targets) bytes.push(...unsigned(open.length - 1 - open.lastIndexOf(target)));
  } else for (const part of code) encode(part, open, bytes);
}

/** A module that imports `env.memory` and `env.host`, and exports `run`. Both functions return an integer. */
export function assemble(
  hostParameters: number,
  parameters: number,
  locals: number,
  body: Code,
): Uint8Array<ArrayBuffer> {
  const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
  const name = (text: string): number[] => sized(Array.from(text, (char) => char.charCodeAt(0)));
  const type = (count: number): number[] => [0x60, ...sized(new Array(count).fill(I32)), 1, I32];
  const code = [1, ...unsigned(locals - parameters), I32];
  encode([body, END], [], code);
  const sections: [id: number, content: number[]][] = [
    [1, [2, ...type(hostParameters), ...type(parameters)]],
    [2, [2, ...name("env"), ...name("host"), 0, 0, ...name("env"), ...name("memory"), 2, 0, 1]],
    [3, [1, 1]],
    [7, [1, ...name("run"), 0, 1]],
    [10, [1].concat(sized(code))],
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(header.concat(...sections.map(([id, content]) => [id].concat(sized(content)))));
}
