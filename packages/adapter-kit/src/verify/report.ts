import type { IsaMachineName } from '@mca-kit/machines';
import type { Family, Margin, Plot } from '@mca-kit/mca-bus';

export type { Family, Margin, Plot };

/** Every check, in the order of the report, with what it asks of a card. The names are stable. */
export const CHECKS = {
  adf: 'The ADF has no errors',
  model: 'The model and its script run without throwing',
  polarity: 'Every pin has the polarity that the channel expects',
  id: 'The card gives the ID that its ADF names',
  reset: 'A channel reset disables the card',
  'pos-readback': 'The option bits read back as setup cycles wrote them',
  disabled: 'A disabled card answers only setup cycles, and drives no line',
  'io-decode': 'The card answers at exactly the ports that its ADF claims',
  'memory-decode': 'The card answers at exactly the memory that its ADF claims',
  feedback: 'Every answer comes with -CD SFDBK',
  'setup-feedback': 'No setup cycle has -CD SFDBK',
  chrdy: 'CD CHRDY is inactive for 3.0 us at most',
  timing: "The card's outputs meet the manual's limits",
  corners: 'The card works at every timing that the manual allows',
  'chip-timing': 'The chips behind the card get the timing that they need',
  'status-decode': 'The card ignores the reserved codes on -S0 and -S1',
  'byte-lanes': 'The card uses the byte lanes that its size and the address give it, and no others',
  bystander: 'An idle card keeps out of the cycles and arbitrations of others',
  'option-rom': 'The option ROM is one that POST will run',
  'irq-level': 'The card raises the claimed interrupt, and no other',
  'irq-hold': 'The interrupt is held until it is serviced, and no longer',
  'irq-latch': 'The interrupt pending latch can be read',
  'arb-level': 'The card competes at the claimed level',
  'arb-contest': 'The card withdraws before a higher priority',
  'arb-release': 'The card stops asking for the channel when it is told to',
  'dma-select': 'Only the grant selects the DMA slave',
  'dma-count': 'A request gets its transfers and no more, and -TC ends it',
  burst: 'A burst ends within 7.8 us of -PREEMPT',
  fairness: 'After a preempted burst the card lets others have their turn',
  'channel-check': 'Bit 7 of port 105h tells whether the card drives -CHCK',
  protocol: 'The protocol monitor finds nothing else',
  choices: 'Every choice can be programmed through ports 102h-105h',
} as const;

/** The same for an ISA or EISA board. A check that both buses have asks the same on each. */
export const ISA_CHECKS = {
  adf: CHECKS.adf,
  model: CHECKS.model,
  jumpers: 'Every item has a choice that the card can be set to on this bus',
  'reset-drv': 'RESET DRV takes the card off the bus, and ends its requests',
  'io-decode': CHECKS['io-decode'],
  'io-alias': "In ten address bits the card's ports are still its own",
  'memory-decode': CHECKS['memory-decode'],
  aen: 'The card takes no DMA address for a port',
  refresh: 'The card keeps out of refresh cycles',
  iochrdy: 'IOCHRDY is low for 2.5 us at most',
  'bus-width': 'The card announces 16 bits only where all that answers has them',
  'byte-lanes': CHECKS['byte-lanes'],
  'bus-drive': 'The card drives a line only when it is its own, and then to a known level',
  timing: CHECKS.timing,
  corners: CHECKS.corners,
  'chip-timing': CHECKS['chip-timing'],
  'option-rom': CHECKS['option-rom'],
  'irq-level': CHECKS['irq-level'],
  'irq-edge': 'Each interrupt raises the line, which stays high until it is serviced, and then falls',
  'dma-channel': 'The card uses the DRQ and -DACK of the claimed channel, and no others',
  'dma-transfer': 'DRQ stays until -DACK, and the card moves as many bits as the channel does',
  'dma-count': CHECKS['dma-count'],
  'dma-data': "The card moves a transfer's data while it is valid, at any address, and only with its own -DACK",
  iochck: '-IOCHCK goes low for an error, and is released when that is cleared',
  'master-tenure': 'A bus master gives the bus back, or refreshes memory, within 15 us',
  protocol: CHECKS.protocol,
} as const;

export type CheckId = keyof typeof CHECKS | keyof typeof ISA_CHECKS;

/** Worst first. A check that has no subject, such as `burst` on a card that never bursts, is left out. */
export const STATUSES = ['fail', 'warn', 'not-tested', 'pass'] as const;

export type Status = (typeof STATUSES)[number];

/** The PS/2s by their fastest cycle, with the models that have it. */
export const FAMILIES: Readonly<Record<Family, string>> = {
  '200ns': 'Models 70, 90, 95, the later 80s, and memory in the 50 Z and 60',
  '250ns': 'Models 55 SX and 65 SX',
  'matched-memory': 'the 16 MHz Model 80',
};

export interface FamilyFit {
  readonly family: Family;
  readonly verdict: 'fit' | 'unfit';
  /** For `unfit`, one line for each fault. */
  readonly reasons: readonly string[];
}

export interface Fault {
  readonly status: 'fail' | 'warn';
  /** Such as `I/O Address = 220h` or `FixedResources`. */
  readonly choice?: string;
  /** In the ADF. */
  readonly line?: number;
  readonly expected: string;
  readonly seen: string;
  /** The parameter that is at fault, if it is a matter of timing. */
  readonly timing?: Margin;
  /** The machines in which it shows. Absent for all. */
  readonly families?: readonly Family[];
  /** The few pins that tell the story. */
  readonly plot?: Plot;
  /** Others that seem to have its cause, but lie in another item or differ in a figure. A waiver of it leaves them. */
  alike?: Fault[];
  /** The text of a VCD file. */
  waveform?: string;
  /** When, in that file's time, the fault was noticed. Absent with a plot, whose marks say it. */
  noticedNs?: number;
}

export interface CheckResult {
  readonly id: CheckId;
  readonly status: Status;
  /** What was shown, why nothing was, or the first faults. */
  readonly message: string;
  /** Failures before warnings. */
  readonly faults: readonly Fault[];
  /** More faults were found than are listed. */
  readonly hasMore?: boolean;
}

/** How many addresses one configuration's sweep covered. */
export interface Sweep {
  readonly choice: string;
  /** Of 65,536. */
  readonly ports: number;
  /** Of the first 16 MB, where MADE 24 is active, and of the rest of the 4 GB. */
  readonly lowMemory: number;
  readonly highMemory: number;
}

export interface VerifyReport {
  /** No check failed. */
  readonly ok: boolean;
  readonly checks: readonly CheckResult[];
  readonly sweeps: readonly Sweep[];
  /** Each parameter that was measured, in the manual's order. Empty for a card that has no pins. */
  readonly margins: readonly Margin[];
  /** The names of the corners in which the card ran. Empty for a card that has no pins. */
  readonly corners: readonly string[];
  /** Empty for a card that has no pins. */
  readonly families: readonly FamilyFit[];
  /** A fault that buries all others, or a throw, stopped the run. */
  readonly endedEarly?: boolean;
  /** The ISA or EISA board whose rules were applied. Absent for the Micro Channel. */
  readonly machine?: IsaMachineName;
}
