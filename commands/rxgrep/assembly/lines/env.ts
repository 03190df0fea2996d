// What the host provides. The name of this file is that of the import module.

/** The address of a block, until the next call. If it must be read, then `count` blocks are; 0 leaves that open. */
export declare function fetchBlock(part: i32, block: i32, count: i32): usize;
/** Answers with the extent's start, end and origin (the position of its segment's first byte). Returns the segment. */
export declare function findExtent(position: f64): i32;
/** Answers with the document's start and end. Returns its number. */
export declare function findDocument(position: f64): i32;
export declare function writeOutput(length: i32): void;
