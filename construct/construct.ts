import { readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { DEFAULT_BACKEND, findBackend, resolveTuning } from "../ds-lib/backends/registry.js";
import { defaultIndexPath } from "../ds-lib/container/index-path.js";
import { mapParts } from "../ds-lib/container/part.js";
import { commit, writePart, writeTarget } from "../ds-lib/container/part-writer.js";
import { encodeDocuments } from "../ds-lib/corpus/document-table.js";
import { SEPARATOR } from "../ds-lib/corpus/special-bytes.js";
import type { ConstructOptions, ConstructResult } from "./options.js";
import { Claim } from "./writing/claim.js";
import { planSegments } from "./writing/segment-plan.js";
import { SegmentPool } from "./writing/segment-pool.js";
import { TextWriter } from "./writing/text-writer.js";

export type { ConstructNotice, ConstructOptions, ConstructProgress, ConstructResult } from "./options.js";

/** Builds the index of some files. */
export async function construct(
  paths: string | readonly string[],
  options: ConstructOptions = {},
): Promise<ConstructResult> {
  const started = performance.now();
  const files = typeof paths === "string" ? [paths] : paths;
  const backend = findBackend(options.backend ?? DEFAULT_BACKEND.name);
  const tuning = resolveTuning(backend, options);
  const path = options.output ?? defaultIndexPath(files[0], backend);
  const total = files.reduce((sum, file) => sum + statSync(file).size + 1, 0);
  const plan = planSegments(total, backend, options);
  const claim = await Claim.take(path);
  const target = writeTarget(claim.descriptor);
  const pool = new SegmentPool({ backend: backend.name, tuning, target }, plan.workers, options.signal);
  try {
    let indexed = 0;
    const text = new TextWriter([], plan, pool, (bytes) => {
      indexed += bytes;
      options.onProgress?.({ read: indexed, indexed, total });
    });
    const documents = [];
    let straySeparators = false;
    for (const file of files) {
      const bytes = readFileSync(file);
      straySeparators ||= bytes.includes(SEPARATOR);
      documents.push({ name: basename(file), length: bytes.length });
      await text.append(bytes);
      await text.append(Uint8Array.of(SEPARATOR));
    }
    await text.finish();
    const parts = mapParts(encodeDocuments(documents), (content) => writePart(target, content));
    const { segments, extents } = text;
    commit(target, { backend: backend.name, tuning, segments, extents, straySeparators, parts, source: null });
    claim.publish();
    const textBytes = total - files.length;
    return {
      path,
      backend: backend.name,
      outcome: "built",
      files: files.length,
      documents: documents.length,
      segments: segments.length,
      textBytes,
      indexedBytes: textBytes,
      indexBytes: statSync(path).size,
      skipped: {},
      milliseconds: performance.now() - started,
    };
  } finally {
    await pool.close();
    claim.release();
  }
}
