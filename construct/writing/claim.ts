/**
 * The right to write one index, held as a file beside it whose name says who holds it.
 *
 * A writer first creates its own claim and then looks for others, so of two rivals at least one sees the other.
 * Names are never used twice, so anyone may delete a dead writer's claim without a race, which a lock file of one
 * fixed name does not allow. The claim is also the temporary file: a new index is written into it and renamed.
 */
import {
  closeSync,
  existsSync,
  fsyncSync,
  futimes,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { IndexError, systemCode } from "../../ds-lib/errors.js";
import { CLAIM_NAME } from "../sources/own-files.js";

/** Two writers that start together may both step back; a random pause then lets one through. */
const ATTEMPTS = 4;
const MAX_PAUSE_MS = 40;
/** A process on another host cannot be asked, so a writer touches its claim to show that it lives. */
const HEARTBEAT_MS = 10_000;
const FOREIGN_SILENCE_MS = 120_000;

const tag = (text: string): string => crc32(text).toString(16);

export class Claim {
  readonly descriptor: number;
  private readonly path: string;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(private readonly index: string) {
    const owner = `${tag(hostname())}-${process.pid}-${processStatus(process.pid)?.started ?? 0}`;
    const name = `.pullstar-${tag(basename(index))}-${owner}-${tag(String(Math.random()))}.tmp`;
    this.path = join(dirname(index), name);
    this.descriptor = openSync(this.path, "wx");
    this.heartbeat = setInterval(
      () => futimes(this.descriptor, new Date(), new Date(), () => {}),
      HEARTBEAT_MS,
    ).unref();
  }

  /** Also deletes what killed writers have left in the index's directory. */
  static async take(index: string): Promise<Claim> {
    for (let attempt = 1; ; attempt++) {
      const claim = new Claim(index);
      let rival: string | undefined;
      try {
        rival = claim.findRival();
      } catch (error) {
        claim.release();
        throw error;
      }
      if (rival === undefined) return claim;
      claim.release();
      if (attempt === ATTEMPTS) {
        throw new IndexError("INDEX_LOCKED", `${index} is being written by process ${rival}; wait until it is done`);
      }
      await sleep(Math.random() * MAX_PAUSE_MS);
    }
  }

  /** False once someone has deleted it, taking it for a dead writer's. */
  get isHeld(): boolean {
    return existsSync(this.path);
  }

  check(): void {
    if (this.isHeld) return;
    throw new IndexError("INDEX_LOCKED", `the lock on ${this.index} was removed meanwhile; run construct again`);
  }

  /** Makes what was written to `descriptor` the index, in one step. */
  publish(): void {
    renameSync(this.path, this.index);
    if (process.platform === "win32") return;
    const directory = openSync(dirname(this.index), "r");
    try {
      fsyncSync(directory);
    } catch {
      // Some file systems cannot sync a directory. A power cut may then bring back the old index, which is whole.
    } finally {
      closeSync(directory);
    }
  }

  release(): void {
    clearInterval(this.heartbeat);
    closeSync(this.descriptor);
    rmSync(this.path, { force: true });
  }

  private findRival(): string | undefined {
    const directory = dirname(this.index);
    for (const name of readdirSync(directory)) {
      const fields = CLAIM_NAME.exec(name);
      const path = join(directory, name);
      if (fields === null || path === this.path) continue;
      const [, index, host, pid, started] = fields;
      const alive =
        host === tag(hostname())
          ? isRunning(Number(pid), started)
          : Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < FOREIGN_SILENCE_MS;
      if (!alive) discard(path);
      else if (index === tag(basename(this.index))) return pid;
    }
    return undefined;
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // Another user's, in a shared directory. It blocks nobody.
  }
}

function isRunning(pid: number, started: string): boolean {
  const status = processStatus(pid);
  // The start time tells a writer from a later process that was given its id.
  if (status !== undefined) return status.started === started && !status.zombie;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** Known on Linux only: see proc_pid_stat(5). */
function processStatus(pid: number): { started: string; zombie: boolean } | undefined {
  try {
    const line = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
    return { started: fields[19], zombie: fields[0] === "Z" };
  } catch {
    return undefined;
  }
}
