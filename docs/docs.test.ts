/**
 * Runs the `sh` and `js` blocks of each page, in order, in an empty folder where the package is installed.
 * A `text` block after the line "Output:" is what the block before it prints.
 * Blocks that start with `npm` need the network: scripts/check-install.sh runs those.
 */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const root = join(import.meta.dirname, "..");
const read = (path) => readFileSync(join(root, path), "utf8");
const manifest = JSON.parse(read("package.json"));
const manual = readdirSync(join(root, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const scratch = mkdtempSync(join(tmpdir(), "pullstar-docs-"));
const modules = join(scratch, "node_modules");

beforeAll(() => {
  const installed = join(modules, "pullstar");
  for (const path of ["package.json", ...manifest.files.map((entry) => entry.replace(/\/\*.*/, ""))]) {
    cpSync(join(root, path), join(installed, path), { recursive: true });
  }
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(join(modules, name, ".."), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(modules, name));
  }
  mkdirSync(join(modules, ".bin"));
  for (const [name, path] of Object.entries(manifest.bin)) {
    symlinkSync(join(installed, path), join(modules, ".bin", name));
  }
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function samplesOf(markdown) {
  const blocks = markdown.matchAll(/^```(\w*)\n(.*?)^```\n(?:\s*Output:\s*```text\n(.*?)^```\n)?/gms);
  return [...blocks]
    .map(([, language, code, output]) => ({ language, code, output }))
    .filter(({ language, code }) => ["sh", "js"].includes(language) && !code.startsWith("npm "));
}

function anchorsOf(markdown) {
  return [...markdown.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(["README.md", ...manual])("%s", (page) => {
  const markdown = read(page);
  const samples = samplesOf(markdown);

  test.runIf(samples.length > 0)("its samples run as written", () => {
    const cwd = mkdtempSync(join(scratch, "page-"));
    symlinkSync(modules, join(cwd, "node_modules"));
    const env = {
      ...process.env,
      XDG_CACHE_HOME: join(scratch, "cache"),
      PATH: [join(modules, ".bin"), process.env.PATH].join(delimiter),
    };
    for (const { language, code, output } of samples) {
      const [program, ...args] = language === "sh" ? ["bash", "-ec"] : [process.execPath, "--input-type=module", "-e"];
      const stdio = ["ignore", "pipe", "pipe"];
      const result = spawnSync(program, [...args, code], { cwd, env, stdio, encoding: "utf8", timeout: 60_000 });
      expect(result.status, `${code}\n${result.stderr}`).toBe(0);
      if (output !== undefined) expect(result.stdout, code).toBe(output);
    }
  });

  test("what it links to and the npm scripts that it names exist", () => {
    const prose = markdown.replace(/^```.*?^```|`[^`\n]*`/gms, "");
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      return !existsSync(join(root, target)) || (anchor !== "" && !anchorsOf(read(target)).includes(anchor));
    });
    const unknown = [...markdown.matchAll(/npm run ([\w:-]+)/g)].filter(([, name]) => !(name in manifest.scripts));
    expect([...broken, ...unknown].map(([text]) => text)).toEqual([]);
  });
});

test("the README links to every page", () => {
  expect(manual.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
