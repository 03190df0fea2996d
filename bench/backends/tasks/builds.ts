import { closeSync, openSync, readSync } from "node:fs";
import { type ConstructOptions, construct } from "../../../construct/construct.js";
import { findBackend } from "../../../ds-lib/backends/registry.js";
import { buildSegment } from "../../../ds-lib/corpus/segment.js";

interface BuildFigures {
  readonly milliseconds: number;
  readonly peakBytes: number;
}

function peakBytes(): number {
  return process.resourceUsage().maxRSS * 1024;
}

/** A build from scratch. The peak is that of the whole process, with all its threads. */
export async function measureConstruct(
  path: string,
  options: ConstructOptions,
): Promise<BuildFigures & { readonly sizeRatio: number }> {
  const { milliseconds, indexBytes, textBytes } = await construct(path, { ...options, force: true });
  return { milliseconds, peakBytes: peakBytes(), sizeRatio: indexBytes / textBytes };
}

/** One segment from the first `length` bytes of a file, on this thread. The peak is what it adds, text included. */
export function measureSegmentBuild(path: string, length: number, name: string): BuildFigures {
  const backend = findBackend(name);
  const before = process.memoryUsage.rss();
  const text = new Uint8Array(length);
  const descriptor = openSync(path, "r");
  readSync(descriptor, text);
  closeSync(descriptor);
  const started = performance.now();
  buildSegment(backend, text, backend.defaults);
  return { milliseconds: performance.now() - started, peakBytes: peakBytes() - before };
}
