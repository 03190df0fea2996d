import { IndexError } from "../../errors.js";

/** For parts that pass their checksums and contradict each other. A walk through them might never end. */
export function inconsistent(what: string): IndexError {
  return new IndexError(
    "INDEX_DAMAGED",
    `the index is damaged (its ${what} disagree); delete it and run construct again`,
  );
}
