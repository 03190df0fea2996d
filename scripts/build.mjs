// Builds dist/: the library with its declarations, the WebAssembly kernels, and one bundle per command or worker.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";

const LAYERS = ["ds-lib", "executors", "construct", "search", "service", "bench"];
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

/** Each NAME + `suffix` becomes one CommonJS file, which Node starts much sooner than a tree of ES modules. */
async function bundle(suffix, folder) {
  for (const source of sources.filter((path) => path.endsWith(suffix))) {
    const target = `${folder}/${basename(source, suffix)}.cjs`;
    const { outputFiles } = await build({
      entryPoints: [source],
      bundle: true,
      write: false,
      platform: "node",
      target: "node20",
      external: ["thrift", "tinybench"],
      define: { "import.meta.url": "moduleUrl" },
      banner: {
        js: '#!/usr/bin/env node\n"use strict";const moduleUrl = require("node:url").pathToFileURL(__filename).href;',
      },
    });
    mkdirSync(folder, { recursive: true });
    writeFileSync(target, outputFiles[0].contents);
    chmodSync(target, 0o755);
  }
}

compileLibrary();
await compileKernels();
await bundle(".command.ts", "dist/bin");
await bundle(".worker.ts", "dist/workers");
