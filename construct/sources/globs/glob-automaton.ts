import { bytesOfName, type GlobToken } from "./glob-syntax.js";

export interface NumberedGlob {
  readonly number: number;
  readonly tokens: readonly GlobToken[];
  /** For ASCII letters only. */
  readonly ignoreCase: boolean;
}

/** A node takes one byte, any byte, any but a slash, or a member of a set; or it takes none, and is a fork or an end. */
type Takes = number | Uint8Array;
const ANY = 256;
const NOT_SLASH = 257;
const FORK = 258;
const END = 259;
const SLASH = 0x2f;
const CASE_BIT = 0x20;

const UNKNOWN = 0;
const DEAD = 1;
const START = 2;
/** The table of states is emptied when it has this many states, or they hold this many nodes. */
const MAX_STATES = 4096;
const MAX_HELD_NODES = 1 << 21;

/**
 * Many globs as one Thompson automaton, made deterministic as paths come. A byte costs one look-up, or at worst one
 * pass over the nodes, so time is linear in the path whatever the globs are.
 */
export class GlobAutomaton {
  private readonly takes: Takes[] = [];
  /** The nodes that follow each node. For an end, its glob's number. */
  private readonly follows: number[][] = [];
  private readonly startNodes: number[];
  private readonly visits: Uint32Array;
  private visit = 0;

  private steps = new Uint16Array(8 * 256);
  private states: (readonly number[])[] = [];
  private verdicts: number[] = [];
  private readonly known = new Map<string, number>();
  private heldNodes = 0;

  constructor(globs: readonly NumberedGlob[]) {
    const starts = globs.map(({ number, tokens, ignoreCase }) =>
      this.chain(tokens, this.node(END, number), ignoreCase),
    );
    this.visits = new Uint32Array(this.takes.length);
    this.startNodes = this.closure(starts);
    this.reset();
  }

  /** The highest number of a glob that matches all of `text`, or -1. */
  last(text: string): number {
    let state = START;
    for (let at = 0; at < text.length && state !== DEAD; at++) {
      const code = text.charCodeAt(at);
      if (code >= 0x80) {
        for (const byte of bytesOfName(text.slice(at)))
          state = this.steps[256 * state + byte] || this.step(state, byte);
        break;
      }
      state = this.steps[256 * state + code] || this.step(state, code);
    }
    return this.verdicts[state];
  }

  private step(from: number, byte: number): number {
    const reached: number[] = [];
    for (const node of this.states[from]) {
      const takes = this.takes[node];
      const taken =
        typeof takes === "number"
          ? takes === byte || takes === ANY || (takes === NOT_SLASH && byte !== SLASH)
          : takes[byte] === 1;
      if (taken) reached.push(this.follows[node][0]);
    }
    const full = this.states.length >= MAX_STATES || this.heldNodes >= MAX_HELD_NODES;
    if (full) this.reset();
    const state = this.stateOf(this.closure(reached));
    if (!full) this.steps[256 * from + byte] = state;
    return state;
  }

  private reset(): void {
    this.steps.fill(UNKNOWN);
    this.known.clear();
    this.states = [[]];
    this.verdicts = [-1];
    this.heldNodes = 0;
    this.stateOf([]);
    this.stateOf(this.startNodes);
  }

  private stateOf(nodes: readonly number[]): number {
    const key = nodes.join();
    let state = this.known.get(key);
    if (state !== undefined) return state;
    state = this.states.push(nodes) - 1;
    this.known.set(key, state);
    this.heldNodes += nodes.length;
    this.verdicts.push(
      nodes.reduce((last, node) => (this.takes[node] === END ? Math.max(last, this.follows[node][0]) : last), -1),
    );
    if (256 * state >= this.steps.length) {
      const steps = new Uint16Array(2 * this.steps.length);
      steps.set(this.steps);
      this.steps = steps;
    }
    return state;
  }

  /** The nodes other than forks that `pending` leads to without a byte, in order. */
  private closure(pending: number[]): number[] {
    const nodes: number[] = [];
    const visit = ++this.visit;
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (this.visits[node] === visit) continue;
      this.visits[node] = visit;
      if (this.takes[node] !== FORK) nodes.push(node);
      else for (const next of this.follows[node]) pending.push(next);
    }
    return nodes.sort((a, b) => a - b);
  }

  /** Makes the nodes for `tokens`, which lead on to `end`, and returns the first. */
  private chain(tokens: readonly GlobToken[], end: number, ignoreCase: boolean): number {
    return tokens.reduceRight((next, token) => this.link(token, next, ignoreCase), end);
  }

  private link(token: GlobToken, next: number, ignoreCase: boolean): number {
    switch (token.kind) {
      case "literal":
        return bytesOfName(token.text).reduceRight((after, byte) => {
          const node = this.node(byte, after);
          return ignoreCase && isLetter(byte) ? this.fork([node, this.node(byte ^ CASE_BIT, after)]) : node;
        }, next);
      case "class": {
        const { bytes, negated } = token;
        const has = (byte: number): boolean =>
          bytes[byte] === 1 || (ignoreCase && isLetter(byte) && bytes[byte ^ CASE_BIT] === 1);
        const members = bytes.map((_, byte) => (has(byte) === negated ? 0 : 1));
        return this.node(members, next);
      }
      case "choice":
        if (token.branches.length === 0) return next;
        return this.fork(token.branches.map((branch) => this.chain(branch, next, ignoreCase)));
      case "?":
        return this.node(NOT_SLASH, next);
      case "*":
        return this.loop(NOT_SLASH, next);
      case "any parents":
        return this.fork([next, this.loop(ANY, this.node(SLASH, next))]);
      case "anything below":
        return this.node(SLASH, this.loop(ANY, next));
      case "any between":
        return this.node(SLASH, this.link({ kind: "any parents" }, next, false));
    }
  }

  private loop(takes: Takes, next: number): number {
    const fork = this.fork([next]);
    this.follows[fork].push(this.node(takes, fork));
    return fork;
  }

  private fork(targets: number[]): number {
    this.takes.push(FORK);
    return this.follows.push(targets) - 1;
  }

  private node(takes: Takes, next: number): number {
    this.takes.push(takes);
    return this.follows.push([next]) - 1;
  }
}

function isLetter(byte: number): boolean {
  return (byte | CASE_BIT) >= 0x61 && (byte | CASE_BIT) <= 0x7a;
}
