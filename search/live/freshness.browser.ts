/** Every corpus in a browser was made in memory. */
export function freshnessOf(): object {
  return { fresh: true, gone: false, directory: undefined, changed: [], added: [], deleted: [], warnings: [] };
}
