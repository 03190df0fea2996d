/** A worker thread: the far end of a StampCheck. */
import { workerData } from "node:worker_threads";
import { Part } from "../../ds-lib/container/part.js";
import { SourceTable } from "./source-table.js";
import { checkStamps } from "./stamp-check.js";

const [paths, entries, stamps] = (workerData.parts as Uint8Array[]).map(Part.copyOf);
checkStamps(new SourceTable(paths, entries, stamps), workerData.job, -1);
