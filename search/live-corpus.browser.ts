import { noFileSystem } from "../ds-lib/errors.js";

export const LiveCorpus = {
  open: (): Promise<never> => Promise.reject(noFileSystem()),
};
