import { printable } from "../../ds-lib/display.js";

/** What the user is told besides the results: a line each, none of them twice. */
export class Messages {
  /** Whether something could not be searched, which makes the exit status 2. */
  failed = false;
  private readonly said = new Set<string>();

  constructor(private readonly write: (line: string) => void) {}

  /** Of the notes on one `topic`, only the first is printed. */
  note(message: string, topic = message): void {
    if (this.said.has(topic)) return;
    this.said.add(topic);
    this.write(`rxgrep: ${printable(message)}\n`);
  }

  error(message: string): void {
    this.failed = true;
    this.note(message);
  }
}

/** `path` as it would be typed in a shell. */
export function shellWord(path: string): string {
  const plain = path.startsWith("-") ? `./${path}` : path || ".";
  return /^[\w./@%+=:,-]+$/.test(plain) ? plain : `'${plain.replaceAll("'", "'\\''")}'`;
}
