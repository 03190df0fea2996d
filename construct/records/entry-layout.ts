/** The u32 words of one entry in the `sourceEntries` part. AssemblyScript compiles this file too. */
export const PATH_END = 0;
export const DOCUMENT_END = 1;
export const FLAGS = 2;
export const CHECKSUM = 3;
export const RULES = 4;
export const WORDS = 5;
