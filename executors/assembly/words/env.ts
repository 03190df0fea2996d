/** Whether the assertion before (side 0) or after (side 1) a word holds at this offset of the text. */
export declare function holdsAt(side: i32, offset: i32): bool;
