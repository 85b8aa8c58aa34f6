import type { CodeLocation } from '@mca-kit/sim';

export type MonitorSeverity = 'error' | 'warning';

interface Rule {
  readonly severity: MonitorSeverity;
  readonly advice: string;
}

/** The protocol monitor's rules. The names are stable: scripts and tests may rely on them. */
export const MONITOR_RULES = {
  'address-conflict': {
    severity: 'error',
    advice: 'Configure one of them elsewhere, or decode every address bit (and MADE 24 for memory).',
  },
  'arbitration-conflict': {
    severity: 'error',
    advice: 'Give each device its own level from 0 to 14, and keep the DMA channel of a bus master masked.',
  },
  'setup-conflict': {
    severity: 'error',
    advice: 'Put one device in setup at a time: FFh in port 94h for a card, 00h in port 96h for the board.',
  },
  'pos-word-access': {
    severity: 'error',
    advice: 'Reach ports 100h-107h with 8-bit instructions only.',
  },
  'chrdy-long': {
    severity: 'warning',
    advice: 'Release CD CHRDY within 3.0 us; let software poll a status bit for anything slower.',
  },
  'chrdy-timeout': {
    severity: 'error',
    advice: 'Release CD CHRDY within 3.0 us, and never later than 3.5 us: refresh and DMA wait for it.',
  },
  'burst-timeout': {
    severity: 'error',
    advice: 'Watch -PREEMPT, and release -BURST within 7.8 us of it.',
  },
  'grant-timeout': {
    severity: 'error',
    advice: 'Program and unmask the DMA channel before the card requests, and stop requesting at terminal count.',
  },
  'processor-starved': {
    severity: 'warning',
    advice: 'Keep bit 7 of port 90h set, so that the processor runs during arbitration, or let the card pause.',
  },
  'fairness-ignored': {
    severity: 'warning',
    advice: 'With fairness on, stay out of arbitration after a preempted burst until -PREEMPT goes inactive.',
  },
  'early-eoi': {
    severity: 'error',
    advice: "Clear the card's interrupt before the EOI, or the same interrupt is taken again.",
  },
  'disabled-card-active': {
    severity: 'error',
    advice: 'Gate every decode and every request with card enable (POS 102h bit 0), and clear it on CHRESET.',
  },
  'feedback-in-setup': {
    severity: 'error',
    advice: 'Keep -CD SFDBK inactive while -CD SETUP is active.',
  },
  'reset-short': {
    severity: 'warning',
    advice: 'Keep bit 7 of port 96h set for 100 ms or more: a card may rely on that to reset itself.',
  },
  'left-in-setup': {
    severity: 'warning',
    advice: 'End every setup with 00h in port 96h and FFh in port 94h, or the next one meets it on the bus.',
  },
  'rtc-address-alone': {
    severity: 'warning',
    advice:
      'Read or write port 71h right after each write to port 70h, with interrupts off, or the CMOS may be harmed.',
  },
  'extended-arbitration': {
    severity: 'warning',
    advice: 'Write 0 to bit 5 of port 90h on the Model 65 SX. When read, that bit means a bus time-out.',
  },
  'diskette-overrun': {
    severity: 'error',
    advice: 'Shorten the bursts of levels 0 and 1, or yield sooner to -PREEMPT.',
  },
  'data-contention': {
    severity: 'error',
    advice: 'Drive the data lines only in a read that selects the card, while the command is active.',
  },
  'card-side-contention': {
    severity: 'error',
    advice: "Let only one drive it at a time: check each buffer's enable and direction, and each chip's read strobe.",
  },
  'chrdy-late': {
    severity: 'error',
    advice: 'Make CD CHRDY from the unlatched address and status, so that it is inactive before -CMD.',
  },
  'late-answer': {
    severity: 'error',
    advice: 'Decode the address without a clock, and extend the cycle with CD CHRDY if the data needs more time.',
  },
  'stray-data-size': {
    severity: 'error',
    advice:
      'Make -CD DS 16, -CD DS 32 and -MMCR from the same full decode as -CD SFDBK: they shape the cycles of other cards.',
  },
  'out-of-turn': {
    severity: 'error',
    advice: 'Join an arbitration only as ARB/-GNT rises, keep a winning level on ARB, and burst only once granted.',
  },
  'preempt-held': {
    severity: 'error',
    advice: 'Release -PREEMPT at the grant: while it is active, cards with fairness stay in the inactive state.',
  },
  'timing-limit': {
    severity: 'error',
    advice: 'Bring the path that is named within its limit. `mca verify` draws it, and gives every margin.',
  },
  'wrong-lane': {
    severity: 'error',
    advice: 'Drive only the data lines that -CD DS 16 and -CD DS 32 announce, and -CD DS 16 whenever -CD DS 32.',
  },
  'reserved-status': {
    severity: 'error',
    advice: 'Decode both -S0 and -S1: a cycle with both active, or neither, is no read and no write.',
  },
  'ready-ignored': {
    severity: 'error',
    advice: 'As bus master, keep -CMD active until CHRDYRTN is back, and in a read for 60 ns more.',
  },
  'driven-in-reset': {
    severity: 'error',
    advice: 'Turn off every driver while CHRESET is active.',
  },
  'unknown-level': {
    severity: 'error',
    advice: 'Reset every register that reaches the pin, and give the pin one driver.',
  },
  'open-collector': {
    severity: 'error',
    advice: 'Pull a shared line low or let it float; never drive it high.',
  },
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof MONITOR_RULES;

export type { CodeLocation };

/** A breach of the channel's rules. */
export interface Finding {
  readonly rule: RuleName;
  readonly severity: MonitorSeverity;
  /** When it first happened. */
  readonly timeNs: number;
  /** Absent when no card is involved. */
  readonly slot?: number;
  /** Where the processor was the first time. Absent on a channel that has no processor. */
  readonly location?: CodeLocation;
  /** What was seen the first time. */
  readonly message: string;
  /** What to change. */
  readonly advice: string;
  readonly count: number;
}
