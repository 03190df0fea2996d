import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Stored } from "../backend-data.js";
import { BlockReader } from "../container/block-reader.js";
import { mapParts, Part } from "../container/part.js";
import { writePart, writeTarget } from "../container/part-writer.js";

/** A path in a folder that is removed when the running test ends. */
export function temporaryPath(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), "pullstar-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

export function inMemory({ parts, numbers }: Stored<ArrayBufferView>): Stored<Part> {
  return { parts: mapParts(parts, Part.copyOf), numbers };
}

export function onDisk({ parts, numbers }: Stored<ArrayBufferView>): Stored<Part> {
  const path = temporaryPath("parts");
  const descriptor = openSync(path, "w+");
  onTestFinished(() => closeSync(descriptor));
  const target = writeTarget(descriptor);
  const reader = new BlockReader(path, descriptor);
  return { parts: mapParts(parts, (content) => Part.onDisk(reader, writePart(target, content))), numbers };
}
