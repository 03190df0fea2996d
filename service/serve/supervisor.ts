import { statSync } from "node:fs";
import { totalmem } from "node:os";
import type { Manifest } from "../../ds-lib/container/format.js";
import { bytesToPreload } from "../../ds-lib/corpus/load-corpus.js";
import type { ExecutorName } from "../../executors/execute.js";
import type { Cluster, ShardGroup } from "../aggregator/shard-group.js";
import { messageOf } from "../errors.js";
import { openIdentified } from "../shard/open-shard.js";
import { cutSlices, type Slice, segmentsOf } from "../shard/slices.js";
import { Generation, type ShardOrder, type Supervision } from "./generation.js";

interface SupervisorOptions extends Supervision {
  /** The index file. */
  readonly path: string;
  readonly shards: number;
  readonly executor?: ExecutorName;
  /** Default: if the index fits in memory. */
  readonly preload?: boolean;
  /** Up to this size, an updated index is loaded beside the old one. */
  readonly smallBytes?: number;
}

/** One state of the index, cut for the shards. */
interface Arrangement {
  readonly identity: string;
  readonly modifiedMs: number;
  readonly settled: boolean;
  readonly slices: readonly Slice[];
  /** What the shards hold between them when they preload. */
  readonly bytes: number;
}

const POLL_MS = 200;
/** Loads in a fraction of a second. */
const SMALL_BYTES = 256 << 20;
/** The share of the machine's memory that shards may preload by default. */
const MEMORY_SHARE = 0.8;

/**
 * Keeps shard processes running on the newest state of an index. A new generation of them takes over once it is
 * ready. For a large index that goes in two steps, so that the update shows at once and memory is never needed twice:
 * first to shards that read on demand, then, when the old ones have gone, to shards that have preloaded.
 */
export class Supervisor implements Cluster {
  private current: Generation | undefined = undefined;
  private layout: Arrangement | undefined = undefined;
  /** Also those that are starting, or retiring. */
  private readonly generations = new Set<Generation>();
  private preloading: Generation | undefined = undefined;
  private readonly retirements = new Set<Promise<void>>();
  private refreshing: Promise<void> | undefined = undefined;
  private lastSeen = "";
  private poller: NodeJS.Timeout | undefined = undefined;
  private stopped = false;

  constructor(private readonly options: SupervisorOptions) {}

  /** Resolves once queries can be answered at full speed. Calls that come sooner wait. */
  async start(): Promise<void> {
    this.layout = this.survey();
    this.current = this.generate(this.layout, this.shouldPreload(this.layout));
    await this.current.start();
    if (!this.stopped) this.poller = setInterval(() => void this.refresh(), POLL_MS);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.poller);
    await Promise.all([...this.generations].map((generation) => generation.stop()));
  }

  group(stamp?: string): ShardGroup {
    const { group } = this.current as Generation;
    if (stamp === undefined || group.lastPage?.stamp === stamp) return group;
    return [...this.generations].findLast((each) => each.group.lastPage?.stamp === stamp)?.group ?? group;
  }

  /** Moves to the file's present state, if that is new. If it cannot be served, the old one stays. */
  refresh(): Promise<void> {
    this.refreshing ??= this.follow()
      .catch((error) => this.notify(`still serving the index as it was: ${messageOf(error)}`))
      .finally(() => {
        this.refreshing = undefined;
      });
    return this.refreshing;
  }

  private async follow(): Promise<void> {
    const { path, smallBytes = SMALL_BYTES } = this.options;
    const seen = glance(path);
    if (seen === this.lastSeen || this.stopped) return;
    this.lastSeen = seen;
    const layout = this.survey();
    // A file that was overwritten in place may have kept its length.
    const overwritten = layout.settled && layout.modifiedMs !== this.layout?.modifiedMs;
    if (layout.identity === this.layout?.identity && !overwritten) return;

    void this.preloading?.stop();
    const preload = this.shouldPreload(layout);
    const direct = layout.bytes <= smallBytes;
    await this.takeOver(this.generate(layout, preload && direct));
    this.layout = layout;
    this.notify(`now serving the updated ${path}`);
    if (preload && !direct) void this.preload(layout);
  }

  private async preload(layout: Arrangement): Promise<void> {
    await Promise.all(this.retirements);
    const outdated = (): boolean => this.layout !== layout || this.stopped;
    await this.refreshing;
    if (outdated()) return;
    const generation = this.generate(layout, true);
    this.preloading = generation;
    await this.takeOver(generation).catch((error) => {
      if (this.refreshing === undefined && !outdated()) this.notify(`reading the index on demand: ${messageOf(error)}`);
    });
  }

  private async takeOver(generation: Generation): Promise<void> {
    try {
      await generation.start();
    } catch (error) {
      this.generations.delete(generation);
      throw error;
    } finally {
      if (this.preloading === generation) this.preloading = undefined;
    }
    const old = this.current as Generation;
    this.current = generation;
    const retirement = old.retire().then(() => {
      this.generations.delete(old);
      this.retirements.delete(retirement);
    });
    this.retirements.add(retirement);
  }

  private generate({ identity, modifiedMs, slices }: Arrangement, preloaded: boolean): Generation {
    const { path, executor } = this.options;
    const version = `${identity}-${Math.round(modifiedMs)}`;
    const orders = slices.map((slice): ShardOrder => ({ path, identity, version, slice, preloaded, executor }));
    const generation = new Generation(orders, this.options);
    this.generations.add(generation);
    return generation;
  }

  private survey(): Arrangement {
    const { file, ...state } = openIdentified(this.options.path);
    file.close();
    const slices = cutSlices(file.manifest, this.options.shards);
    return { ...state, slices, bytes: slices.reduce((sum, slice) => sum + preloadedBytes(file.manifest, slice), 0) };
  }

  private shouldPreload({ bytes }: Arrangement): boolean {
    if (this.options.preload !== undefined) return this.options.preload;
    const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    if (bytes <= MEMORY_SHARE * memory) return true;
    const sizes = `the shards would need ${Math.ceil(bytes / 1e6)} MB of the ${Math.floor(memory / 1e6)} MB of memory`;
    this.notify(`${sizes}, so they read the index on demand, which is slower`);
    return false;
  }

  private notify(message: string): void {
    if (!this.stopped) this.options.onNotice(message);
  }
}

function preloadedBytes(manifest: Manifest, slice: Slice): number {
  const own = segmentsOf(manifest, slice);
  return bytesToPreload(manifest, (segment) => own.has(segment));
}

/** Changes whenever the file does. */
function glance(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return "gone";
  }
}
