import { noFileSystem } from "../ds-lib/errors.js";

export function construct(): Promise<never> {
  return Promise.reject(noFileSystem());
}
