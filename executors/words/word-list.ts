import type { Folding, Syntax, SyntaxOf } from "../syntax/syntax-tree.js";
import { foldCase } from "../syntax/unicode.js";
import { WordTable } from "./word-table.js";

/** The assertions before and after each word. */
export type Sides = readonly [SyntaxOf<"assert">, SyntaxOf<"assert">];

export interface WordListSettings {
  readonly folding: Folding | undefined;
  readonly sides: Sides | undefined;
  /** Whether an empty match is dropped where another match ended, as in ripgrep. */
  readonly sparesEnds: boolean;
}

const lists = new WeakMap<Syntax, WordList>();

/** Fixed strings, of which the earlier are preferred. It matches what the union of them does, without an automaton. */
export class WordList {
  private built: { readonly table: WordTable; readonly excluded: string } | undefined = undefined;

  /** Without `entries`, each word is the entry with its own number. With them, an entry may have several spellings. */
  constructor(
    readonly words: readonly string[],
    readonly entries: readonly number[] | undefined,
    readonly settings: WordListSettings,
  ) {}

  /** The list that `syntax` stands for, if it was made by `asSyntax`. */
  static of(syntax: Syntax): WordList | undefined {
    return lists.get(syntax);
  }

  /** A tree for the list. `spellOut` makes the whole of it, and is called only if something looks inside. */
  asSyntax(spellOut: () => Syntax): Syntax {
    let options: Syntax[] | undefined;
    const syntax: Syntax = {
      kind: "union",
      get options() {
        options ??= [spellOut()];
        return options;
      },
    };
    lists.set(syntax, this);
    return syntax;
  }

  /** The table of the words that hold none of the characters `excluded`. */
  table(excluded = this.built?.excluded ?? ""): WordTable {
    if (this.built?.excluded !== excluded) this.built = { table: new WordTable(this, excluded), excluded };
    return this.built.table;
  }

  /** The code points that are the same as `code`, ascending. */
  casesOf(code: number): number[] {
    const { folding } = this.settings;
    const set = folding === undefined ? [code, code] : foldCase([code, code], folding);
    const cases: number[] = [];
    for (let at = 0; at < set.length; at += 2) for (let each = set[at]; each <= set[at + 1]; each++) cases.push(each);
    return cases;
  }
}
