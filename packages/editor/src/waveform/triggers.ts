import type { TriggerName } from './capture.ts';

export interface TriggerFacts {
  readonly title: string;
  /** How to make it happen. */
  readonly hint: string;
  /** The signals that tell its story, top first. A name that ends in `_` is the line of the slot that took part. */
  readonly signals: readonly string[];
}

const CYCLE: readonly string[] = ['A', 'M/-IO', '-S0', '-S1', '-ADL', '-CMD', 'D'];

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
    signals: [...CYCLE, '-CD_SFDBK_', 'CD_CHRDY_'],
  },
  arbitration: {
    title: 'Arbitration',
    hint: 'Something has to ask for the channel. Reading a diskette does: put one in drive A.',
    signals: ['-PREEMPT', 'ARB/-GNT', 'ARB', 'A', 'D', 'M/-IO', '-S0', '-S1', '-CMD', '-ADL', '-BURST'],
  },
  interrupt: {
    title: 'Interrupt request',
    hint: 'A card, the diskette controller or a port has to pull one of the -IRQ lines.',
    signals: CYCLE,
  },
  finding: {
    title: 'Monitor finding',
    hint: 'No rule of the channel has been broken so far.',
    signals: [...CYCLE, 'CHRDYRTN'],
  },
  match: {
    title: 'An address or a slot',
    hint: 'No event has matched so far.',
    signals: [...CYCLE, '-CD_SFDBK_', 'CD_CHRDY_'],
  },
  now: { title: 'Whatever comes next', hint: 'The machine has to be running.', signals: CYCLE },
};

export const TRIGGER_NAMES: readonly TriggerName[] = Object.keys(TRIGGERS) as TriggerName[];

/** Armed at power-on. The others wait for the user. */
export const FIRST_TRIGGERS: readonly TriggerName[] = TRIGGER_NAMES.filter(
  (name) => name !== 'now' && name !== 'match',
);
