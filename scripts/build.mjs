// Builds dist/: the library with its declarations, the WebAssembly kernels, and one bundle per command or worker.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const LAYERS = ["ds-lib", "executors", "construct", "search", "service", "web", "bench", "commands"];
/** Commands whose start is much of their time. */
const SHORT_LIVED = ["rxgrep"];
const sources = LAYERS.filter(existsSync).flatMap((layer) =>
  readdirSync(layer, { recursive: true }).map((name) => join(layer, name)),
);

function compileLibrary() {
  const stale = existsSync("dist") ? readdirSync("dist").filter((name) => name !== "kernels") : [];
  for (const name of stale) rmSync(join("dist", name), { recursive: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
}

function withImports(source) {
  const imports = [...readFileSync(source, "utf8").matchAll(/from "(\.[^"]+)"/g)];
  return [source, ...imports.flatMap(([, path]) => withImports(join(dirname(source), `${path}.ts`)))];
}

/** Each `assembly/NAME.ts` is AssemblyScript, and becomes `dist/kernels/NAME.wasm`. Its modules are in `assembly/NAME/`. */
async function compileKernels() {
  mkdirSync("dist/kernels", { recursive: true });
  for (const source of sources.filter((path) => /assembly[\\/][^\\/]+\.ts$/.test(path))) {
    const target = `dist/kernels/${basename(source, ".ts")}.wasm`;
    if (existsSync(target) && withImports(source).every((path) => statSync(target).mtimeMs > statSync(path).mtimeMs))
      continue;
    const asc = await import("assemblyscript/asc");
    const flags = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--enable", "simd", "--use", "abort="];
    const { error } = await asc.main([source, "-o", target, ...flags], { stderr: process.stderr });
    if (error) throw error;
  }
}

const MODULE_URL = 'const moduleUrl = require("node:url").pathToFileURL(__filename).href;';

async function bundled(source, options) {
  const { outputFiles } = await build({
    entryPoints: [source],
    bundle: true,
    write: false,
    platform: "node",
    target: "node20",
    external: ["thrift", "tinybench"],
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: `#!/usr/bin/env node\n"use strict";${MODULE_URL}` },
    ...options,
  });
  return outputFiles[0].text;
}

/** Writes the bundle with its code cache, and returns the launcher that runs them. See commands/cli/launcher.ts. */
async function cached(source, name) {
  const code = await bundled(source, {
    banner: { js: `(function (require, __filename) {"use strict";${MODULE_URL}` },
    footer: { js: "})" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
  });
  // Every function is compiled now. V8 refuses a cache made under other flags, so the flag is reset first.
  setFlagsFromString("--no-lazy");
  const script = new Script(code);
  setFlagsFromString("--lazy");
  mkdirSync("dist/cached", { recursive: true });
  writeFileSync(`dist/cached/${name}.js`, code);
  writeFileSync(`dist/cached/${name}.${process.version}-${process.arch}.cache`, script.createCachedData());
  return bundled("commands/cli/launcher.ts", {
    define: { BUNDLE_NAME: JSON.stringify(name) },
    banner: { js: "#!/usr/bin/env node" },
  });
}

/** Each NAME + `suffix` becomes one CommonJS file, which Node starts much sooner than a tree of ES modules. */
async function bundle(suffix, folder) {
  for (const source of sources.filter((path) => path.endsWith(suffix))) {
    const name = basename(source, suffix);
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${folder}/${name}.cjs`, await (SHORT_LIVED.includes(name) ? cached(source, name) : bundled(source)));
    chmodSync(`${folder}/${name}.cjs`, 0o755);
  }
}

compileLibrary();
await compileKernels();
await bundle(".command.ts", "dist/bin");
await bundle(".worker.ts", "dist/workers");
