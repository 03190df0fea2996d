/** Misbehaving clients and shards, against servers in this process. */
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Corpus } from "../search/corpus.js";
import { LOOPBACK, parseAddress } from "./address.js";
import { networkShard } from "./aggregator/network-shard.js";
import { Client } from "./client/client.js";
import { afterThisFile, aggregate, PATIENCE, shardOver, shardServer } from "./testing/servers.js";
import { SEARCH_CALLS } from "./wire/calls.js";
import { encodeCall } from "./wire/messages.js";

const { index } = Corpus.fromText("banana\n".repeat(100_000)).source;
const request = (name, args) => Buffer.concat(encodeCall(name, 1, SEARCH_CALLS[name], args));
const COUNT = request("count", { query: "nan" });

function dial(address) {
  const socket = connect(parseAddress(address, 0));
  return socket.on("error", () => {});
}

/** Sends `bytes`, and gives all that comes back until the server hangs up. */
async function exchange(address, bytes, thenEnd = false) {
  const socket = dial(address);
  socket[thenEnd ? "end" : "write"](bytes);
  return Buffer.concat(await socket.toArray());
}

async function expectHealthy(address) {
  const client = await Client.connect(address);
  expect(await client.count("nan")).toBe(100_000);
  client.close();
}

/** Stands for the server at `target`, and can go down without giving up its port to another process. */
async function relay(target) {
  const sockets = [];
  let down = false;
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    if (down) socket.destroy();
    else pipeline(socket, dial(target), socket, () => {});
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const setDown = (value) => {
    down = value;
    for (const socket of sockets.splice(0)) socket.destroy();
  };
  afterThisFile(() => server.close());
  return { address: `${LOOPBACK}:${server.address().port}`, setDown };
}

const linkTo = (number, { address }) => networkShard(number, parseAddress(address, 0));

describe("a client", async () => {
  const { address } = await aggregate([shardOver(index)], { requestBytes: 2000, stallMs: 200 });

  test("with a bad pattern fails that call only", async () => {
    const client = await Client.connect(address);
    const [bad, good] = await Promise.allSettled([client.search("a(b"), client.count("nan")]);
    expect(bad.reason).toMatchObject({ name: "PatternError", code: "PATTERN_SYNTAX", position: 1 });
    expect(good.value).toBe(100_000);
  });

  test.each([
    ["HTTP", Buffer.from("GET / HTTP/1.1\r\nHost: x\r\n\r\n"), /^HTTP\/1.1 400 .*binary protocol/s],
    ["a framed transport", Buffer.concat([Buffer.of(0, 0, 0, COUNT.length), COUNT]), /^.{4}\x80.*count.*not framed/s],
    ["the compact protocol", Buffer.from("8221010469", "hex"), /binary protocol/],
    ["the JSON protocol", Buffer.from('[1,"init",1,0,{}]'), /binary protocol/],
    ["a negative length", Buffer.concat([COUNT.subarray(0, 20), Buffer.of(255, 255, 255, 255)]), /binary protocol/],
    ["structs without end", Buffer.concat([COUNT.subarray(0, 17), Buffer.from("0c0001".repeat(99), "hex")]), /binary/],
    ["half a request", COUNT.subarray(0, 25), /did not come within 200 ms/],
    ["a huge length", Buffer.concat([COUNT.subarray(0, 20), Buffer.of(127, 0, 0, 0)]), /REQUEST_TOO_LARGE/],
  ])("that sends %s is told so, and dropped", async (_, bytes, told) => {
    expect((await exchange(address, bytes)).toString("latin1")).toMatch(told);
    await expectHealthy(address);
  });

  test("that sends garbage harms nobody", async () => {
    const damaged = fc
      .tuple(fc.nat(COUNT.length - 1), fc.nat(255))
      .map(([at, byte]) => Buffer.from(COUNT).fill(byte, at, at + 1));
    const samples = fc.sample(fc.oneof(fc.uint8Array(), damaged), { seed: 5, numRuns: 100 });
    await Promise.all(samples.map((bytes) => exchange(address, bytes, true)));
    await expectHealthy(address);
  });

  test("that calls what does not exist, or leaves out the query, may go on", async () => {
    const unknown = Buffer.from(COUNT.toString("latin1").replace("count", "mount"), "latin1");
    const replies = await exchange(address, Buffer.concat([unknown, request("count", {}), COUNT]), true);
    expect(replies.toString("latin1")).toMatch(/no call "mount".*lacks its query/s);
    expect(replies.readUInt32BE(replies.length - 5)).toBe(100_000);
  });

  test("that leaves mid-reply harms nobody", async () => {
    const socket = dial(address);
    socket.write(request("find", { query: "." }));
    await once(socket, "data");
    socket.resetAndDestroy();
    await expectHealthy(address);
  });

  test("past the limit of connections is refused, until one is free", async () => {
    const narrow = await aggregate([shardOver(index)], { connections: 1 });
    const first = await Client.connect(narrow.address);
    await first.count("nan");
    await expect((await Client.connect(narrow.address)).count("nan")).rejects.toMatchObject({
      code: "OVERLOADED",
      message: expect.stringContaining("(--max-connections)"),
    });
    first.close();
    await vi.waitFor(() => expectHealthy(narrow.address), PATIENCE);
  });

  test("that never reads its replies is dropped, and its connection is free again", async () => {
    const narrow = await aggregate([shardOver(index)], { connections: 1, stallMs: 50 });
    const socket = dial(narrow.address).pause();
    socket.write(Buffer.concat(Array(50).fill(request("find", { query: "." }))));
    await once(socket, "connect");
    await vi.waitFor(() => expectHealthy(narrow.address), PATIENCE);
    socket.destroy();
  });

  test("whose request is too large is refused, and its next call connects again", async () => {
    const client = await Client.connect(address);
    await expect(client.count("x".repeat(3000))).rejects.toMatchObject({ code: "REQUEST_TOO_LARGE" });
    expect(await client.count("nan")).toBe(100_000);
  });
});

