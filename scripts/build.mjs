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
const isKernel = (path) => /assembly[\\/][^\\/]+\.ts$/.test(path);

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
  for (const source of sources.filter(isKernel)) {
    const target = `dist/kernels/${basename(source, ".ts")}.wasm`;
    if (existsSync(target) && withImports(source).every((path) => statSync(target).mtimeMs > statSync(path).mtimeMs))
      continue;
    const asc = await import("assemblyscript/asc");
    const flags = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--enable", "simd", "--use", "abort="];
    const { error } = await asc.main([source, "-o", target, ...flags], { stderr: process.stderr });
    if (error) throw error;
  }
}

const STRICT_PRELUDE = '"use strict";const moduleUrl = require("node:url").pathToFileURL(__filename).href;';

async function bundled(source, options) {
  const { outputFiles } = await build({
    entryPoints: [source],
    bundle: true,
    write: false,
    platform: "node",
    target: "node20",
    external: ["thrift", "tinybench"],
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: `#!/usr/bin/env node\n${STRICT_PRELUDE}` },
    ...options,
  });
  return outputFiles[0].text;
}

/** Writes the bundle with its code cache, and returns the launcher that runs them. See commands/cli/launcher.ts. */
async function cached(source, name) {
  const code = await bundled(source, {
    banner: { js: `(function (require, __filename) {${STRICT_PRELUDE}` },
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

/** The code that stands in for ds-lib/host/assets.ts where no file can be relied on. */
function embeddedAssets(kernelSources, workers = {}) {
  const names = kernelSources.map((path) => basename(path, ".ts"));
  const kernels = Object.fromEntries(names.map((name) => [name, readFileSync(`dist/kernels/${name}.wasm`, "base64")]));
  return `const kernels = ${JSON.stringify(kernels)};
const workers = ${JSON.stringify(workers)};
export function kernelBytes(name) {
  const text = atob(kernels[name]);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
export function workerScript(name) {
  return { script: workers[name], inline: true };
}
`;
}

function withAssets(contents) {
  return { name: "assets", setup: (plugin) => plugin.onLoad({ filter: /host[\\/]assets\.ts$/ }, () => ({ contents })) };
}

/** The library carries its kernels and workers inside, so that they survive a user's bundler. */
async function embedInLibrary() {
  const kernels = sources.filter(isKernel);
  const options = { plugins: [withAssets(embeddedAssets(kernels))], minifyWhitespace: true };
  const workers = {};
  for (const source of sources.filter((path) => path.endsWith(".worker.ts"))) {
    workers[basename(source, ".worker.ts")] = await bundled(source, { ...options, banner: { js: STRICT_PRELUDE } });
  }
  writeFileSync("dist/ds-lib/host/assets.js", embeddedAssets(kernels, workers));
}

compileLibrary();
await compileKernels();
await bundle(".command.ts", "dist/bin");
await bundle(".worker.ts", "dist/workers");
await embedInLibrary();
