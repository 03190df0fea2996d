// Runs unchanged under Node, in a page and in a worker. All three must give the same answers.
import { Client, Corpus, construct, PullstarError } from "pullstar";

const PATTERNS = [
  "colou?r",
  "\\b\\d{4}\\b",
  "naïve|😀",
  "\\p{Lu}\\p{Ll}+ \\w+",
  "^[a-z]+ .*ing$",
  "[a-e].{3,9}[x-z]",
  "(\\w)\\1",
  "(?<=e )(?<word>[a-z]+)(?= [a-f])",
];

/** Plain data, in which bytes are numbers whatever array held them. */
function plain(value) {
  const spread = (_, each) => (typeof each === "object" && each?.[Symbol.iterator] ? [...each] : each);
  return JSON.parse(JSON.stringify(value, spread));
}

function answers(corpus) {
  const lines = corpus.records();
  const found = (pattern, options) => [...corpus.search(pattern, { limit: 5, ...options })].map((m) => [m, m.lineText]);
  return plain({
    facts: [corpus.backend, corpus.size, corpus.documentCount, corpus.document(1), corpus.freshness()],
    text: [corpus.extract(0, 40), [...corpus.extractBytes(3, 9)]],
    counts: PATTERNS.map((pattern) => corpus.count(pattern)),
    matches: PATTERNS.map((pattern) => [found(pattern), found(pattern, { executor: "scan" })]),
    blackBox: found("colou?r|naïve", { executor: "black-box", report: "all" }),
    options: [
      found("NAÏVE", { ignoreCase: true }),
      found("naive", { fold: true }),
      found("a  b", { fixed: true, looseSpace: true }),
    ],
    plan: corpus.explain("colou?r").length > 0,
    tally: corpus.tally("\\b[nc]\\S+", { limit: 5 }),
    typeahead: [corpus.typeahead("co").narrow("l").continuations(), corpus.linePrefixes("naïve café")],
    records: [lines.length, lines.select({ and: ["naïve", { not: "colour" }] }).slice(0, 3)],
    blocks: corpus.records({ start: "«", end: "»" }).slice(0, 2),
    ranked: lines.query("colour OR 1066").ranked().slice(0, 3),
    snippets: corpus.snippets("😀", { limit: 3 }),
    near: [...corpus.searchNear("naïfe café", { edits: 1, limit: 3 })],
  });
}

function sample(corpus) {
  return plain([corpus.backend, [...corpus.search("naïve|colou?r", { limit: 9 })]]);
}

function searches(corpus) {
  const words = corpus
    .extract(0, 4000)
    .match(/[a-z]{4,}/g)
    .join("|");
  const order = corpus.suffixOrder();
  return plain([
    [...PATTERNS, words].map((pattern) => corpus.count(pattern)),
    corpus.search("th[ae] ").offsets,
    [order.rankOf("naïve"), order.offsetAt(1000), order.countKmers(["the", "ing", "zzz"])],
  ]);
}

function repeats(corpus) {
  return plain([corpus.repeats({ limit: 3 }), corpus.longestRepeat(), corpus.longestCommonSubstring(0, 1)]);
}

/** `indexes` are files from `construct`. `large` is enough text for the kernels that small ones go without. */
export function everyQuery({ texts, large, backends, indexes }) {
  const made = backends.map((backend) => {
    const corpus = Corpus.fromText(texts, { backend, segmentSize: 4000 });
    return {
      direct: answers(corpus),
      saved: sample(corpus),
      reloaded: sample(Corpus.fromBytes(corpus.toBytes().buffer)),
    };
  });
  let kept;
  let disposed;
  {
    using corpus = Corpus.fromText(texts);
    kept = corpus;
  }
  try {
    kept.count("a");
  } catch (error) {
    disposed = error.code;
  }
  return {
    made,
    loaded: indexes.map((bytes) => sample(Corpus.fromBytes(Uint8Array.from(bytes)))),
    large: large && searches(Corpus.fromText([large, ...texts], { backend: "sa" })),
    // Enough for the FM-index to use its kernel.
    compressed: large && sample(Corpus.fromText([large.slice(0, 70_000), ...texts], { backend: "csa" })),
    repeats: repeats(Corpus.fromText(texts)),
    disposed,
  };
}

/** The code of the error that each call that needs the system ends with. */
export async function refusals() {
  const corpus = Corpus.fromText("text");
  const calls = [
    () => Corpus.open("text.sa"),
    () => construct("text"),
    () => corpus.save("text.sa"),
    () => corpus.mapReads("reads.fq"),
    () => Client.connect(),
    () => Corpus.fromBytes(corpus.toBytes().subarray(0, 100)),
  ];
  const codeOf = (error) => (error instanceof PullstarError ? `${error.name} ${error.code}` : String(error));
  return Promise.all(
    calls.map((call) =>
      Promise.resolve()
        .then(call)
        .then(() => "no error", codeOf),
    ),
  );
}
