// What the host provides. The name of this file is that of the import module.

/** Copies positions [from, to) to WINDOW. */
export declare function readText(from: f64, to: f64): void;
/** Copies a page of a table to `address`, or as much of it as there is. */
export declare function readPage(table: i32, page: i32, address: usize): void;
/** Describes, at EXTENT, the one that holds `position`. Returns whether its `lineTails` can be used. */
export declare function enterExtent(position: f64): bool;
export declare function documentAt(position: f64): i32;
/** Whether the document is to be searched. */
export declare function isWanted(document: i32): bool;
/** Takes so many bytes from OUTPUT. */
export declare function writeOutput(length: i32): void;
