// AssemblyScript. The work on each line of an index on disk. A one-shot command is over before V8 has optimised the
// JavaScript that does the same, which is three times slower in the meantime. See kernel/line-kernel.ts.
export { gather, gatheredLines } from "./lines/gather";
export { describeLayout, describePaths, print, printedTo } from "./lines/print";
export { useArea } from "./lines/text";
