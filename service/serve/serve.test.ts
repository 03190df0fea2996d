import { once } from "node:events";
import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { construct } from "../../construct/construct.js";
import { Corpus } from "../../search/corpus.js";
import { Aggregator } from "../aggregator/aggregator.js";
import { Client } from "../client/client.js";
import { DEFAULT_LIMITS } from "../limits.js";
import {
  afterThisFile,
  isAlive,
  PATIENCE,
  runBuilt,
  scratchFolder,
  startCommand,
  wholeStatus,
} from "../testing/servers.js";
import { Supervisor } from "./supervisor.js";

async function indexed(text, segmentSize) {
  const source = join(scratchFolder(), "data.txt");
  writeFileSync(source, text);
  return { source, path: (await construct(source, { segmentSize })).path };
}

const pidsOf = async (client) => (await wholeStatus(client)).shards.map(({ info }) => info.pid);

test("pullstar serve answers as the library does, outlives its shards and its index, and stops cleanly", async () => {
  const { source, path } = await indexed("one banana, two bandanas\n".repeat(401), 1000);
  const { child, address, stderr } = await startCommand("pullstar", ["serve", "-n", "2", "-p", "0", source]);
  const client = await Client.connect(address);
  const corpus = await Corpus.open(path);
  for (const report of ["leftmost", "starts", "all"]) {
    const { offsets, lengths } = corpus.search("[^,]{7}|an+", { report });
    expect(await client.search("[^,]{7}|an+", { report })).toMatchObject({ offsets, lengths });
  }
  corpus.close();
  const clash = await runBuilt("pullstar", ["serve", "-p", address.split(":")[1], source]);
  expect(clash).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^pullstar serve: cannot listen .* in use.*\n$/),
  });

  const [first, second] = await pidsOf(client);
  process.kill(second, "SIGKILL");
  await vi.waitFor(() => expect(stderr()).toContain(`shard 1: its process ${second} ended (SIGKILL)`), PATIENCE);
  expect(await client.count("banana")).toBe(401);
  expect((await pidsOf(client))[0]).toBe(first);

  // No query fails while the index is updated in place, and the answers go from the old to the new.
  const pages = client.searchPages("banana", { pageSize: 300 });
  await pages.next();
  appendFileSync(source, "last banana\n");
  const update = construct(source, { segmentSize: 1000 });
  await vi.waitUntil(
    async () => {
      const count = await client.count("banana");
      expect([401, 402]).toContain(count);
      return count === 402;
    },
    { ...PATIENCE, interval: 5 },
  );
  expect((await update).outcome).toBe("updated");
  await pages.next().then(
    ({ value }) => expect(value.length).toBe(101),
    // Only on a machine so slow that the old shards have stopped waiting.
    (error) => expect(error.code).toBe("INDEX_CHANGED"),
  );

  writeFileSync(`${path}.new`, "not an index");
  renameSync(`${path}.new`, path);
  await vi.waitFor(() => expect(stderr()).toContain("still serving the index as it was"), PATIENCE);
  expect(await client.count("banana")).toBe(402);

  const shards = [first, ...(await pidsOf(client))];
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(shards.filter(isAlive)).toEqual([]);
});

test("an empty text is served, and the shards end even if their parent is killed", async () => {
  const { child, address } = await startCommand("pullstar", ["serve", "-n", "2", "-p", "0", (await indexed("")).path]);
  const client = await Client.connect(address);
  expect([await client.count("a*"), await client.count("a"), (await client.lines("")).length]).toEqual([1, 0, 0]);
  const shards = await pidsOf(client);
  child.kill("SIGKILL");
  await vi.waitFor(() => expect(shards.filter(isAlive)).toEqual([]), PATIENCE);
});

test.skipIf(process.platform === "win32")(
  "SIGTERM to the whole process group lets the calls under way finish",
  async () => {
    const args = ["serve", "-n", "1", "-p", "0", (await indexed("banana\n")).path];
    const { child, address, stderr } = await startCommand("pullstar", args, { detached: true });
    const [client, watcher] = [await Client.connect(address), await Client.connect(address)];
    const [shard] = await pidsOf(client);
    process.kill(shard, "SIGSTOP");
    const count = client.count("an");
    // This waits a second for the shard, and by then the count is under way.
    await watcher.status();
    const exit = once(child, "exit");
    process.kill(-child.pid, "SIGTERM");
    process.kill(shard, "SIGCONT");
    expect([await count, await exit, stderr()]).toEqual([2, [0, null], ""]);
  },
);

test("a large index that is rebuilt is read on demand and then preloaded; a stuck shard is replaced", async () => {
  const { source, path } = await indexed("old\n");
  const supervisor = new Supervisor({ path, shards: 1, smallBytes: 0, stuckMs: 300, onNotice() {} });
  afterThisFile(() => supervisor.stop());
  await supervisor.start();
  const { handlers } = new Aggregator(supervisor, DEFAULT_LIMITS);
  const count = (timeoutMs) => handlers.count({ query: "new", options: { timeoutMs } }, performance.now());
  const info = () => supervisor.group().shards[0].info();

  writeFileSync(source, "new\n");
  await construct(source, { force: true });
  await supervisor.refresh();
  expect(await info()).toMatchObject({ preloaded: false });
  await vi.waitUntil(async () => (await count()) === 1 && (await info()).preloaded, PATIENCE);

  const { pid } = await info();
  process.kill(pid, "SIGSTOP");
  await expect(count(50)).rejects.toThrow("waiting for shard 0");
  expect(await count()).toBe(1);
  expect((await info()).pid).not.toBe(pid);
});
