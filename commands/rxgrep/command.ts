import { defineCommand } from "../cli/command.js";
import { GREP_FLAGS } from "./flags.js";
import { Job } from "./job.js";
import { Messages } from "./messages.js";
import { MODES, type Mode } from "./modes.js";
import { isTerminal, STDERR, STDOUT, writeAll } from "./printing/descriptors.js";
import { Output } from "./printing/output.js";

/** The rxgrep command. `outerModes` are those whose code lies in a layer above this one; they come first. */
export function grepCommand(outerModes: readonly Mode[]) {
  return defineCommand({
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
      const output = new Output((bytes) => writeAll(STDOUT, bytes), isTerminal(STDOUT));
      return answer(new Job(args, output, messages), outerModes);
    },
  });
}

/** Does the job, and gives the exit status. */
export async function answer(job: Job, outerModes: readonly Mode[]): Promise<number> {
  const mode = [...outerModes, ...MODES].find(({ flags }) => flags.some((name) => name in job.flags));
  try {
    const found = mode === undefined ? job.grep() : await (await mode.load()).run(job);
    if (found && job.flags.quiet) return 0;
    return job.messages.failed ? 2 : found ? 0 : 1;
  } finally {
    job.output.flush();
  }
}
