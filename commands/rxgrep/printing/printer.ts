import type { Sink } from "../../../search/lines/sink.js";

export interface Printer extends Sink {
  /** Says whether the search was a success. */
  finish(): boolean;
}

/** What a fork has printed, and what its printer then knew. */
export interface Printed<State = unknown> {
  readonly pieces: readonly Uint8Array[];
  readonly state: State;
}

export interface ForkablePrinter<State = unknown> extends Printer {
  /** As plain data. */
  state(): State;
  /** Goes on as if it had been given the fork's files. */
  join(printed: Printed<State>): void;
}
