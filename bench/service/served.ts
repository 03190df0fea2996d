import { spawn } from "node:child_process";
import { once } from "node:events";
import { builtPath } from "../../ds-lib/built-files.js";
import { median } from "../measure/timing.js";

/** Runs `use` with the address of a `pullstar serve` of its own, on a free loopback port. */
export async function withServer<T>(
  index: string,
  shards: number | undefined,
  use: (address: string) => Promise<T>,
): Promise<T> {
  const args = [builtPath("bin/pullstar.cjs"), "serve", "-p", "0", ...(shards ? ["-n", String(shards)] : []), index];
  const server = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  try {
    const [line] = await Promise.race([once(server.stdout, "data"), ended]);
    const address = /^listening on (\S+:\d+)/.exec(String(line))?.[1];
    if (address === undefined) throw new Error(`pullstar serve did not start on ${index}`);
    return await use(address);
  } finally {
    server.kill();
    await ended;
  }
}

/** The median milliseconds of `runs` calls of `task`, one after the other. */
export async function medianOf(runs: number, task: () => unknown): Promise<number> {
  const times: number[] = [];
  while (times.length < runs) {
    const started = performance.now();
    await task();
    times.push(performance.now() - started);
  }
  return median(times);
}
