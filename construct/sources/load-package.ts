import { createRequire } from "node:module";

/** Loads a dependency now, not at start-up: most runs need neither globs nor gzip, and each takes milliseconds. */
export function loadPackage<Exports>(name: "pako" | "picomatch"): Exports {
  return createRequire(import.meta.url)(name);
}