test("a reply that would be too large is refused whole, unless it may be paged", async () => {
  const { address } = await aggregate([shardOver(Corpus.fromText(`${"ab".repeat(600)}\n`).source.index)], {
    replyBytes: 1000,
  });
  for (const name of ["regexSearch", "find"]) {
    expect(String(await exchange(address, request(name, { query: "a" }), true))).toMatch(/1000 bytes \(--max-reply\)/);
  }
  const client = await Client.connect(address);
  expect(await client.search("a")).toMatchObject({ length: 600, truncated: false });
  await expect(client.lines("a")).rejects.toMatchObject({ code: "REPLY_TOO_LARGE" });
  await expect(client.extract(0, 1200)).rejects.toMatchObject({ code: "REPLY_TOO_LARGE" });
});

describe("a shard", () => {
  test("that is dead is named, no partial answer is given, and it may come back", async () => {
    const shards = [await shardServer(index), await relay((await shardServer(index)).address)];
    const [first, second] = shards.map(({ address }) => address);
    const client = await Client.connect((await aggregate(shards.map((shard, at) => linkTo(at, shard)))).address);
    expect(await client.count("nan")).toBe(200_000);
    shards[1].setDown(true);
    const failure = await client.count("nan").catch((error) => error);
    expect(failure.code).toBe("SHARD_UNAVAILABLE");
    expect(failure.message).toContain(`shard 1 (${second})`);
    expect(await client.status()).toMatchObject({
      ready: false,
      size: 700_000,
      shards: [{ name: `shard 0 (${first})` }, { problem: expect.stringContaining(second) }],
    });
    shards[1].setDown(false);
    expect(await client.count("nan")).toBe(200_000);
  });

  test("that has stalled is named at the deadline, and calls past the queue's length are refused", async () => {
    const silent = createServer().listen(0, LOOPBACK);
    await once(silent, "listening");
    afterThisFile(() => silent.close());
    const stalled = { address: `${LOOPBACK}:${silent.address().port}` };
    const { address } = await aggregate([shardOver(index), linkTo(1, stalled)], { queue: 2, timeoutMs: 300 });
    const clients = await Promise.all([0, 1, 2].map(() => Client.connect(address)));
    const failures = await Promise.all(clients.map((client) => client.search("x").catch((error) => error)));
    expect(failures.map(({ code }) => code).sort()).toEqual(["OVERLOADED", "TIMEOUT", "TIMEOUT"]);
    expect(failures.find(({ code }) => code === "TIMEOUT").message).toContain(
      `300 ms, waiting for shard 1 (${stalled.address})`,
    );

    const direct = await Client.connect(stalled.address);
    await expect(direct.count("x", { timeoutMs: 1 })).rejects.toMatchObject({ code: "TIMEOUT" });
    const pending = direct.count("x");
    direct.close();
    await expect(pending).rejects.toMatchObject({ code: "CLIENT_CLOSED" });
  });

  test("that is busy still counts in the sizes of the status", async () => {
    const shard = shardOver(index);
    const busy = { name: "shard 0", known: await shard.info(), call: () => new Promise(() => {}) };
    const client = await Client.connect((await aggregate([busy])).address);
    expect(await client.status()).toMatchObject({ ready: false, size: 700_000, documents: 1 });
  });

  test("ends a costly query at its deadline, and goes on to the next", async () => {
    const line = Corpus.fromText("a".repeat(300_000)).source.index;
    const shard = await shardServer(line);
    const client = await Client.connect((await aggregate([linkTo(0, shard)])).address);
    await expect(client.count("a+", { report: "all", timeoutMs: 20 })).rejects.toMatchObject({ name: "TimeoutError" });
    expect(await client.count("a+")).toBe(1);
  });
});
