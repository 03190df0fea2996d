/** Decides which places start a match. A plan brings it to the places that its candidates leave open. */
export interface Verifier {
  /** Tries every start from `progress.next` up to `to`, reports the matches, and moves `progress.next` on. */
  tryUpTo(to: number): void;
}
