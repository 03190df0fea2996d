import { jsonLine, printable } from "../../ds-lib/display.js";
import { checkChoice, usageError } from "../../ds-lib/errors.js";
import type { Corpus } from "../../search/corpus.js";
import type { Listing } from "../../search/features/listing.js";
import type { Repeat } from "../../search/features/repeats/repeats.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG, findDocument } from "./index-operand.js";
import { withCorpus } from "./with-corpus.js";

const DEFAULT_REPEATS = 20;
const DEFAULT_PLACES = 10;
/** Bytes of a repeat that are printed, except in JSON. */
const SHOWN_BYTES = 1000;

export const command = defineCommand({
  name: "pullstar repeats",
  summary: [
    "Prints the maximal repeated phrases of the indexed text: those that cannot be made a word longer without losing",
    "a copy. Each has its count, then its places as document:line:offset. The exit status is 1 if there are none.",
  ].join("\n"),
  usage: "[OPTION...] INDEX",
  flags: {
    ...BACKEND_FLAG,
    unit: { value: "UNIT", help: "word or character (default: word; for --longest and --common, character)" },
    "min-length": { value: "N", help: "at least N units long (default: 5 words, or 20 characters)" },
    "min-count": { value: "N", help: "at least N copies (default: 2)" },
    "ignore-case": { short: "i", help: "ignore case" },
    document: { value: "NAME", multiple: true, help: "look only in this document; may be given several times" },
    order: { value: "KEY", help: "length (default) or count" },
    limit: { value: "N", help: `print at most N repeats (default: ${DEFAULT_REPEATS})` },
    places: { value: "N", help: `print at most N places of each (default: ${DEFAULT_PLACES})` },
    longest: { help: "print only the longest repeat" },
    common: { help: "print only the longest text that is in both of two documents" },
    json: { help: "print each repeat, in full, as one line of JSON" },
  },
  examples: [
    "pullstar repeats -i --min-length 8 essays",
    "pullstar repeats --longest genome.fasta",
    "pullstar repeats --common --document a.txt --document b.txt essays",
  ],
  run({ flags, operands }) {
    const single = flags.common ? "common" : flags.longest && "longest";
    const stray = single && (["min-length", "min-count", "order", "limit"] as const).find((name) => name in flags);
    if (stray) throw usageError(`--${single} cannot be used with --${stray}; leave one out`);
    const settings = {
      unit: checkChoice("--unit", flags.unit ?? (single ? "character" : "word"), ["word", "character"] as const),
      order: checkChoice("--order", flags.order ?? "length", ["length", "count"] as const),
      minLength: integerFlag("--min-length", flags["min-length"], 1),
      minCount: integerFlag("--min-count", flags["min-count"], 2),
      limit: integerFlag("--limit", flags.limit, 0) ?? DEFAULT_REPEATS,
      placeLimit: integerFlag("--places", flags.places, 1) ?? DEFAULT_PLACES,
      ignoreCase: flags["ignore-case"],
    };
    return withCorpus("repeats", operands, flags.backend, 1, (corpus) => {
      const documents = flags.document?.map((name) => findDocument(corpus.source.index.documents, name));
      const options = { ...settings, documents };
      const only = (repeat: Repeat | undefined): Listing<Repeat> => ({
        items: repeat ? [repeat] : [],
        truncated: false,
      });
      const { items, truncated } = flags.common
        ? only(corpus.longestCommonSubstring(...pairOf(corpus, documents), options))
        : flags.longest
          ? only(corpus.longestRepeat(options))
          : corpus.repeats(options);
      for (const repeat of items)
        process.stdout.write(flags.json ? jsonOf(repeat) : describe(corpus, repeat, settings.unit));
      if (truncated) {
        process.stderr.write(`pullstar repeats: showing the first ${items.length}; raise --limit for more\n`);
      } else if (items.length === 0 && !single) {
        const other = settings.unit === "word" ? ", or --unit character for sequences" : "";
        process.stderr.write(`pullstar repeats: none found; try a lower --min-length${other}\n`);
      }
      return items.length > 0 || truncated ? 0 : 1;
    });
  },
});

function pairOf(corpus: Corpus, documents = corpus.documentCount === 2 ? [0, 1] : []): [number, number] {
  if (documents.length !== 2) throw usageError("--common compares two documents; name each with --document");
  return [documents[0], documents[1]];
}

function jsonOf({ text, length, count, places }: Repeat): string {
  const shown = Array.from(places, (place) => ({
    document: place.document,
    line: place.line,
    offset: place.documentOffset,
    length: place.length,
  }));
  return jsonLine({ text, length, count, places: shown });
}

function describe(corpus: Corpus, { length, count, places }: Repeat, unit: string): string {
  const whole = places.lengths[0] <= SHOWN_BYTES;
  const text = corpus.extract(places.offsets[0], Math.min(places.lengths[0], SHOWN_BYTES));
  const shown = whole
    ? JSON.stringify(text)
    : `${JSON.stringify(text.replace(/\ufffd$/, ""))}… (cut; --json prints it all)`;
  const lines = [
    `${count} copies of ${length} ${unit}${length === 1 ? "" : "s"}: ${shown}`,
    ...Array.from(places, ({ document, line, documentOffset }) => `  ${document}:${line}:${documentOffset}`),
    ...(places.truncated ? [`  and ${count - places.length} more; raise --places to see them`] : []),
  ];
  return printable(`${lines.join("\n")}\n`);
}
