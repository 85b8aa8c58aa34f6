// The numbers of the Micro Channel that the language takes for granted.

/** The port of pos[0]. */
export const FIRST_POS_PORT = 0x102;

/** pos[0] to pos[3]. A higher index is subaddressing data. */
export const OPTION_BYTES = 4;

/** In pos[0]. */
export const CARD_ENABLE = 0x01;

/** CMOS has room for this many POS bytes a card, subaddressing data included. */
export const MAX_POS_BYTES = 32;

/** Of interrupts and of arbitration. */
export const LAST_LEVEL = 15;

export const LAST_PORT = 0xffff;

/** Where POST looks for adapter ROMs. */
export const ROM_AREA: { readonly start: number; readonly end: number } = { start: 0xc0000, end: 0xdffff };

/** The line that `int level` means: the bus calls the line of IRQ 2 IRQ 9. */
export function irqLine(level: number): number {
  return level === 2 ? 9 : level;
}
