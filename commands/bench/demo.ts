/** `npm start`: indexes the type declarations and sources that the install has put at hand, and searches them. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { countWithV8, oneByteString } from "../../bench/compare/v8-peer.js";
import { formatRatio, medianTime } from "../../bench/measure/timing.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { Corpus, construct } from "../../search/index.js";

const PATTERNS = [
  "createReadStream",
  "colou?r",
  String.raw`\w+Sync\(path`,
  String.raw`https?://[a-z.]+\.org`,
  String.raw`(?i)copyright \(c\) 20\d\d`,
  "throw new.*deprecated",
];
const SHOWN = 3;

const folder = mkdtempSync(join(tmpdir(), "pullstar-demo-"));
try {
  console.log("Indexing the text files of node_modules…");
  const built = await construct(builtPath("../node_modules"), {
    output: join(folder, "demo.sa"),
    ignore: false,
    globs: ["*.d.ts", "*.md", "*.js", "!binaryen"],
  });
  console.log(`${built.files} files, ${formatBytes(built.textBytes)}, in ${formatDuration(built.milliseconds)}\n`);
  const corpus = await Corpus.open(built.path);
  const text = oneByteString(Buffer.from(corpus.extractBytes(0, corpus.size)));
  const rows = PATTERNS.map((pattern) => {
    const ours = medianTime(() => corpus.search(pattern));
    const v8 = medianTime(() => countWithV8(text, pattern));
    return [pattern, String(corpus.count(pattern)), formatDuration(ours), formatDuration(v8), formatRatio(v8 / ours)];
  });
  console.log(formatTable([["pattern", "matches", "Pullstar", "V8's RegExp", "speed-up"], ...rows]));

  const [, , example] = PATTERNS;
  console.log(`The first matches of ${example}:`);
  const first = [...corpus.search(example, { limit: SHOWN })];
  console.log(
    formatTable(
      first.map((match) => [`${match.document}:${match.line}`, match.text]),
      2,
    ),
  );
  console.log(`${corpus.explain(example)}\n`);
  console.log("To search text of your own: npm link, then construct PATH, then rxgrep PATTERN PATH");
  corpus.close();
} finally {
  rmSync(folder, { recursive: true });
}
