import { join } from "node:path";
import type { Backend } from "../../ds-lib/text-index/text-index.js";
import { type CorpusName, workFolder } from "../measure/corpora.js";

/** What a section of the benchmark runs on. */
export interface Subject {
  readonly corpus: CorpusName;
  readonly backends: readonly Backend[];
}

/** Where the corpus's index with default settings is kept. */
export function indexPath(corpus: CorpusName, { suffix }: Backend): string {
  return join(workFolder(), corpus + suffix);
}
