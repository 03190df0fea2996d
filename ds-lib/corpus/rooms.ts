/**
 * Most of the time to preload an index goes to the system providing each page of memory at its first use. Here that
 * happens on another thread, by an unchecked read of the file whose bytes are then written over.
 */
import type { IndexFile } from "../container/index-file.js";
import { fileSystem } from "../host/files.js";
import { TextAllocator } from "./text-arena.js";

/** For each segment, memory for each of its parts, by name. */
export type Rooms = readonly Readonly<Record<string, Uint8Array>>[];

/** One call reads into no more than this many arrays, and about this many bytes, on every system. */
const MAX_ARRAYS = 512;
const MAX_BYTES = 1 << 29;

export function allocateRooms({ manifest: { segments } }: IndexFile): Rooms {
  const texts = new TextAllocator(segments.reduce((sum, { parts }) => sum + (parts.text?.[1] ?? 0), 0));
  return segments.map(({ parts }) => {
    const rooms = Object.entries(parts).map(([name, [, length]]) => [
      name,
      name === "text" ? texts.allocate(length) : new Uint8Array(length),
    ]);
    return Object.fromEntries(rooms);
  });
}

/** Settles when nothing writes to the rooms any more. A failure costs only time, and the checked read will name it. */
export async function touchRooms(file: IndexFile, rooms: Rooms): Promise<void> {
  const { openSync, closeSync, readv } = fileSystem();
  let descriptor: number;
  try {
    descriptor = openSync(file.realPath, "r");
  } catch {
    return;
  }
  const arrays = rooms.flatMap((segment) => Object.values(segment));
  for (let next = 0, offset = 0; next < arrays.length; ) {
    const [first, start] = [next, offset];
    while (next < arrays.length && next - first < MAX_ARRAYS && offset - start < MAX_BYTES)
      offset += arrays[next++].length;
    await new Promise((settle) => readv(descriptor, arrays.slice(first, next), start, settle));
  }
  closeSync(descriptor);
}
