/** Ripgrep's default colours, with its escape sequences byte for byte. */
export const RESET = Buffer.from("\x1b[0m");

export const COLORS = {
  path: Buffer.from("\x1b[0m\x1b[35m"),
  line: Buffer.from("\x1b[0m\x1b[32m"),
  column: RESET,
  match: Buffer.from("\x1b[0m\x1b[1m\x1b[31m"),
} as const;

export function colored(text: Buffer, color: Buffer, enabled: boolean): Buffer {
  return enabled ? Buffer.concat([color, text, RESET]) : text;
}
