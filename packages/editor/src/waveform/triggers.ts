import type { TriggerName } from './capture.ts';

export interface TriggerFacts {
  readonly title: string;
  readonly isaTitle?: string;
  /** How to make it happen. */
  readonly hint: string;
  /** The signals that tell its story, top first, on either bus. A name that ends in `_` is the line of the slot that took part. */
  readonly signals: readonly string[];
}

const ISA_CYCLE: readonly string[] = ['SA', 'AEN', 'BALE', '-IOR', '-IOW', '-MEMR', '-MEMW', 'SD'];
const CYCLE: readonly string[] = ['A', 'M/-IO', '-S0', '-S1', '-ADL', '-CMD', 'D', ...ISA_CYCLE];

export const TRIGGERS: Record<TriggerName, TriggerFacts> = {
  setup: {
    title: 'Setup cycle: ID read',
    hint: "POST reads each card's ID. It takes a card in a slot, and a start or a restart.",
    signals: ['-CD_SETUP_', ...CYCLE],
  },
  'pos-write': {
    title: 'Setup cycle: POS write',
    hint: "POST writes each card's POS registers once the machine is configured.",
    signals: ['-CD_SETUP_', ...CYCLE],
  },
  card: {
    title: 'A card is selected',
    hint: 'Software has to reach a port or an address of a card, as POST does when it looks for ROMs.',
    signals: [...CYCLE, '-CD_SFDBK_', 'CD_CHRDY_', 'IOCHRDY'],
  },
  arbitration: {
    title: 'Arbitration',
    isaTitle: 'DMA or a bus master',
    hint: 'Something has to ask for the bus. Reading a diskette does: put one in drive A.',
    signals: [
      '-PREEMPT',
      'ARB/-GNT',
      'ARB',
      'A',
      'D',
      'M/-IO',
      '-S0',
      '-S1',
      '-CMD',
      '-ADL',
      '-BURST',
      ...ISA_CYCLE,
      'T/C',
    ],
  },
  interrupt: {
    title: 'Interrupt request',
    hint: 'A card, the diskette controller or a port has to ask on one of the IRQ lines.',
    signals: CYCLE,
  },
  finding: {
    title: 'Monitor finding',
    hint: 'No rule of the bus has been broken so far.',
    signals: [...CYCLE, 'CHRDYRTN', 'IOCHRDY'],
  },
  match: {
    title: 'An address or a slot',
    hint: 'No event has matched so far.',
    signals: [...CYCLE, '-CD_SFDBK_', 'CD_CHRDY_'],
  },
  now: { title: 'Whatever comes next', hint: 'The machine has to be running.', signals: CYCLE },
};

export const TRIGGER_NAMES: readonly TriggerName[] = Object.keys(TRIGGERS) as TriggerName[];

/** That bus has no setup cycles. */
export const ISA_TRIGGER_NAMES: readonly TriggerName[] = TRIGGER_NAMES.filter(
  (name) => name !== 'setup' && name !== 'pos-write',
);

/** Armed at power-on. The others wait for the user. */
export const FIRST_TRIGGERS: readonly TriggerName[] = TRIGGER_NAMES.filter(
  (name) => name !== 'now' && name !== 'match',
);
export const FIRST_ISA_TRIGGERS: readonly TriggerName[] = FIRST_TRIGGERS.filter((name) =>
  ISA_TRIGGER_NAMES.includes(name),
);
