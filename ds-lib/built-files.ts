import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file under dist/, whether this code runs from there, from a command's bundle or from its source. */
export function builtPath(relative: string): string {
  const dist = import.meta.url.endsWith(".ts") ? "../dist/" : "../";
  return fileURLToPath(new URL(dist + relative, import.meta.url));
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(builtPath("../package.json"), "utf8")).version;
}

export const WASM_PAGE_BYTES = 65_536;
const modules = new Map<string, WebAssembly.Module>();

export interface Kernel {
  readonly memory: WebAssembly.Memory;
}

/** A new instance of the module built from `assembly/NAME.ts`, with memory of its own unless it is given one. */
export function instantiateKernel<Exports extends Kernel>(
  name: string,
  memory = new WebAssembly.Memory({ initial: 1 }),
  functions: Record<string, (...args: number[]) => unknown> = {},
): Exports {
  let module = modules.get(name);
  if (module === undefined) {
    module = new WebAssembly.Module(readFileSync(builtPath(`kernels/${name}.wasm`)));
    modules.set(name, module);
  }
  return new WebAssembly.Instance(module, { env: { ...functions, memory } }).exports as unknown as Exports;
}

/** Grows the kernel's memory to at least `bytes`. Growing detaches every earlier view of it. */
export function reserveMemory({ memory }: Kernel, bytes: number): ArrayBuffer {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / WASM_PAGE_BYTES));
  return memory.buffer;
}
