/**
 * A shard of `pullstar serve`. It speaks Thrift on the socket that it inherits, and ends when that closes. With one peer
 * and one request at a time it needs no event loop, and blocking calls take half the time of a stream.
 */
import { readSync, writevSync } from "node:fs";
import { systemCode } from "../../ds-lib/errors.js";
import { indexChanged } from "../errors.js";
import { openIdentified, openShard } from "../shard/open-shard.js";
import { MessageSplitter } from "../wire/message-splitter.js";
import { refuser, responder } from "../wire/responder.js";
import type { Responder } from "../wire/session.js";
import { SHARD_CALLS } from "../wire/shard-calls.js";
import type { ShardOrder } from "./generation.js";

const SOCKET = 3;
const READ_BYTES = 1 << 16;

function load(order: ShardOrder): Responder {
  try {
    const { file, identity } = openIdentified(order.path);
    if (identity !== order.identity) throw indexChanged();
    return responder(SHARD_CALLS, openShard(file, order), Infinity);
  } catch (error) {
    return refuser(error as Error);
  }
}

async function answer(respond: Responder): Promise<void> {
  const splitter = new MessageSplitter(Infinity);
  const input = Buffer.allocUnsafe(READ_BYTES);
  for (let length = readSync(SOCKET, input); length > 0; length = readSync(SOCKET, input)) {
    splitter.push(Buffer.from(input.subarray(0, length)));
    for (let request = splitter.next(); request !== undefined; request = splitter.next()) {
      writevSync(SOCKET, (await respond(request, performance.now())) ?? []);
    }
  }
}

// On Windows Ctrl-C goes to every process of the console, and the aggregator still has queries to finish.
process.on("SIGINT", () => {});
await answer(load(JSON.parse(process.argv[2]))).catch((error) => {
  // The aggregator has gone, and nobody is left to tell.
  if (!["EPIPE", "ECONNRESET", "EOF"].includes(systemCode(error) ?? "")) throw error;
});
