import { noFileSystem } from "../../ds-lib/errors.js";

export function saveCorpus(): Promise<never> {
  return Promise.reject(noFileSystem());
}
