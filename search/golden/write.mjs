// After a build: writes the golden index of each back end for the current format version, unless it is there.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BACKENDS } from "../../dist/ds-lib/backends/registry.js";
import { FORMAT_VERSION } from "../../dist/ds-lib/container/format.js";
import { construct } from "../../dist/index.js";
import { DOCUMENTS } from "./documents.mjs";

const source = join(import.meta.dirname, "source");

function save(documents) {
  for (const [name, text] of Object.entries(documents)) {
    mkdirSync(dirname(join(source, name)), { recursive: true });
    writeFileSync(join(source, name), text);
  }
}

for (const { name, suffix } of BACKENDS) {
  const output = join(import.meta.dirname, `v${FORMAT_VERSION}${suffix}`);
  if (existsSync(output)) continue;
  // Several segments, and then an update, so that the file has every kind of record and some dead space.
  const options = { backend: name, output, segmentSize: 1024, ignore: false };
  save({ ...DOCUMENTS, "notes/crlf.txt": "an earlier text\n" });
  await construct(source, options);
  save({ "notes/crlf.txt": DOCUMENTS["notes/crlf.txt"] });
  console.log(output, (await construct(source, options)).outcome);
  rmSync(source, { recursive: true });
}
