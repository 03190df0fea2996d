import { printable } from "../../../ds-lib/display.js";
import { PatternError, PullstarError } from "../../../ds-lib/errors.js";
import type { Notices } from "../../../search/lines/notices.js";
import type { GrepArguments } from "../settings/flags.js";
import type { Personality } from "../settings/personality.js";

/** What the user is told besides the results: a line each, none of them twice. */
export class Messages implements Notices {
  /** Whether something could not be searched, which makes the exit status 2. */
  failed = false;
  /** Once the command line has been read. */
  flags: GrepArguments["flags"] = {};
  private readonly said = new Set<string>();

  constructor(
    private readonly personality: Personality,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  note(message: string): void {
    this.say(message, message);
  }

  hint(message: string, topic: string): void {
    if (this.personality.hints || this.flags.debug) this.say(message, topic);
  }

  error(message: string): void {
    this.failed = true;
    if (!this.flags["no-messages"]) this.note(message);
  }

  ruleFault(message: string, fails: boolean): void {
    this.failed ||= fails;
    if (!this.flags["no-messages"] && (fails || !this.flags["no-ignore-messages"])) this.note(message);
  }

  /** An error that ends the command. */
  fatal(error: unknown): void {
    const message = error instanceof Error ? error.message : String(error);
    const reworded = this.personality.ripgrepErrors && error instanceof PullstarError;
    this.note(reworded ? this.asRipgrep(error) : message);
  }

  /** Editors pick their message by how ripgrep's begins. */
  private asRipgrep(error: PullstarError): string {
    const { message } = error;
    if (error instanceof PatternError) {
      if (message.includes("add -U")) return `the literal "\\n" is not allowed in a regex; ${message}`;
      if (this.flags.pcre2 || this.flags.engine === "pcre2") {
        return `PCRE2: error compiling pattern at offset ${error.position}: ${message}`;
      }
      return `regex parse error:\nerror: ${message}`;
    }
    if (error.code === "PATTERN_TOO_LARGE") return `compiled regex exceeds size limit: ${message}`;
    return message
      .replace(/^unknown option (\S+);.*/, "unrecognized flag $1")
      .replace(/^unknown file type "(.*)";.*/, "unrecognized file type: $1")
      .replace(/^.*\bglob\b.*/, (whole) =>
        /^(?:error parsing|--)/.test(whole) ? whole : `error parsing glob: ${whole}`,
      );
  }

  private say(message: string, topic: string): void {
    if (this.said.has(topic)) return;
    this.said.add(topic);
    this.write(Buffer.from(`${this.personality.name}: ${printable(message)}\n`));
  }
}
