import fc from "fast-check";
import { expect, test } from "vitest";
import { sortKeys } from "./radix-sort.js";

test("sorts as the built-in sort does, and leaves the rest alone", () => {
  const arrays = fc.uint32Array({ maxLength: 3000, size: "max" });
  fc.assert(
    fc.property(arrays, fc.integer({ min: 1, max: 32 }), fc.constantFrom(0, 0, 14), (values, bits, crowding) => {
      const keys = Uint32Array.of(...values.map((value) => (value >>> (32 - bits)) >>> crowding), 7);
      const expected = [...keys.slice(0, -1).sort(), 7];
      sortKeys(keys, values.length, bits);
      expect([...keys].join()).toBe(expected.join());
    }),
    { seed: 1, numRuns: 200 },
  );
});
