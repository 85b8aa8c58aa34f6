// The pins of an ISA slot. Source: the AMI-386XT's manual, "I/O Channel Signal Description".
import type { PinModelOf } from '@mca-kit/sim';

/**
 * No pin is inverted: one with a leading minus is active at 0. As an input a pin is what the rest of the system drives,
 * and as an output what the card itself drives. SYSCLK and OSC are not here, since a model runs its own clocks.
 */
// biome-ignore format: a row for each group of signals
export const ISA_PIN = {
  BALE: 0, AEN: 1, '-SMEMR': 2, '-SMEMW': 3, TC: 4, RESET_DRV: 5,
  '-DACK0': 6, '-DACK1': 7, '-DACK2': 8, '-DACK3': 9, '-DACK5': 10, '-DACK6': 11, '-DACK7': 12,
  SA: 13, LA: 14, SD: 15, '-SBHE': 16, '-IOR': 17, '-IOW': 18, '-MEMR': 19, '-MEMW': 20, '-REFRESH': 21,
  '-MEMCS16': 22, '-IOCS16': 23, IOCHRDY: 24,
  '-0WS': 25, '-IOCHCK': 26, '-MASTER': 27,
  IRQ3: 28, IRQ4: 29, IRQ5: 30, IRQ6: 31, IRQ7: 32, IRQ9: 33, IRQ10: 34, IRQ11: 35, IRQ12: 36, IRQ14: 37, IRQ15: 38,
  DRQ0: 39, DRQ1: 40, DRQ2: 41, DRQ3: 42, DRQ5: 43, DRQ6: 44, DRQ7: 45,
} as const;

export type IsaPinName = keyof typeof ISA_PIN;
export type IsaPinModel = PinModelOf<IsaPinName>;

export const ISA_PIN_NAMES = Object.keys(ISA_PIN) as readonly IsaPinName[];

/** LA is numbered as the address is, so its bits below this one do not exist. */
export const FIRST_LA_BIT = 17;
export const LA_MASK = 0xfe0000;

const BUS_BITS: Partial<Record<IsaPinName, number>> = { SA: 20, LA: 24, SD: 16 };
/** Each pin's width, by its number. */
export const ISA_PIN_BITS: readonly number[] = ISA_PIN_NAMES.map((name) => BUS_BITS[name] ?? 1);

/** What the system drives. Only a bus master has a use for the last three. */
export const ISA_CARD_INPUTS: readonly IsaPinName[] = ISA_PIN_NAMES.slice(0, ISA_PIN['-0WS']);
/** What a card can drive. From SA to -REFRESH, but for SD, only as a bus master. */
export const ISA_CARD_OUTPUTS: readonly IsaPinName[] = ISA_PIN_NAMES.slice(ISA_PIN.SA);

/** What a card drives only once it is the bus master. */
export const MASTER_PINS: readonly number[] = ISA_PIN_NAMES.slice(ISA_PIN.SA, ISA_PIN['-MEMCS16'])
  .filter((name) => name !== 'SD')
  .map((name) => ISA_PIN[name]);

/** Every slot shares these, so a card may drive one high only in its own cycles. */
export const SHARED_PINS: readonly number[] = ISA_PIN_NAMES.slice(ISA_PIN['-MEMCS16'], ISA_PIN.IRQ3).map(
  (name) => ISA_PIN[name],
);

/** The pins of a numbered family among `names`, such as the IRQs, by their line. */
export function numberedPins(names: readonly IsaPinName[], family: 'IRQ' | 'DRQ' | '-DACK'): Map<number, number> {
  const own = names.filter((name) => name.startsWith(family));
  return new Map(own.map((name) => [Number(name.slice(family.length)), ISA_PIN[name]]));
}

/** The level of a pin that does nothing. */
export function inactiveLevel(name: IsaPinName): number {
  return name.startsWith('-') || name === 'IOCHRDY' ? 1 : 0;
}
