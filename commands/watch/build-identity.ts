import { readFileSync } from "node:fs";
import { join } from "node:path";
import { statusOf } from "../../construct/records/stamp-check.js";
import { crc32 } from "../../ds-lib/crc32.js";

const known = new Map<string, { stamps: string; identity: string }>();

/** The version of the rxgrep in a dist/ folder, with a checksum of its code; "" if there is none. */
export function buildIdentity(dist: string): string {
  const [manifest, code] = [join(dist, "../package.json"), join(dist, "cached/rxgrep.js")];
  const stamps = [manifest, code].map((path) => statusOf(path, true)?.ctimeMs).join();
  if (known.get(dist)?.stamps !== stamps) {
    try {
      const { version } = JSON.parse(readFileSync(manifest, "utf8"));
      known.set(dist, { stamps, identity: `${version}+${crc32(readFileSync(code)).toString(16)}` });
    } catch {
      return "";
    }
  }
  return known.get(dist)?.identity ?? "";
}
