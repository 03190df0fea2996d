import { formatDuration } from "../../ds-lib/display.js";
import { Corpus } from "../../search/corpus.js";
import { medianTime } from "../measure/timing.js";

/** For the Linux tree, from rare words to its most frequent ones. */
const QUERIES = [
  "hugetlb migration",
  "bluetooth suspend",
  "watchdog timeout",
  "memory barrier",
  "kmalloc kfree",
  "mutex interrupt",
  "struct device",
];
const PAGE = 10;

/** Rows of a table: the time from a query string to the names and scores of the ten best files. */
export async function timeRanking(index: string): Promise<string[][]> {
  const corpus = await Corpus.open(index, { preload: true });
  const rows = QUERIES.map((query) => {
    const rank = () => corpus.records("document").query(query).ranked();
    const withSnippets = (): unknown =>
      rank()
        .slice(0, PAGE)
        .map((record) => record.snippets({ limit: 3 }));
    const matches = query.split(" ").reduce((sum, word) => sum + corpus.count(word), 0);
    const times = [() => rank().slice(0, PAGE), withSnippets].map((task) => formatDuration(medianTime(task, 300)));
    return [query, String(matches), String(rank().length), ...times, rank().at(0)?.document ?? ""];
  });
  const heading = [
    `${corpus.backend}, ${corpus.documentCount} files`,
    "matches",
    "files",
    "top ten",
    "with snippets",
    "best",
  ];
  corpus.close();
  return [heading, ...rows];
}
