/** What reading costs, in nanoseconds, in a back end that stores the text as it is. */
export const PLAIN_TEXT_IN_MEMORY = { seek: 14, byte: 0.1 } as const;
export const PLAIN_TEXT_ON_DISK = { seek: 2500, byte: 1 } as const;
