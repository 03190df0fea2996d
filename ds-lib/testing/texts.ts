/** Seeded texts that are hard on a text index, and the brute force to check it against. */
import { seededRandom } from "../seeded-random.js";

export { seededRandom };

function latin1(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, "latin1"));
}

function fibonacci(length: number): Uint8Array {
  let [shorter, longer] = ["a", "ab"];
  while (longer.length < length) [shorter, longer] = [longer, longer + shorter];
  return latin1(longer.slice(0, length));
}

function randomText(length: number, alphabet: readonly number[]): Uint8Array {
  const random = seededRandom(length);
  return Uint8Array.from({ length }, () => alphabet[random(alphabet.length)]);
}

/** Lines of made-up words, a few of them common and most rare, as in a language. */
export function prose(length: number): Uint8Array {
  const random = seededRandom(length);
  const letter = (): string => "etaoinshrdlucmfwypvbgkqjxz"[random(1 + random(26))];
  const words = Array.from({ length: 2000 }, () => Array.from({ length: 1 + random(9) }, letter).join(""));
  let text = "";
  while (text.length < length) text += words[random(1 + random(1 + random(words.length)))] + (random(9) ? " " : "\n");
  return latin1(text.slice(0, length));
}

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);

export const SMALL_TEXTS: Readonly<Record<string, Uint8Array>> = {
  "one byte": latin1("a"),
  "one NUL": latin1("\0"),
  "one 0xFF": latin1("\xff"),
  "two bytes": latin1("ba"),
  banana: latin1("banana"),
  "one repeated byte": new Uint8Array(700).fill(97),
  "only NUL": new Uint8Array(256),
  "only 0xFF": new Uint8Array(127).fill(255),
  "a run and a larger byte": latin1(`${"a".repeat(600)}b`),
  Fibonacci: fibonacci(987),
  "NUL and 0xFF": randomText(512, [0, 255]),
  "all 256 bytes": Uint8Array.from([...ALL_BYTES, ...ALL_BYTES.toReversed(), ...ALL_BYTES]),
  prose: prose(1500),
};

/** Long enough for every level of directory, and for several blocks of 65,536 ranks. */
export const LARGE_TEXTS: Readonly<Record<string, Uint8Array>> = {
  "long prose": prose(140_000),
  "random bytes": randomText(65_535, ALL_BYTES),
  "random DNA": randomText(65_536, [65, 67, 71, 84]),
  "long Fibonacci": fibonacci(20_000),
  "a long run": new Uint8Array(66_000).fill(120),
};

/** Where `literal` starts in `text`, ascending, overlaps included. */
export function occurrences(text: Uint8Array, literal: Uint8Array): Uint32Array {
  const haystack = Buffer.from(text).toString("latin1");
  const needle = Buffer.from(literal).toString("latin1");
  const found: number[] = [];
  for (let at = haystack.indexOf(needle); at >= 0; at = haystack.indexOf(needle, at + 1)) found.push(at);
  return Uint32Array.from(found);
}
