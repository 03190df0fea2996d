import { IndexFile } from "../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";
import type { OpenIndex } from "../../search/live/change-source.js";
import { openIndex, type Target, Targets } from "../../search/live/target.js";
import type { Site } from "./tasks.js";

/** One place in one index, which is kept open until it is updated or replaced. */
export class IndexTargets extends Targets {
  private index: OpenIndex | undefined = undefined;

  constructor(private readonly site: Site & { kind: "index" }) {
    super();
  }

  override resolve(): Target {
    const { index: path, below, shown, whole } = this.site;
    const file = new IndexFile(path);
    if (file.salt === this.index?.file.salt && file.end === this.index.file.end && file.version > 1) file.close();
    else {
      this.index?.file.close();
      this.index = undefined;
      try {
        this.index = openIndex(
          file,
          corpusInFile(file, () => false),
        );
      } catch (error) {
        file.close();
        throw error;
      }
    }
    return { shown, covered: { index: this.index, below, whole } };
  }
}
