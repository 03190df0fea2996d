import { readFileSync } from "node:fs";
import { decodeName } from "./file-names.js";

/**
 * The command's arguments, with bytes that are not UTF-8 kept as file-names.ts keeps them. Node turns those into
 * U+FFFD, so they are fetched from Linux's /proc. Elsewhere the arguments stay as Node gives them.
 */
export function rawArguments(given: string[] = process.argv.slice(2)): string[] {
  if (!given.some((argument) => argument.includes("\ufffd"))) return given;
  let line: string;
  try {
    line = readFileSync("/proc/self/cmdline", "latin1");
  } catch {
    return given;
  }
  const raw = line.split("\0").slice(-given.length - 1, -1);
  return given.map((argument, at) => {
    const bytes = Buffer.from(raw[at] ?? "", "latin1");
    return bytes.toString() === argument ? decodeName(bytes) : argument;
  });
}
