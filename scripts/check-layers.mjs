// Fails if a source file imports against the layering of docs/architecture.md. Tests may import anything.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Each top folder, with the others that it may import. */
const LAYERS = {
  "ds-lib": [],
  cli: ["ds-lib"],
  executors: ["ds-lib"],
  construct: ["cli", "ds-lib"],
  search: ["construct", "executors", "cli", "ds-lib"],
  service: ["search", "construct", "executors", "cli", "ds-lib"],
  bench: ["service", "search", "construct", "executors", "cli", "ds-lib"],
};
const IMPORT = /\b(?:from|import)\s*\(?\s*"([^"]+)"/g;
const isTest = (path) => /\.test\.[jt]s$|\/testing\//.test(path);

/** Why `file` may not import `specifier`, if it may not. */
function faultOf(layer, file, specifier) {
  if (!specifier.startsWith(".")) {
    return layer === "executors" && specifier.startsWith("node:fs") ? "executors know no file" : undefined;
  }
  const target = posix.join(posix.dirname(file), specifier);
  const [targetLayer] = target.split("/");
  if (isTest(target)) return "that is test code";
  if (targetLayer !== layer && !LAYERS[layer].includes(targetLayer)) return `${layer} may not import ${targetLayer}`;
  if (layer === "executors" && /^ds-lib\/(backends|container)\//.test(target)) {
    return "executors know a back end through ds-lib/text-index.ts alone";
  }
  return undefined;
}

const faults = Object.keys(LAYERS).flatMap((layer) =>
  readdirSync(layer, { recursive: true })
    .map((name) => posix.join(layer, name.replaceAll("\\", "/")))
    .filter((file) => file.endsWith(".ts") && !isTest(file))
    .flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(IMPORT)].flatMap(([, specifier]) => {
        const fault = faultOf(layer, file, specifier);
        return fault === undefined ? [] : [`${file} imports ${specifier}: ${fault}`];
      }),
    ),
);
console.log(faults.length > 0 ? faults.join("\n") : "All imports follow the layering.");
process.exitCode = faults.length > 0 ? 1 : 0;
