import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { builtPath } from "../../ds-lib/built-files.js";
import { RemoteShard } from "../aggregator/remote-shard.js";
import { ShardGroup } from "../aggregator/shard-group.js";
import { messageOf, ServiceError } from "../errors.js";
import type { ShardSettings } from "../shard/shard.js";
import { Channel } from "../wire/channel.js";
import { SHARD_CALLS, type ShardCalls } from "../wire/shard-calls.js";

/** What a shard process is to serve. It refuses if the file at `path` is no longer that of `identity`. */
export interface ShardOrder extends ShardSettings {
  readonly identity: string;
}

export interface Supervision {
  /** Told, in a sentence, what an operator would want to know. */
  onNotice(message: string): void;
  /** How long past a query's deadline a shard may stay silent before it is replaced. */
  readonly stuckMs?: number;
}

/** Asks glibc for huge pages: an index loads with fewer page faults, and a look-up has fewer misses of the TLB. */
const HUGE_PAGES = "glibc.malloc.hugetlb=1";
const RESTART_RETRY_MS = 1000;
/** After its last page token, a generation that has been replaced waits this long for the next page to be asked for. */
const PAGE_LEASE_MS = 5000;
const RETIRE_POLL_MS = 20;

/** One process for each slice of one state of the index. To connect to a shard is to start it. */
export class Generation {
  readonly group: ShardGroup;
  private readonly children = new Set<ChildProcess>();
  /** A second socket to each shard, for the ids of calls that it is to give up. */
  private readonly sideLines = new WeakMap<Channel<ShardCalls>, Socket>();
  private state: "starting" | "serving" | "stopped" = "starting";

  constructor(
    orders: readonly ShardOrder[],
    private readonly supervision: Supervision,
  ) {
    const { stuckMs } = supervision;
    const interrupt = (channel: Channel<ShardCalls>): void => {
      this.sideLines.get(channel)?.write(new Uint8Array(Int32Array.of(channel.lastId).buffer));
    };
    this.group = new ShardGroup(
      orders.map(
        (order, number) => new RemoteShard(`shard ${number}`, () => this.spawn(order, number), stuckMs, interrupt),
      ),
    );
  }

  /** Resolves once every shard can answer. From then on, one that dies is restarted. */
  async start(): Promise<void> {
    try {
      await Promise.all(this.group.shards.map((shard) => shard.info()));
      if (this.state === "starting") this.state = "serving";
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Stops when the calls under way are done, and nobody is likely to ask for another page. */
  async retire(): Promise<void> {
    const { group } = this;
    const leased = (): boolean => performance.now() - (group.lastPage?.at ?? -Infinity) < PAGE_LEASE_MS;
    while (this.state !== "stopped" && (group.users > 0 || leased())) await sleep(RETIRE_POLL_MS);
    await this.stop();
  }

  /** A shard only reads, so killing it loses nothing. */
  async stop(): Promise<void> {
    this.state = "stopped";
    await Promise.all([...this.children].map((child) => child.kill("SIGKILL") && once(child, "exit")));
  }

  private async spawn(order: ShardOrder, number: number): Promise<Channel<ShardCalls>> {
    if (this.state === "stopped") throw new ServiceError("CONNECTION_FAILED", "it has been stopped");
    const args = [builtPath("service/serve/shard-process.js"), JSON.stringify(order)];
    const env = { GLIBC_TUNABLES: HUGE_PAGES, ...process.env };
    // A signal to our process group, as from Ctrl-C or timeout(1), must leave the shards to finish the calls under way.
    const detached = process.platform !== "win32";
    const child = spawn(process.execPath, args, {
      stdio: ["ignore", "ignore", "inherit", "pipe", "pipe"],
      env,
      detached,
    });
    if (child.pid === undefined) {
      const [error] = await once(child, "error");
      throw new ServiceError("CONNECTION_FAILED", `its process cannot be started (${messageOf(error)})`);
    }
    const socket = child.stdio[3] as Socket;
    const channel = new Channel(socket, SHARD_CALLS, `process ${child.pid}`);
    this.children.add(child);
    this.sideLines.set(channel, (child.stdio[4] as Socket).on("error", () => {}).unref());
    socket.on("close", () => child.kill("SIGKILL"));
    child.on("exit", (status, signal) => {
      this.children.delete(child);
      const cause = channel.failure;
      const ended = `process ${child.pid} ended (${signal ?? `status ${status}`})`;
      channel.close(new ServiceError("CONNECTION_FAILED", `its ${ended}`));
      if (this.state !== "serving") return;
      // One that refused to serve would only refuse again at once.
      const died = cause === undefined || (cause instanceof ServiceError && cause.code === "CONNECTION_FAILED");
      if (died) this.supervision.onNotice(`shard ${number}: its ${ended}; starting another`);
      void this.restart(number, died && performance.now() - started > RESTART_RETRY_MS ? 0 : RESTART_RETRY_MS);
    });
    const started = performance.now();
    return channel;
  }

  /** A query that needs the shard sooner starts it itself, and is told if that fails. */
  private async restart(number: number, delayMs: number): Promise<void> {
    await sleep(delayMs, undefined, { ref: false });
    await this.group.shards[number].info().catch(() => {});
  }
}
