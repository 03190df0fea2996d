import { noFileSystem } from "../../ds-lib/errors.js";

export function preloadWarm(): Promise<never> {
  return Promise.reject(noFileSystem());
}
