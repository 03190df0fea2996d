import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";

it.skipIf(process.platform !== "linux")("keeps the bytes of an argument that is not UTF-8", () => {
  const module = new URL("../../dist/construct/sources/raw-arguments.js", import.meta.url);
  const code = `import("${module}").then((it) => console.log(JSON.stringify(it.rawArguments())))`;
  const script = String.raw`"$0" -e "$1" command "$(printf 'caf\351')" "" é "$(printf '\357\277\275')"`;
  const { stdout } = spawnSync("sh", ["-c", script, process.execPath, code]);
  expect(JSON.parse(String(stdout))).toEqual(["caf\udce9", "", "é", "\ufffd"]);
});
