import type { Adf, Diagnostic } from '@mca-kit/adf-parser';
import type { MachineDescription } from './machines.ts';

/** The system board counts as slot 0. */
export const BOARD_SLOT = 0;

/** The ID that an empty slot reads as. */
export const NO_CARD = 0xffff;

/** Whose Automatic Configuration to follow: the plain first fit of IBM's manual of 1987, or IBM's program of 1989. */
export type SetupVersion = '1987' | '1989';

export const SETUP_VERSIONS: readonly SetupVersion[] = ['1987', '1989'];
export const DEFAULT_SETUP: SetupVersion = '1989';

/** A connector that a card cannot work without. */
export type SlotNeed = '32-bit' | 'video-extension';

/** Choice names by prompt. Case and runs of spaces are ignored; the second item of one prompt is `Prompt #2`. */
export type PinnedChoices = Readonly<Record<string, string>>;

/** A card as the Reference Diskette sees it. */
export interface FittedCard {
  /** From 1. */
  readonly slot: number;
  readonly id: number;
  /** As parsed: `If` is evaluated here, for the machine. A card without one is disabled. */
  readonly adf?: Adf;
  /** How messages name the ADF; by default @xxxx.ADF. */
  readonly file?: string;
  /** @internal Why the ADF cannot be used, with its place. Such a card is disabled. */
  readonly fault?: string;
  /** @internal The errors and warnings of its ADF. */
  readonly findings?: readonly Diagnostic[];
  readonly choices?: PinnedChoices;
  readonly needs?: SlotNeed;
}

export interface System {
  readonly machine: MachineDescription;
  /** Only the occupied slots. */
  readonly cards: readonly FittedCard[];
  /** Pins the board's items, such as "Serial Port". */
  readonly boardChoices?: PinnedChoices;
  /** On the board; by default the machine's. */
  readonly memoryMb?: number;
  /** By default there is none. */
  readonly coprocessor?: boolean;
  /** By default 1. */
  readonly disketteDrives?: 1 | 2;
  /** The program on its Reference Diskette. By default `1989`. */
  readonly setup?: SetupVersion;
}

/** What the CMOS holds of one card. */
export interface SlotRecord {
  /** 0 is the system board. */
  readonly slot: number;
  readonly id: number;
  /** NumBytes of them, or up to the last that is not 0. Empty for a card that had no ADF. */
  readonly pos: readonly number[];
}

export interface ConfigureOptions {
  /** Makes a common IRQ a conflict. */
  readonly exclusiveIrq?: boolean;
  /** Overrides the system's. */
  readonly setup?: SetupVersion;
  /** How much arithmetic a search may do. The default, 1e9, is some seconds' worth; the result never depends on a clock. */
  readonly budget?: number;
  /** @internal The records of a valid CMOS. A slot that still holds the same card keeps its settings. */
  readonly saved?: readonly SlotRecord[];
}

export function setupOf(system: System, options: ConfigureOptions): SetupVersion {
  return options.setup ?? system.setup ?? DEFAULT_SETUP;
}

/** The system cannot exist: a pinned choice that its ADF lacks, or a slot that the machine lacks. */
export class SystemError extends Error {
  constructor(
    message: string,
    readonly slot: number,
    /** The key in `choices` that is at fault. */
    readonly prompt?: string,
  ) {
    super(message);
  }
}
