import { createHash } from "node:crypto";
import { seededRandom } from "../dist/ds-lib/seeded-random.js";

/** Seeded choices. Bytes are strings of the characters 0 to 255, so that they can be printed. */
export class Dice {
  constructor(seed) {
    /** A whole number in [0, bound). Neighbouring seeds are hashed apart. */
    this.below = seededRandom(createHash("sha1").update(String(seed)).digest().readInt32LE());
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  /** From one to `most` of what `make` gives. */
  some(most, make) {
    return Array.from({ length: 1 + this.below(most) }, make);
  }

  /** Up to `most` of `pieces`, end to end. Now and then a stretch is repeated thousands of times. */
  soup(pieces, most) {
    const chosen = this.some(most, () => this.pick(pieces));
    if (this.oneIn(40)) {
      const at = this.below(chosen.length);
      chosen[at] = chosen
        .slice(at, at + 1 + this.below(3))
        .join("")
        .repeat(this.pick([30, 1000, 20_000]));
    }
    return chosen.join("");
  }

  /** `sound` after a few cuts, copies and changes, some of which put in one of `pieces`. */
  spoiled(sound, pieces) {
    let text = sound;
    for (let count = this.below(4); count > 0; count--) {
      const from = this.below(text.length + 1);
      const to = from + this.pick([0, 1, 1, 4, this.below(text.length + 1)]);
      const added = this.pick([
        "",
        this.soup(pieces, 2),
        String.fromCharCode(this.below(256)),
        text.slice(from, to + 9),
      ]);
      text = text.slice(0, from) + added + text.slice(to);
    }
    return text;
  }
}

/** `bytes` in pieces of `size`, each in memory of its own. */
export function chunksOf(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  return Array.from({ length: count }, (_, at) => Buffer.from(bytes.slice(at * size, (at + 1) * size), "latin1"));
}
