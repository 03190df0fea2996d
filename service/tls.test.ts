import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { Corpus } from "../search/corpus.js";
import { Client } from "./client/client.js";
import { runBuilt, scratchFolder, shardServer, startCommand } from "./testing/servers.js";
import { checkExposure } from "./wire/listener.js";

test("beyond loopback, it takes TLS or --insecure", () => {
  for (const host of ["127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1", "localhost"]) checkExposure({ host });
  for (const host of ["0.0.0.0", "::", "", "0", "192.0.2.1", "localhost.example", "127.0.0.1.example"]) {
    expect(() => checkExposure({ host })).toThrow(/beyond loopback.*--tls-cert.*--insecure/);
    checkExposure({ host, insecure: true });
    checkExposure({ host, tls: { cert: "", key: "" } });
  }
});

describe.skipIf(spawnSync("openssl", ["version"]).status !== 0)("with TLS", () => {
  const folder = scratchFolder();
  const flags = ["--tls-cert", "member.pem", "--tls-key", "member.key", "--tls-ca", "ca.pem"];
  const read = (name) => readFileSync(join(folder, name));
  const tlsOf = (name, ca = "ca") => ({ cert: read(`${name}.pem`), key: read(`${name}.key`), ca: read(`${ca}.pem`) });
  let shard: string;

  beforeAll(async () => {
    const certify = (name, more = "") => {
      const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
      execFileSync("openssl", `req -x509 ${key} -out ${name}.pem -subj /CN=${name} ${more}`.trim().split(" "), {
        cwd: folder,
        stdio: "pipe",
      });
    };
    certify("ca");
    certify("stranger");
    certify("member", "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1");
    shard = (await shardServer(Corpus.fromText("banana\n").source.index, { tls: tlsOf("member") })).address;
  });

  test.each([
    ["no TLS", () => undefined],
    ["no certificate", () => ({ ca: read("ca.pem") })],
    ["a certificate from another authority", () => tlsOf("stranger")],
    ["no trust in the server's", () => tlsOf("member", "stranger")],
  ])("a client with %s gets no answer", async (_, tls) => {
    const asked = Client.connect(shard, { tls: tls() }).then((client) => client.count("a"));
    await expect(asked).rejects.toMatchObject({
      name: "ServiceError",
      message: expect.stringMatching(/^[^\n]*(TLS|certificate)[^\n]*$/),
    });
    expect(await (await Client.connect(shard, { tls: tlsOf("member") })).count("a")).toBe(3);
  });

  test("rxgrep reaches a shard through an aggregator", async () => {
    const { address } = await startCommand("rxaggregator", ["-p", "0", "--shards", `tls://${shard}`, ...flags], {
      cwd: folder,
    });
    expect(await runBuilt("rxgrep", ["--server", address, ...flags, "-n", "nan"], folder)).toEqual({
      status: 0,
      stdout: "1:banana\n",
      stderr: "",
    });
  });
});
