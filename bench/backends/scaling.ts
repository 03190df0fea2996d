/** Whether builds are linear, and whether each back end's `buildMemory` covers what they take. */
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { corpusPath, workFolder } from "../measure/corpora.js";
import { formatRatio } from "../measure/timing.js";
import { inFreshProcess } from "./fresh-process.js";
import type { Subject } from "./subject.js";

/** A segment of the size that `construct` makes of a 40 MB file on two cores. */
const MOST_BYTES = 20_000_000;

export function measureScaling({ corpus, backends }: Subject): string {
  const length = Math.min(MOST_BYTES, statSync(corpusPath(corpus)).size);
  const tenth = Math.floor(length / 10);
  const oneByte = join(workFolder(), "one-byte.txt");
  writeFileSync(oneByte, Buffer.alloc(length, "a"));
  const rows = backends.flatMap(({ name, buildMemory }) =>
    Object.entries({ [corpus]: corpusPath(corpus), "one byte": oneByte }).map(([text, path]) => {
      const [small, large] = [tenth, length].map((bytes) => inFreshProcess("measureSegmentBuild", path, bytes, name));
      return [
        name,
        text,
        formatDuration(large.milliseconds),
        formatRatio(large.milliseconds / small.milliseconds),
        formatBytes(large.peakBytes),
        formatRatio(large.peakBytes / small.peakBytes),
        (large.peakBytes / length).toFixed(1),
        String(buildMemory),
      ];
    }),
  );
  rmSync(oneByte);
  const heading = `One segment of ${formatBytes(length)} on one thread, and the growth from ${formatBytes(tenth)}:\n`;
  const titles = ["Back end", "Text", "Time", "Growth", "Memory", "Growth", "Per byte", "Declared"];
  return heading + formatTable([titles, ...rows], 2);
}
