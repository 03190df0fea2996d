// AssemblyScript. Prints `path:number:text` for the lines of many matches, as FileSearch and LinePrinter do one by one.
export { describeFiles } from "./bulk-lines/files";
export { describeLayout, print, printedTo, stoppedAt } from "./bulk-lines/print";
export { forgetTables } from "./bulk-lines/tables";
export { describeText } from "./bulk-lines/text";
