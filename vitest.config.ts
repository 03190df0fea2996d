import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["**/*.test.ts"],
    exclude: ["**/node_modules/**", "dist/**", ".corpora/**"],
    // No test asserts a speed; this only ends one that hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
