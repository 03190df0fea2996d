import { createInterface } from "node:readline";
import { jsonLine, oneLine, printable } from "../../ds-lib/display.js";
import { checkChoice, usageError } from "../../ds-lib/errors.js";
import type { Listing, TextCount } from "../../search/features/listing.js";
import { CONTINUATION_UNITS } from "../../search/features/typeahead/prefix.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG } from "./index-operand.js";
import { withCorpus } from "./with-corpus.js";

export const command = defineCommand({
  name: "pullstar complete",
  summary: [
    "Prints the most frequent continuations of TEXT in the indexed text, each after its count and a tab.",
    "Without TEXT it answers each line of standard input in turn, and ends each answer with an empty line.",
    "A line that lengthens the one before goes on from its range. The exit status is 1 if nothing was found.",
  ].join("\n"),
  usage: "[OPTION...] INDEX [TEXT]",
  flags: {
    ...BACKEND_FLAG,
    unit: { value: "UNIT", help: "go on by a character, or to the end of the word (default) or the line" },
    "word-start": { short: "w", help: "count TEXT only at the start of a word" },
    limit: { value: "N", help: "print at most N continuations (default: 10)" },
    "line-prefixes": { help: "print instead the prefixes of TEXT that occur as whole lines" },
    json: { help: "print each answer as one line of JSON, with the count of TEXT itself" },
  },
  examples: [
    "pullstar complete -w english.txt photo",
    "pullstar complete --unit line queries.log 'how to '",
    "pullstar complete --line-prefixes words.txt carpenters",
  ],
  run({ flags, operands }) {
    const unit = checkChoice("--unit", flags.unit ?? "word", CONTINUATION_UNITS);
    const limit = integerFlag("--limit", flags.limit, 0);
    const stray = flags["line-prefixes"] && (["unit", "word-start", "limit"] as const).find((name) => name in flags);
    if (stray) throw usageError(`--line-prefixes cannot be used with --${stray}; leave one out`);
    return withCorpus("complete", operands, flags.backend, 2, async (corpus) => {
      const empty = corpus.typeahead("", { wordStart: flags["word-start"] });
      let typed = empty;
      const answer = (text: string): Listing<TextCount> & { count?: number } => {
        if (flags["line-prefixes"]) return { items: corpus.linePrefixes(text), truncated: false };
        typed = text.startsWith(typed.text) ? typed.narrow(text.slice(typed.text.length)) : empty.narrow(text);
        return { count: typed.count, ...typed.continuations({ unit, limit }) };
      };
      const single = operands.length === 2;
      let found = false;
      for await (const text of single
        ? [operands[1]]
        : createInterface({ input: process.stdin, crlfDelay: Infinity })) {
        const listing = answer(text);
        found ||= listing.items.length > 0 || listing.truncated;
        const rows =
          listing.items.map((item) => `${item.count}\t${oneLine(item.text)}\n`).join("") + (single ? "" : "\n");
        process.stdout.write(
          flags.json ? jsonLine({ text, ...listing }) : process.stdout.isTTY ? printable(rows) : rows,
        );
        if (single && listing.truncated && !flags.json) {
          process.stderr.write(
            `pullstar complete: showing the ${listing.items.length} most frequent; raise --limit for more\n`,
          );
        }
      }
      return found ? 0 : 1;
    });
  },
});
