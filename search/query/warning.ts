const given = new Set<string>();

/** For a mistake that released programs may make, and that therefore cannot be an error. */
export function warnOnce(message: string): void {
  if (given.has(message)) return;
  given.add(message);
  if (globalThis.process?.emitWarning === undefined) console.warn(`PullstarWarning: ${message}`);
  else globalThis.process.emitWarning(message, "PullstarWarning");
}
