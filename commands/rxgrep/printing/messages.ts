import { printable } from "../../../ds-lib/display.js";
import type { Notices } from "../../../search/lines/notices.js";

/** What the user is told besides the results: a line each, none of them twice. */
export class Messages implements Notices {
  /** Whether something could not be searched, which makes the exit status 2. */
  failed = false;
  private readonly said = new Set<string>();

  constructor(private readonly write: (line: string) => void) {}

  note(message: string): void {
    this.hint(message, message);
  }

  hint(message: string, topic: string): void {
    if (this.said.has(topic)) return;
    this.said.add(topic);
    this.write(`rxgrep: ${printable(message)}\n`);
  }

  error(message: string): void {
    this.failed = true;
    this.note(message);
  }
}
