/** The other end of fresh-process.ts: runs the task that its arguments name, and prints the result as JSON. */
import { measureConstruct, measureSegmentBuild } from "./tasks/builds.js";
import { measureCosts } from "./tasks/costs.js";
import { measureQueries, measureV8 } from "./tasks/latency.js";
import { measureLookups } from "./tasks/lookups.js";

export const TASKS = { measureConstruct, measureSegmentBuild, measureCosts, measureQueries, measureV8, measureLookups };

const task = TASKS[process.argv[2] as keyof typeof TASKS] as (...args: unknown[]) => unknown;
process.stdout.write(JSON.stringify(await task(...JSON.parse(process.argv[3]))));
