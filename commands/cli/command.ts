import { forgetLastStatus } from "../../construct/sources/last-status.js";
import { rawArguments } from "../../construct/sources/raw-arguments.js";
import { packageVersion } from "../../ds-lib/built-files.js";
import { printable } from "../../ds-lib/display.js";
import { systemCode } from "../../ds-lib/errors.js";
import { type Arguments, type Flags, parseArguments } from "./arguments.js";
import { writeFilesWhole } from "./descriptors.js";
import { type Description, helpText, STANDARD_FLAGS } from "./help.js";
import { needsRestart, restart } from "./restart.js";

export interface Command<F extends Flags = Flags> extends Description<F> {
  /** May return the exit status, which is otherwise 0. Whatever it throws is printed as one message. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most commands return nothing
  run(args: Arguments<F>): number | void | Promise<number | void>;
}

/** Gives `run` the types of the flags. */
export function defineCommand<const F extends Flags>(command: Command<F>): Command<F> {
  return command;
}

const ERROR_STATUS = 2;

/** Runs `command` as this process's job, and sets the exit status. It never rejects. */
export async function runCommand<F extends Flags>(command: Command<F>, args = rawArguments()): Promise<void> {
  const fail = (error: unknown): void => {
    // The reader has seen enough, as in `| head`.
    if (systemCode(error) === "EPIPE") process.exit(0);
    process.stderr.write(`${command.name}: ${printable(error instanceof Error ? error.message : String(error))}\n`);
    process.exitCode = ERROR_STATUS;
  };
  process.on("uncaughtException", (error) => {
    fail(error);
    process.exit();
  });
  try {
    if (needsRestart()) return await restart();
    writeFilesWhole();
    forgetLastStatus();
    const parsed = parseArguments(args, { ...command.flags, ...STANDARD_FLAGS });
    if (parsed.flags.help) process.stdout.write(helpText(command));
    else if (parsed.flags.version) process.stdout.write(`${command.name} ${packageVersion()}\n`);
    else process.exitCode = (await command.run(parsed as Arguments<F>)) ?? 0;
  } catch (error) {
    fail(error);
  }
}
