/** A query stops when its client has gone, so that the next client does not wait for it. */
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { construct } from "../construct/construct.js";
import { seededRandom } from "../ds-lib/seeded-random.js";
import { parseAddress } from "./address.js";
import { networkShard } from "./aggregator/network-shard.js";
import { Client } from "./client/client.js";
import { aggregate, scratchFolder, startCommand } from "./testing/servers.js";
import { SEARCH_CALLS } from "./wire/calls.js";
import { encodeCall, readHeader, readResult } from "./wire/messages.js";
import { Reader } from "./wire/protocol.js";

const random = seededRandom(1);
const path = join(scratchFolder(), "text");
writeFileSync(path, Array.from({ length: 200_000 }, () => "ab"[random(2)]).join(""));
await construct(path);

/** Each start reads to the end of the text, which in all takes many minutes. */
const ENDLESS = ["(?=a).*b$", { report: "starts" }];

const rxshard = async () => (await startCommand("rxshard", ["-p", "0", path])).address;
const SERVERS = {
  "pullstar serve": async () => (await startCommand("pullstar", ["serve", "-p", "0", "-n", "1", path])).address,
  rxshard,
  "an aggregator over rxshard": async () =>
    (await aggregate([networkShard(0, parseAddress(await rxshard(), 0))])).address,
};

describe.skipIf(process.platform === "win32").each(Object.keys(SERVERS))("%s", { timeout: 60_000 }, async (name) => {
  const address = await SERVERS[name]();

  test("stops a query that has been aborted", async () => {
    const client = await Client.connect(address);
    const controller = new AbortController();
    const endless = client.count(ENDLESS[0], { ...ENDLESS[1], signal: controller.signal });
    await sleep(150);
    controller.abort(new Error("enough"));
    await expect(endless).rejects.toThrow("enough");
    // Well before the first query's own deadline.
    expect(await client.count("^[ab]", { timeoutMs: 15_000 })).toBe(1);
  });

  test("answers a client that has only stopped sending", async () => {
    const socket = connect({ ...parseAddress(address, 0), allowHalfOpen: true });
    await once(socket, "connect");
    const slow = { query: ENDLESS[0], options: { ...ENDLESS[1], timeoutMs: 200 } };
    const calls = [slow, { query: "^[ab]" }].map((query, id) => encodeCall("count", id, SEARCH_CALLS.count, query));
    socket.end(Buffer.concat(calls.flat()));
    const reader = new Reader(await buffer(socket));
    expect(() => readResult(reader, readHeader(reader), SEARCH_CALLS.count)).toThrow("timed out");
    reader.readFieldBegin();
    expect(readResult(reader, readHeader(reader), SEARCH_CALLS.count)).toBe(1);
  });
});
