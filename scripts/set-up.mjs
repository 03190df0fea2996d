// Makes a fresh clone ready to run: installs the dependencies if they are missing, and builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Under `npm install -g GIT_URL`, npm hands its own settings down, and would not install anything here.
const HERE = "--no-global --location=project --prefix=.";

if (!existsSync("node_modules/assemblyscript")) {
  execSync(`npm ci ${HERE} --include=dev --ignore-scripts`, { stdio: "inherit" });
}
await import("./build.mjs");
