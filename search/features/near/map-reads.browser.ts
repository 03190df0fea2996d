import { noFileSystem } from "../../../ds-lib/errors.js";

export function mapReads(): never {
  throw noFileSystem();
}
