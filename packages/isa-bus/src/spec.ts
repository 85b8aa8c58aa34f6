import type { Size, Width } from '@mca-kit/sim';
import type { IsaArbiter } from './arbitration/arbiters.ts';
import type { AtDma } from './dma/at-dma.ts';

/** `burst` is EISA's name for the fourth timing, and the 82378 puts its type F there. */
export type DmaTiming = 'compatible' | 'A' | 'B' | 'burst';

/** How long each kind of cycle lasts without IOCHRDY. */
export interface IsaTimings {
  readonly sysclkNs: number;
  readonly io8Ns: number;
  readonly io16Ns: number;
  readonly memory8Ns: number;
  readonly memory16Ns: number;
  /** With -0WS: any 8-bit cycle, and a 16-bit memory cycle. */
  readonly zeroWait8Ns: number;
  readonly zeroWait16Ns: number;
  /** To the board's own ports. As `io8Ns` if absent. */
  readonly boardIoNs?: number;
  /** To a 32-bit slave. Two SYSCLKs if absent. */
  readonly eisaNs?: number;
  /** The least time between the processor's accesses to cards' ports, by the width of the first. */
  readonly ioRecoveryNs?: { readonly 8: number; readonly 16: number };
  /** If given, the processor goes on this long after it starts a write to slot memory, while the cycles run. */
  readonly postedWriteNs?: number;
  readonly refreshNs: number;
  /** One transfer. A timing that is absent runs as the compatible one. */
  readonly dmaNs: { readonly compatible: number } & { readonly [timing in DmaTiming]?: number };
  /** From -DACK to the first transfer. */
  readonly dmaStartNs: number;
  /** IOCHRDY lengthens a DMA transfer by whole periods of this. */
  readonly dmaClockNs: number;
  /** How long a compatible channel's DRQ takes to reach the arbiter. */
  readonly dmaRequestDelayNs?: number;
}

/** The AMI-386XT at 16 MHz. Source: its manual, "Data Access: Cycle times" and "0WS#". */
export const AT_TIMINGS: IsaTimings = {
  sysclkNs: 125,
  io8Ns: 750,
  io16Ns: 437.5,
  memory8Ns: 812.5,
  memory16Ns: 500,
  zeroWait8Ns: 500,
  zeroWait16Ns: 250,
  refreshNs: 625,
  dmaNs: { compatible: 1250 },
  dmaStartNs: 0,
  dmaClockNs: 250,
};

/** What `IsaRouting` gives for an address that does not reach the one who is asked about. */
export const NOT_ROUTED = -1;

/**
 * How a board maps or hides addresses. The bus remembers the answers, those for memory by 4 KB pages, so call
 * `board.route` again when they change.
 */
export interface IsaRouting {
  /** The port, as given to `attachPorts`, that an address selects on the board. If absent, its low ten bits. */
  boardPort?(port: number): number;
  /** The port that a slot sees with its AEN low. If absent, the address itself. */
  cardPort?(port: number, slot: number): number;
  /** The address that the slots see. If absent, the address itself. */
  cardMemory?(address: number): number;
  /** Whether -SMEMR and -SMEMW come, for an address below 1 MB. If absent, they do. */
  smemStrobes?(address: number): boolean;
}

/** A bridge between the processor and the bus. It sees each of the processor's accesses first. */
export interface IsaBridge {
  /** How long an access to one of its own ports lasts. */
  readonly accessNs: number;
  /** Whether it keeps this access off the bus. */
  claims(port: number, size: Size, isWrite: boolean): boolean;
  read(port: number, size: Size): number;
  write(port: number, value: number, size: Size): void;
  /** The processor writes to the bus, in either space. */
  passesWrite(): void;
}

/** What differs between system boards. */
export interface IsaBusSpec {
  /** The width of each slot, slot 1 first; at most 15. 32 is EISA. */
  readonly slots: readonly Width[];
  /** The processor's address lines. */
  readonly addressBits: 24 | 32;
  /** Until `board.setTimings`. */
  readonly timings: IsaTimings;
  /** Makes the DMA controllers: an `AtDma` if absent. */
  readonly dma?: () => AtDma;
  /** Makes the arbiter: an `AtArbiter` if absent. */
  readonly arbiter?: () => IsaArbiter;
}

/** A plain AT bus, for a card on a bench. */
export const AT_BUS: IsaBusSpec = { slots: [16, 16, 16, 16, 16, 16, 16, 8], addressBits: 24, timings: AT_TIMINGS };
