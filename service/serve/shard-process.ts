/** A shard of `pullstar serve`. It speaks Thrift on the socket that it inherits, and ends when that closes. */
import { Socket } from "node:net";
import { indexChanged } from "../errors.js";
import { DEFAULT_LIMITS } from "../limits.js";
import { openIdentified, openShard } from "../shard/open-shard.js";
import { refuser, responder } from "../wire/responder.js";
import { type Responder, Session } from "../wire/session.js";
import { SHARD_CALLS } from "../wire/shard-calls.js";
import type { ShardOrder } from "./generation.js";

function load(order: ShardOrder): Responder {
  try {
    const { file, identity } = openIdentified(order.path);
    if (identity !== order.identity) throw indexChanged();
    return responder(SHARD_CALLS, openShard(file, order), Infinity);
  } catch (error) {
    return refuser(error as Error);
  }
}

// Ctrl-C goes to the whole process group, and the aggregator still has queries to finish.
process.on("SIGINT", () => {});
const respond = load(JSON.parse(process.argv[2]));
new Session(new Socket({ fd: 3 }), respond, { ...DEFAULT_LIMITS, requestBytes: Infinity });
