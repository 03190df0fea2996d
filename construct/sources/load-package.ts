/** Loads a dependency now, not at start-up: most runs need neither globs nor gzip, and each takes milliseconds. */
export function loadPackage<Exports>(name: "pako" | "picomatch"): Exports {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);
}
