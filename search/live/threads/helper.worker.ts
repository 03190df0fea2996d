/** A helper for a ParallelScan. */
import { parentPort } from "node:worker_threads";
import { helpScan } from "./scan-helper.js";

parentPort?.on("message", helpScan);
