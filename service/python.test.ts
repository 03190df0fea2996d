import { execFile, execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { Corpus } from "../search/corpus.js";
import { parseAddress } from "./address.js";
import { networkShard } from "./aggregator/network-shard.js";
import { aggregate, scratchFolder, shardServer } from "./testing/servers.js";

/** Debian's python3-thrift belongs to the system's Python, which need not be the first on the path. */
const python = ["python3", "/usr/bin/python3"].find(
  (name) => spawnSync(name, ["-c", "import thrift.Thrift"]).status === 0,
);
const hasCompiler = spawnSync("thrift", ["--version"]).status === 0;

const SPRINT_CALLS = "set<i64> regexSearch(1: string query), list<i64> search(1: string query), i32 init()";
const SPRINT_IDL = `namespace py sprint\nservice Aggregator { ${SPRINT_CALLS} }\nservice Shard { ${SPRINT_CALLS} }\n`;

test.skipIf(!python || !hasCompiler)(
  "Python clients made from our IDL, and from Sprint's three calls alone",
  async () => {
    const here = (name) => fileURLToPath(new URL(name, import.meta.url));
    const folder = scratchFolder();
    writeFileSync(join(folder, "sprint.thrift"), SPRINT_IDL);
    for (const idl of [here("pullstar.thrift"), join(folder, "sprint.thrift")]) {
      execFileSync("thrift", ["--strict", "--gen", "py", "-out", folder, idl]);
    }
    const shards = await Promise.all(
      ["banana\n", "é a.\nanna\n"].map((text) => shardServer(Corpus.fromText(text).source.index)),
    );
    const addresses = shards.map(({ address }) => parseAddress(address, 0));
    const aggregator = await aggregate(addresses.map((address, number) => networkShard(number, address)));
    const ports = [parseAddress(aggregator.address, 0).port, addresses[1].port].map(String);

    const { stdout } = await promisify(execFile)(python, [here("testing/client.py"), folder, ...ports]);
    const refusal = expect.stringMatching(/^TApplicationException: invalid pattern/);
    expect(JSON.parse(stdout)).toEqual({
      aggregator: [0, refusal, [1, 3, 13], [10]],
      shard: [0, refusal, [6], [3]],
      pages: [[1, 3], [2, 2], [10, 13], null],
      count: 6,
      lines: [[1, 1], [1, 2], [0, 13], "banana\nanna\n"],
      extract: "a\né a",
      sizes: [7, 11],
      pattern: expect.stringMatching(/^BadPattern: invalid pattern/),
      request: expect.stringMatching(/^BadRequest: unknown report 7/),
      framed: expect.stringMatching(/^TApplicationException: .*not framed/),
    });
  },
);
