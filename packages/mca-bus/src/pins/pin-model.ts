import type { PinModelOf } from '@mca-kit/sim';

export { PinChanges } from '@mca-kit/sim';

/**
 * The channel's pins, by the manual's names. No pin is inverted: one with a leading minus is active at 0.
 * One number serves both directions. As an input it is what the rest of the system drives, and as an output what the
 * card itself drives, without the pull-ups.
 */
// biome-ignore format: a row for each group of signals
export const PIN = {
  A: 0, D: 1, 'M/-IO': 2, MADE24: 3, TR32: 4, '-SBHE': 5, '-BE': 6,
  '-S0': 7, '-S1': 8, '-ADL': 9, '-CMD': 10, '-MMC': 11, '-MMC_CMD': 12,
  '-TC': 13, '-REFRESH': 14, '-CD_SETUP': 15, CHRESET: 16,
  'ARB/-GNT': 17, ARB: 18, '-PREEMPT': 19, '-BURST': 20,
  CHRDYRTN: 21, '-DS_16_RTN': 22, '-DS_32_RTN': 23,
  '-CD_SFDBK': 24, '-CD_DS_16': 25, '-CD_DS_32': 26, CD_CHRDY: 27, '-MMCR': 28, '-CHCK': 29,
  '-IRQ3': 30, '-IRQ4': 31, '-IRQ5': 32, '-IRQ6': 33, '-IRQ7': 34, '-IRQ9': 35,
  '-IRQ10': 36, '-IRQ11': 37, '-IRQ12': 38, '-IRQ14': 39, '-IRQ15': 40,
} as const;

export type PinName = keyof typeof PIN;

export const PIN_NAMES = Object.keys(PIN) as readonly PinName[];
/** The number of `PinModel.watched[0]`. */
export const FIRST_WATCHED_PIN: number = PIN_NAMES.length;

const BUS_BITS: Partial<Record<PinName, number>> = { A: 32, D: 32, '-BE': 4, ARB: 4 };
/** Each pin's width, by its number. */
export const PIN_BITS: readonly number[] = PIN_NAMES.map((name) => BUS_BITS[name] ?? 1);

/** What the system drives. On ARB, -PREEMPT and -BURST a 1 is only the pull-up: a card reads the AND with its own. */
export const CARD_INPUTS: readonly PinName[] = PIN_NAMES.slice(0, PIN['-CD_SFDBK']);

/** What a card can drive. From A to -CMD, but for D, only as a bus master. */
export const CARD_OUTPUTS: readonly PinName[] = [
  ...PIN_NAMES.slice(0, PIN['-MMC']),
  ...PIN_NAMES.slice(PIN.ARB, PIN.CHRDYRTN),
  ...PIN_NAMES.slice(PIN['-CD_SFDBK']),
];

/** With -CMD among its outputs it can be a bus master. */
export type PinModel = PinModelOf<PinName>;
