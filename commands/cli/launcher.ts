/**
 * Stands in for a bundle and runs it from V8's code cache, which saves a short command a third of its time. The
 * cache suits only the Node release that wrote it. Under any other, the bundle is compiled as usual.
 */
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/** Set by the build: the bundle's name under dist/cached/. The bundle is a function of `require` and `__filename`. */
declare const BUNDLE_NAME: string;

const stem = `${__dirname}/../cached/${BUNDLE_NAME}`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(`${stem}.${process.version}-${process.arch}.cache`);
  } catch {
    return undefined;
  }
}

const filename = `${stem}.js`;
new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCache() }).runInThisContext()(
  require,
  __filename,
);
