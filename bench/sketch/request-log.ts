/** A generated log in which every block looks alike: the hardest text for filters of grams. */
import { closeSync, openSync, renameSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { workFolder } from "../measure/corpora.js";

const RESOURCES = ["users", "orders", "items", "carts", "sessions", "invoices"];
const AGENTS = ["Mozilla/5.0 (X11; Linux x86_64)", "Mozilla/5.0 (Windows NT 10.0)", "curl/8.5.0", "okhttp/4.12.0"];
const START = Date.UTC(2025, 0, 1);

/** The path of a log of that size, which is written unless it is there. A longer log starts with a shorter one. */
export function requestLog(megabytes: number): string {
  const path = join(workFolder(), `requests-${megabytes}.log`);
  if (statSync(path, { throwIfNoEntry: false }) !== undefined) return path;
  const descriptor = openSync(`${path}.part`, "w");
  for (let megabyte = 0; megabyte < megabytes; megabyte++) writeSync(descriptor, logMegabyte(megabyte));
  closeSync(descriptor);
  renameSync(`${path}.part`, path);
  return path;
}

/** The request id and the address in one line of that megabyte. */
export function sampleRequest(megabyte: number): { id: string; address: string } {
  const [, address, id] = /\n\S+ (\S+) .* id=(\S+)/.exec(logMegabyte(megabyte)) as RegExpExecArray;
  return { id, address };
}

function logMegabyte(number: number): string {
  const random = seededRandom(number + 1);
  const hex = (): string => (0x10000 + random(0x10000)).toString(16).slice(1);
  const minute = new Date(START + number * 60_000).toISOString().slice(0, 17);
  let text = "";
  for (let line = 0; text.length < 1e6; line++) {
    const time = `${minute}${(line / 100).toFixed(3).padStart(6, "0")}Z`;
    const address = `10.${random(256)}.${random(256)}.${random(256)}`;
    const request = `${random(7) ? "GET" : "POST"} /api/v2/${RESOURCES[random(RESOURCES.length)]}/${random(100_000)}`;
    const outcome = `${random(50) ? 200 : 404} ${random(9000)} ${random(400)}ms`;
    const id = `${hex()}${hex()}-${hex()}-${hex()}-${hex()}-${hex()}${hex()}${hex()}`;
    text += `${time} ${address} "${request}" ${outcome} id=${id} "${AGENTS[random(AGENTS.length)]}"\n`;
  }
  return text;
}
