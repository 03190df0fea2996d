/** A worker thread: answers each text with its segment's record. A failure ends it, and reaches the pool as an event. */
import { parentPort, workerData } from "node:worker_threads";
import { storeSegment } from "./store-segment.js";

parentPort?.on("message", (text: Uint8Array) => parentPort?.postMessage(storeSegment(workerData, text)));
