/**
 * File names are bytes, and need not be UTF-8. In a string, a byte that is not part of a character stands as the lone
 * surrogate U+DC00 + byte, as in Python's PEP 383, so that every name survives the round trip.
 */
import { realpathSync } from "node:fs";
import { sequenceLength } from "./utf8.js";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const SLASH = 0x2f;

export function decodeName(bytes: Buffer, from = 0, to = bytes.length): string {
  const plain = bytes.toString("utf8", from, to);
  if (!plain.includes("\ufffd")) return plain;
  const name = bytes.subarray(from, to);
  let text = "";
  for (let at = 0; at < name.length; ) {
    const length = sequenceLength(name, at);
    text += length > 0 ? name.toString("utf8", at, at + length) : String.fromCharCode(ESCAPE_BASE + name[at]);
    at += length || 1;
  }
  return text;
}

/** What to hand to `node:fs` for `path`; `Buffer.from` of it gives the name's own bytes. */
export function systemPath(path: string): string | Buffer {
  if (!ESCAPED_BYTE.test(path)) return path;
  const pieces = path.split(ESCAPED_BYTE);
  return Buffer.concat(
    pieces.map((piece, at) => (at % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE))),
  );
}

/** The absolute path without links, whatever bytes it has. */
export function realPath(path: string): string {
  return decodeName(realpathSync.native(systemPath(path), "buffer"));
}

/** Joins with a slash. The empty path is the directory itself. */
export function joinPath(directory: string, path: string): string {
  if (directory === "" || path === "") return directory + path;
  return directory.endsWith("/") ? directory + path : `${directory}/${path}`;
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin(path: string, directory: string): boolean {
  if (directory === "" || path === directory) return true;
  return path.charCodeAt(directory.length) === SLASH && path.startsWith(directory);
}

/** The order of `rg --sort path`: name by name, in byte order, so a directory comes just before its content. */
export function comparePaths(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const left = a.charCodeAt(at);
    const right = b.charCodeAt(at);
    if (left === right) continue;
    if (left === SLASH || right === SLASH) return left === SLASH ? -1 : 1;
    // Below the surrogates, UTF-16 and UTF-8 sort alike.
    return Math.max(left, right) < 0xd800 ? left - right : Buffer.compare(sortKey(a), sortKey(b));
  }
  return a.length - b.length;
}

function sortKey(path: string): Buffer {
  return Buffer.from(systemPath(path.replaceAll("/", "\0")));
}
