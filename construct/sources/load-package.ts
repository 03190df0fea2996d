/** Loads a dependency now, not at start-up: most runs do not need it, and it takes milliseconds. */
export function loadPackage<Exports>(name: "pako"): Exports {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);
}
