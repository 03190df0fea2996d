/** What a reader says of an index that it cannot use. Each message of a damaged one has that word in it. */
import { IndexError } from "../errors.js";

export function damagedIndex(path: string, detail: string): IndexError {
  return new IndexError("INDEX_DAMAGED", `${path} is damaged (${detail}); delete it and run construct again`);
}

export function overwrittenIndex(path: string): IndexError {
  const remedy = "open it again, and replace an index with mv, not cp";
  return new IndexError("INDEX_DAMAGED", `${path} was overwritten or damaged while it was open; ${remedy}`);
}

export function truncatedIndex(path: string): IndexError {
  return new IndexError("INDEX_TRUNCATED", `${path} is damaged: it is truncated; copy it again or run construct`);
}

export function notAnIndex(path: string): IndexError {
  const remedy = "build one with construct";
  return new IndexError("NOT_AN_INDEX", `${path} is not a Pullstar index, or its start is damaged; ${remedy}`);
}
