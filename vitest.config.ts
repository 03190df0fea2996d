import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["**/*.test.ts"],
    exclude: ["**/node_modules/**", "dist/**", ".corpora/**"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    // No test asserts a speed; this only ends one that hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
