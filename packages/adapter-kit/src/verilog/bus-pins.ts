// What the wiring needs to know of each bus that a pin map can be for.
import {
  FIRST_LA_BIT,
  ISA_CARD_INPUTS,
  ISA_CARD_OUTPUTS,
  ISA_PIN_BITS,
  ISA_PIN_NAMES,
  type IsaPinName,
} from '@mca-kit/isa-bus';
import { CARD_INPUTS, CARD_OUTPUTS, PIN_BITS, PIN_NAMES, type PinName } from '@mca-kit/mca-bus';

export type BusName = 'micro-channel' | 'isa';

export interface BusPins<Name extends string = string> {
  /** As a message names it. */
  readonly title: string;
  /** By pin number, as the widths are. */
  readonly names: readonly Name[];
  readonly widths: readonly number[];
  /** For a signal that has no bit 0. */
  readonly firstBits?: Readonly<Partial<Record<Name, number>>>;
  readonly inputs: readonly Name[];
  readonly outputs: readonly Name[];
  readonly clocks: readonly string[];
  /** Other spellings, once case and punctuation are gone. */
  readonly spellings: readonly (readonly [RegExp, string])[];
  /** A card that drives one of these also reads it back. */
  readonly wiredAnd: readonly Name[];
  readonly data: Name;
  readonly reset: Name;
  /** Low while the card is being set up. */
  readonly setup?: Name;
}

const MICRO_CHANNEL: BusPins<PinName> = {
  title: 'the channel',
  names: PIN_NAMES,
  widths: PIN_BITS,
  inputs: CARD_INPUTS,
  outputs: CARD_OUTPUTS,
  clocks: ['OSC'],
  spellings: [[/^IRQ0?2$/, 'IRQ9']],
  wiredAnd: ['ARB', '-PREEMPT', '-BURST'],
  data: 'D',
  reset: 'CHRESET',
  setup: '-CD_SETUP',
};

const ISA: BusPins<IsaPinName> = {
  title: 'the ISA bus',
  names: ISA_PIN_NAMES,
  widths: ISA_PIN_BITS,
  firstBits: { LA: FIRST_LA_BIT },
  inputs: ISA_CARD_INPUTS,
  outputs: ISA_CARD_OUTPUTS,
  clocks: ['SYSCLK', 'OSC'],
  spellings: [
    [/^IRQ0?2$/, 'IRQ9'],
    [/^DREQ/, 'DRQ'],
    [/^IORD$/, 'IOR'],
    [/^IOWR$/, 'IOW'],
    [/^MCS16$/, 'MEMCS16'],
    [/^(ZERO|NO|O)WS$/, '0WS'],
    [/^IOCHK$/, 'IOCHCK'],
    [/^(RESET|RSTDRV)$/, 'RESETDRV'],
    [/^ALE$/, 'BALE'],
  ],
  wiredAnd: ['IOCHRDY', '-MEMCS16', '-IOCS16'],
  data: 'SD',
  reset: 'RESET_DRV',
};

export const BUS_PINS: Readonly<Record<BusName, BusPins>> = { 'micro-channel': MICRO_CHANNEL, isa: ISA };

/** Case, spaces, punctuation and the leading minus are free, so "-CD SETUP" and "cd_setup" are one name. */
export function findSignal({ names, spellings }: BusPins, name: string): string | undefined {
  const plain = (text: string): string => text.toUpperCase().replace(/[^A-Z0-9]/g, '');
  const wanted = spellings.reduce((text, [other, own]) => text.replace(other, own), plain(name));
  return names.find((signal) => plain(signal) === wanted);
}

/** The numbers of a signal's bits, the least significant first. */
export function bitsOfSignal({ names, widths, firstBits }: BusPins, signal: string): number[] {
  return [...Array(widths[names.indexOf(signal)]).keys()].slice(firstBits?.[signal] ?? 0);
}
