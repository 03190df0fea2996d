import { type Dirent, readdirSync } from "node:fs";
import { crc32 } from "../../ds-lib/crc32.js";
import { comparePaths, decodeName, systemPath } from "./file-names.js";

export type EntryType = "file" | "directory" | "symlink" | "special";

export interface Child {
  readonly name: string;
  readonly type: EntryType;
}

const WITH_TYPES = { withFileTypes: true } as const;

/** The entries of a directory in path order, from one system call and no `stat`. */
export function listDirectory(directory: string): Child[] {
  const path = systemPath(directory);
  const children: Child[] = [];
  let sorted = true;
  let previous = "";
  for (const entry of readdirSync(path, WITH_TYPES)) {
    const { name } = entry;
    if (name.includes("\ufffd")) return listBytes(path);
    // Node sorts by bytes, except on Windows.
    sorted &&= comparePaths(previous, name) < 0;
    previous = name;
    children.push({ name, type: typeOf(entry) });
  }
  return sorted ? children : children.sort(byName);
}

export function typeOf(entry: Pick<Dirent, "isFile" | "isDirectory" | "isSymbolicLink">): EntryType {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  return entry.isSymbolicLink() ? "symlink" : "special";
}

/** Of the names and types. */
export function listingChecksum(children: readonly Child[]): number {
  return crc32(systemPath(children.map(({ name, type }) => `${name}/${type}/`).join("")));
}

/** For a directory with a name that is not UTF-8. */
function listBytes(path: string | Buffer): Child[] {
  const entries = readdirSync(path, { withFileTypes: true, encoding: "buffer" });
  return entries.map((entry) => ({ name: decodeName(entry.name), type: typeOf(entry) })).sort(byName);
}

function byName(a: Child, b: Child): number {
  return comparePaths(a.name, b.name);
}
