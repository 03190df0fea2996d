import { fileTypes } from "../../construct/sources/file-types.js";
import { usageError } from "../../ds-lib/errors.js";
import { DiskTexts } from "../../search/live/disk-texts.js";
import type { LineSearcher } from "../../search/searcher/line-searcher.js";
import { LocalSearcher } from "../../search/searcher/local-searcher.js";
import { defineCommand } from "../cli/command.js";
import { isTerminal, STDERR, STDOUT, writeAll } from "../cli/descriptors.js";
import { readTls } from "../cli/tls-flags.js";
import { printHits } from "./modes/hits.js";
import type { Job } from "./modes/job.js";
import { printLines, printPlans } from "./modes/lines.js";
import { printSnippets } from "./modes/snippets.js";
import { printTally } from "./modes/tally.js";
import { Messages } from "./printing/messages.js";
import { Output } from "./printing/output.js";
import { anyOf, GREP_FLAGS, type GrepArguments, refuseTogether } from "./settings/flags.js";
import { requestOf } from "./settings/request.js";

export const command = defineCommand({
  name: "rxgrep",
  summary: [
    "Prints the lines that match PATTERN, as ripgrep does, through the index that construct built.",
    "It finds the index of each PATH, beside it or in a directory above, and reads files directly where they have",
    "changed or there is none. Without a PATH it searches standard input if that is piped, or else this directory.",
    "The exit status is 0 if something matched, 1 if nothing did, and 2 after an error.",
  ].join("\n"),
  usage: "[OPTION...] PATTERN [PATH...]",
  flags: GREP_FLAGS,
  examples: [
    "rxgrep 'colou?r' data.txt",
    "rxgrep -n -t c 'spin_(un)?lock' kernel",
    "rxgrep --frozen -c -w -e TODO -e FIXME",
    "rxgrep --overlap 'GA[AT]TC' genome.fasta",
  ],
  run(args) {
    const messages = new Messages((line) => writeAll(STDERR, Buffer.from(line)));
    return answer(args, new Output((bytes) => writeAll(STDOUT, bytes), isTerminal(STDOUT)), messages);
  },
});

/** Answers a command line, and gives the exit status. */
export async function answer(args: GrepArguments, output: Output, messages: Messages): Promise<number> {
  const { flags } = args;
  let searcher: (LineSearcher & { close?(): void }) | undefined;
  try {
    if (flags["type-list"]) {
      for (const [name, globs] of fileTypes()) output.string(`${name}: ${globs.join(", ")}\n`);
      return 0;
    }
    const request = requestOf(args, messages);
    searcher = await searcherFor(args, messages);
    const found = await modeOf(args)({ args, flags, request, searcher, output, messages });
    if (found && flags.quiet) return 0;
    return messages.failed ? 2 : found ? 0 : 1;
  } finally {
    searcher?.close?.();
    output.flush();
  }
}

/** A mode says whether anything was found. */
function modeOf(args: GrepArguments): (job: Job) => Promise<boolean> {
  if (anyOf(args, ["reads", "tsv"])) return printHits;
  if (args.flags.tally) return printTally;
  if (anyOf(args, ["snippets", "html"])) return printSnippets;
  return args.flags.explain ? printPlans : printLines;
}

async function searcherFor(args: GrepArguments, messages: Messages): Promise<LineSearcher> {
  const { server } = args.flags;
  if (server === undefined) {
    if (anyOf(args, ["tls-cert", "tls-key", "tls-ca"])) {
      throw usageError("the --tls flags are for a server; add --server HOST:PORT");
    }
    return new LocalSearcher(new DiskTexts(), messages);
  }
  refuseTogether(args, ["index", "hidden", "no-ignore", "encoding", "fasta"], ["server"]);
  const { RemoteSearcher } = await import("../../service/grep/remote-searcher.js");
  return new RemoteSearcher(server, readTls(args.flags), messages);
}
