// AssemblyScript. The scan's kernels: a stretch of text becomes one bitmap per byte set, and a token occurs where
// the bitmaps of its sets, each shifted by its place in the token, all have a bit. Lengths are in bytes of text and
// are rounded up to 128; the caller leaves room for that.

export { hasHighByte, markBuckets, markByte, markFew, markProbes, markRange, markSet, markString } from "./scan/marks";
export { andShifted, fillEach, repeatBack, unite } from "./scan/passes";
export { crossingStart, crossingStep, walk, walkedCount, walkOn } from "./scan/walk";
