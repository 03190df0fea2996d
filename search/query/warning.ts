const given = new Set<string>();

/** For a mistake that released programs may make, and that therefore cannot be an error. */
export function warnOnce(message: string): void {
  if (given.has(message)) return;
  given.add(message);
  if (globalThis.process?.emitWarning === undefined) console.warn(`PullstarWarning: ${message}`);
  else globalThis.process.emitWarning(message, "PullstarWarning");
}

/** Options of near matches. They once passed without a word, so they cannot be refused. */
const NEAR_ONLY = ["edits", "hamming", "bothStrands", "iupac"] as const;

export function warnOfNearOptions(options: object): void {
  for (const name of NEAR_ONLY) {
    if ((options as Record<string, unknown>)[name]) warnOnce(`the option ${name} has no effect here; use searchNear`);
  }
}
