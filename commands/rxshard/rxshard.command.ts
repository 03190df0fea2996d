import { findBackend } from "../../ds-lib/backends/registry.js";
import { usageError } from "../../ds-lib/errors.js";
import { findExecutor } from "../../executors/execute.js";
import { SHARD_PORT } from "../../service/address.js";
import { shardResponder } from "../../service/serve/shard-responder.js";
import { openShard } from "../../service/shard/open-shard.js";
import { obtainIndex } from "../../service/shard/shard-index.js";
import type { Handlers } from "../../service/wire/calls.js";
import type { ShardCalls } from "../../service/wire/shard-calls.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand, runCommand } from "../cli/command.js";
import { noticePrinter, runServer } from "../serving/run-server.js";
import { EXECUTOR_FLAG, listenOptions, portFlag, SERVER_FLAGS } from "../serving/server-flags.js";

const command = defineCommand({
  name: "rxshard",
  summary: "Answers Thrift queries on one index, for an rxaggregator or for clients. FILE is the index, or its source.",
  usage: "[OPTION...] FILE",
  flags: {
    mode: { short: "m", value: "MODE", help: "0 loads the index, 1 builds or updates it (default: build if missing)" },
    ...portFlag(SHARD_PORT),
    backend: { short: "d", value: "N", help: "the back end's number or name (default: the newest index, or sa)" },
    ...EXECUTOR_FLAG,
    "no-preload": { help: "read the index on demand: less memory, slower queries" },
    ...SERVER_FLAGS,
  },
  examples: ["rxshard data.txt", "rxshard -m 0 -p 11002 -d 3 -e 1 parts/data_1", "rxshard data.txt.csa"],
  run({ flags, operands }) {
    if (operands.length === 0) throw usageError("name an index or its source, as in: rxshard data.txt");
    if (operands.length > 1) throw usageError(`unexpected argument ${operands[1]}; a shard serves one index`);
    const options = listenOptions(flags, SHARD_PORT);
    const mode = integerFlag("-m", flags.mode, 0, 1);
    const backend = flags.backend === undefined ? undefined : findBackend(flags.backend);
    const executor = flags.executor === undefined ? undefined : findExecutor(flags.executor);
    const build = mode === undefined ? undefined : mode === 1;

    // The port is taken first, so that a clash shows before a long build. Calls wait until the index is loaded.
    let loaded: (handlers: Handlers<ShardCalls>) => void;
    const loading = new Promise<Handlers<ShardCalls>>((resolve) => {
      loaded = resolve;
    });
    const start = async (): Promise<string> => {
      const { file, identity } = await obtainIndex({
        path: operands[0],
        backend,
        build,
        onNotice: noticePrinter("rxshard"),
      });
      loaded(openShard(file, { version: identity, preloaded: !flags["no-preload"], executor }));
      return file.path;
    };
    return runServer({ respond: shardResponder(loading, options.limits), start }, options);
  },
});

void runCommand(command);
