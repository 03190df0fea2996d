import { Corpus } from "../../search/corpus.js";
import { openOperand } from "./index-operand.js";

/** Runs `use` on the corpus that the first operand names. It is read on demand, and the user is told if it is stale. */
export async function withCorpus(
  name: string,
  operands: readonly string[],
  backend: string | undefined,
  most: number,
  use: (corpus: Corpus) => number | Promise<number>,
): Promise<number> {
  const file = openOperand(operands, backend, most);
  file.close();
  const corpus = await Corpus.open(file.path, { preload: false });
  try {
    const { fresh, gone } = corpus.freshness();
    if (!fresh && !gone) {
      process.stderr.write(
        `pullstar ${name}: the index is out of date, and answers as it was built; run construct again\n`,
      );
    }
    return await use(corpus);
  } finally {
    corpus.close();
  }
}
