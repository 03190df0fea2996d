import { forgetLastStatus } from "./last-status.js";

/** Loads a dependency now, not at start-up: most runs need none of them, and each takes milliseconds. */
export function loadPackage<Exports>(name: "pako" | "@exodus/bytes/encoding.js"): Exports {
  forgetLastStatus();
  return process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);
}
