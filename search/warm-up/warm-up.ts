/**
 * V8 compiles a function when it is first called, and optimises it after many calls, so a process's first queries take
 * ten times as long as later ones. Practice queries, on generated text, pay that before anybody is waiting. They leave
 * no plan or result behind.
 */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Backend } from "../../ds-lib/text-index/text-index.js";
import { prepareWorkspaces } from "../../executors/kernel/workspace.js";
import { listMatches, prepare } from "../query/search-options.js";
import { Practice } from "./practice.js";

/** A smaller index is opened and searched in less time than practice would take. */
const MIN_BYTES = 1 << 20;
/** Practice may add this many milliseconds to opening, and this many for each byte: a tenth of the time to load it. */
const BASE_MS = 34;
const MS_PER_BYTE = 0.15e-6;
const MAX_MS = 200;
/** The share of that time that comes before loading. V8 then optimises on its own threads while this one reads. */
const EARLY_SHARE = 0.8;
/** After this many queries, V8 has optimised all that it will. */
const ENOUGH_QUERIES = 4000;
/** One query in this many is a count. */
const COUNTED = 13;
const STEP_MS = 1;

class Trainer {
  queries = 0;
  private readonly practice: Practice;

  constructor(backend: Backend) {
    this.practice = new Practice(backend);
  }

  practiseUntil(deadline: number): void {
    const source = { index: this.practice.corpus, file: undefined, utf16: undefined };
    for (; this.queries < ENOUGH_QUERIES && performance.now() < deadline; this.queries++) {
      const [pattern, options] = this.practice.next();
      if ((this.queries + 1) % COUNTED > 0) listMatches(source, pattern, options);
      else prepare(source.index, pattern, options).count();
    }
  }
}

/** They are kept, since V8 drops optimised code whose objects have gone. */
const trainers = new Map<Backend, Trainer>();

function trainerFor(backend: Backend): Trainer {
  const trainer = trainers.get(backend) ?? new Trainer(backend);
  trainers.set(backend, trainer);
  return trainer;
}

/** What `load` returns, which preloads `bytes` of index. The first time for a back end, it warms up around that. */
export function loadWarm(backend: Backend, bytes: number, load: () => CorpusIndex): CorpusIndex {
  if (bytes < MIN_BYTES) return load();
  const started = performance.now();
  const budget = trainers.has(backend) ? 0 : Math.min(MAX_MS, BASE_MS + bytes * MS_PER_BYTE);
  const trainer = trainerFor(backend);
  trainer.practiseUntil(started + EARLY_SHARE * budget);
  const corpus = load();
  const loaded = performance.now();
  prepareWorkspaces(corpus);
  trainer.practiseUntil(loaded + (1 - EARLY_SHARE) * budget);
  return corpus;
}

/** Warms up fully, in about two seconds. Each step takes about a millisecond: take one whenever there is nothing to do. */
export function* warmUpInSteps(corpus: CorpusIndex): Generator<void> {
  const trainer = trainerFor(corpus.backend);
  yield;
  prepareWorkspaces(corpus);
  while (trainer.queries < ENOUGH_QUERIES) {
    yield;
    trainer.practiseUntil(performance.now() + STEP_MS);
  }
}
