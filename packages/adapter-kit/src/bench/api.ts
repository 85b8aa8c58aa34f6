import type { Size } from '@mca-kit/sim';
import type { ClaimSelector } from '../adapter/api.ts';

/** An item's prompt, and the name of its choice. */
export type Choices = Readonly<Record<string, string>>;

export interface DmaRun extends ClaimSelector {
  /** In bits; 8 unless given. */
  readonly width?: 8 | 16;
  /** The I/O address that the controller drives; 0 unless given. */
  readonly port?: number;
  /** Called once the controller is ready: make the card ask for transfers here, unless it already does. */
  readonly start?: () => void;
  /** How long the whole block may take; 1 s unless given. */
  readonly timeoutNs?: number;
}

/**
 * One card in slot 1 of a Model 80's channel, with a DMA controller and RAM but no processor. Every access is a bus
 * cycle and moves simulated time.
 */
export interface Bench {
  readonly nowNs: number;
  /** The board's RAM, from address 0 to 9FFFFh, as DMA and bus masters reach it. Using it here takes no time. */
  readonly ram: Uint8Array;
  /** The IRQ lines that are active. What an ADF calls `int 2` is 9. */
  readonly activeIrqs: readonly number[];
  /** Whether -CHCK is active. */
  readonly channelCheck: boolean;
  /** What the protocol monitor has found so far. */
  readonly findings: readonly { readonly rule: string; readonly severity: string; readonly message: string }[];

  /** Programs and enables the card through setup cycles. An item that is not named gets the first choice that fits. */
  configure(choices?: Choices): void;
  /** Pulses CHRESET, which leaves the card disabled. */
  reset(): void;
  /** A setup cycle. Registers 0 to 7 are ports 100h to 107h. */
  readSetup(register: number): number;
  writeSetup(register: number, value: number): void;

  /** The first port of an I/O range that the ADF claims for the choices last configured. */
  ioBase(claim?: ClaimSelector): number;
  /** The first address of a memory range that the ADF claims for the choices last configured. */
  memoryBase(claim?: ClaimSelector): number;
  /** `size` is in bytes; 1 unless given. */
  readIo(port: number, size?: Size): number;
  writeIo(port: number, value: number, size?: Size): void;
  readMemory(address: number, size?: Size): number;
  writeMemory(address: number, value: number, size?: Size): void;

  /** Drives a signal on the card's far side: a `card.pin`, or an input of a Verilog card. */
  setPin(name: string, value: number): void;
  /** Undefined while the pin floats or is unknown. */
  getPin(name: string): number | undefined;

  advance(ns: number): void;
  /** Moves time on until the condition holds. Throws after the time-out, which is 1 s unless given. */
  waitUntil(condition: () => boolean, timeoutNs?: number): void;
  /** Moves time on until an IRQ line is active, and gives its number. Throws after the time-out. */
  waitForIrq(timeoutNs?: number): number;

  /** Runs a DMA block from memory to the card, at the level that the ADF claims. Throws if it does not finish. */
  dmaToCard(data: ArrayLike<number>, run?: DmaRun): void;
  /** Runs a DMA block of this many bytes from the card to memory, and gives them. */
  dmaFromCard(bytes: number, run?: DmaRun): Uint8Array;

  /** The channel's signals since the last call, as the text of a VCD file. It keeps the latest 10,000 events. */
  waveform(): string;
}
