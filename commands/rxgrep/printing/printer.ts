import type { Sink } from "../../../search/lines/sink.js";

export interface Printer extends Sink {
  /** Says whether the search was a success. */
  finish(): boolean;
}
