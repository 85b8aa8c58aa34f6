/** The largest ADF that is read. Real ones stay under 40 KB. */
export const MAX_FILE_BYTES = 0x100000;

/** How deep `If` statements and parentheses may nest. */
export const MAX_NESTING_DEPTH = 32;

/** How many diagnostics one rule may give for a file. Only a hostile file has more, and they would fill the memory. */
export const MAX_DIAGNOSTICS_PER_RULE = 1000;
