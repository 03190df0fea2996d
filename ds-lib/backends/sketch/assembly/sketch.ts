export { listFresh, pack, unpack } from "./sketch/codec";
export { find } from "./sketch/find";
export { markBlock, shareMarks, sliceMarks } from "./sketch/marks";
export { and, andNot, countBits, or, spread } from "./sketch/rows";
