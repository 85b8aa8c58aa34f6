// What a card's author sees. Everything here is published, and must keep working for ever.
import type { Adf } from '@mca-kit/adf-parser';
import type { Card, SubaddressSpace, Width } from '@mca-kit/mca-bus';
import type { AddressRange, MasterPort } from '@mca-kit/sim';
import type { Authorship } from './authorship.ts';

/** A design. Each slot that holds it gets a card of its own. */
export interface Adapter {
  /** `adf` has no conditions left. */
  create(adf: Adf, options?: CardOptions): CardModel;
}

/** The slot's `options` in system.json. */
export type CardOptions = Readonly<Record<string, unknown>>;

/** One card, as the channel and the test bench see it. */
export interface CardModel extends Card {
  /** @internal Its signals that do not belong to the channel. */
  readonly pins?: CardPins;
  /** @internal For a card made with `defineAdapter`: what of it is the author's. */
  readonly authorship?: Authorship;
  /** @internal Where a cycle is costly, as in a logic simulator: how many of them `verify` may spend on its sweeps. */
  readonly sweepBudget?: number;
  /** @internal Memory that stands for all 4 GB: any other address never reaches the card, or looks like one of these. */
  tellingMemory?(): readonly AddressRange[];
  /** @internal For a card that is only looked at now and then: brings it up to the present time. */
  pollIfQuiet?(): void;
  /** @internal For a card with pins: lets what the latest cycle set off show. */
  finishCycle?(): void;
  /** @internal Takes the card back to its state at power-on. A channel reset must follow. */
  cyclePower?(): void;
  /** Ends the card's run: calls its `onEnd`, and frees what it holds outside the simulation, such as a process. */
  close?(): void;
}

/** @internal Both methods throw an error that lists the card's pins if it has none of this name. */
export interface CardPins {
  /** Of a design: the outputs, of up to 32 bits, that do not go to the channel. */
  readonly outputs?: readonly string[];
  set(name: string, value: number): void;
  /** For an input, the value that it is being given. Undefined while the pin floats or is unknown. */
  get(name: string): number | undefined;
}

/** A value, or a function that gives it. The function is called again whenever the POS registers change. */
export type Configurable<T> = T | (() => T);

/** Names one of the ADF's claims. With neither field it is the first of its kind that the current choices make. */
export interface ClaimSelector {
  /** The prompt of the item that makes the claim, or `FixedResources`. */
  readonly item?: string;
  /** Which claim, counted from 0, where there are several. */
  readonly index?: number;
}

/** Where a card answers: where the ADF says, unless `base` or `decode` gives the card's own decoding. */
export interface Placement extends ClaimSelector {
  /** How many addresses the logic decodes. Without it the card fills the range that the ADF claims. */
  readonly size?: Configurable<number>;
  /** The first address, or undefined to answer nowhere. It needs `size`. */
  readonly base?: Configurable<number | undefined>;
  /** The address decoder itself: the offset that an address selects, or undefined. It must have no side effects. */
  readonly decode?: (address: number) => number | undefined;
}

export interface DataPort {
  /** In bits; 8 unless given. The channel splits an access that is wider. */
  readonly width?: Width;
  /** How long the card holds CD CHRDY inactive in each cycle. A function is called after each transfer. */
  readonly waitNs?: number | (() => number);
  /** Asks for matched memory cycles. It needs a width of 16 or 32. */
  readonly matchedMemory?: boolean;
}

/** Registers or memory. `bytes` is always 1 at a width of 8, and values are little-endian. */
export interface RegionOptions extends Placement, DataPort {
  /** Without it, or when it gives undefined, the data bus floats and reads as all ones. */
  read?(offset: number, bytes: number): number | undefined;
  write?(offset: number, value: number, bytes: number): void;
}

export interface Region {
  /** The first address under the current POS values. Undefined if there is none, or with `decode`. */
  readonly base: number | undefined;
}

export interface InterruptOptions extends ClaimSelector {
  /** The card's own decoding of the IRQ level; undefined drives no line. */
  readonly level?: Configurable<number | undefined>;
}

/** An interrupt pending latch and its line driver. A channel reset clears the latch. */
export interface Interrupt {
  readonly pending: boolean;
  /** Sets the latch. The line is active while the latch is set and the card is enabled. */
  raise(): void;
  clear(): void;
}

export interface ArbiterOptions extends ClaimSelector {
  /** The card's own decoding of the arbitration level; undefined never competes. */
  readonly level?: Configurable<number | undefined>;
  /** Keeps the channel from one transfer to the next, until it is preempted. False unless given. */
  readonly burst?: Configurable<boolean>;
  /** Once preempted, waits until every other requester has been served. True unless given. */
  readonly fairness?: Configurable<boolean>;
}

export interface DmaOptions extends ArbiterOptions {
  /** In bits; 8 unless given. */
  readonly width?: 8 | 16;
  /** How long the card holds CD CHRDY inactive in each transfer. */
  readonly waitNs?: number;
  /** Gives a byte or word that is bound for memory. */
  read?(): number;
  /** Takes a byte or word from memory. */
  write?(value: number): void;
  /** -TC: the last transfer of the block is done. The request has been released. */
  terminalCount?(): void;
}

export interface BusMasterOptions extends ArbiterOptions {
  /** In bits; 16 unless given. A 16-bit master reaches the first 16 MB. */
  readonly width?: 16 | 32;
  /**
   * Called when the card has won the channel, and again for as long as its burst lasts. Move one item and return:
   * -PREEMPT is honoured between calls. `bus` works only during the call.
   */
  transfer(bus: MasterPort): void;
}

/** A local arbiter. A channel reset releases its request, and a disabled card does not compete. */
export interface Requester {
  readonly requesting: boolean;
  /** Asks for the channel, transfer after transfer, until `release`. */
  request(): void;
  /** Called within a transfer, it makes that transfer the last. */
  release(): void;
}

/** A one-shot timer on simulated time. A channel reset stops it. */
export interface Timer {
  readonly running: boolean;
  /** Starting it again moves it. */
  start(delayNs: number): void;
  stop(): void;
}

/** A driver on the channel's AUDIO line, which the speaker plays. It is silent while the card is disabled. */
export interface AudioOutput {
  /** From -1 to 1, which is IBM's limit of 2.5 V peak to peak. It holds until it is set again; a reset makes it 0. */
  level: number;
}

/** A signal on the card's far side, which a test or a verify script can drive and read. */
export interface Pin {
  value: number;
}

/** The card's side of the Micro Channel. Declare each part once, in the function given to `defineAdapter`. */
export interface AdapterContext {
  /** What setup cycles read. It starts as the ADF's AdapterId. Set it to 0 while the card is not ready. */
  id: number;
  /** The option bytes as last written, numbered as in the ADF: `pos[0]` is port 102h. */
  readonly pos: readonly number[];
  /** Bit 0 of `pos[0]`. While it is clear, the kit keeps every part of the card off the channel. */
  readonly enabled: boolean;
  readonly options: CardOptions;
  /** Simulated time. */
  readonly nowNs: number;
  /** The name of the choice that the option bytes select for the item with this prompt, if they select one. */
  choice(prompt: string): string | undefined;

  /** Answers I/O cycles. Where regions overlap, the one declared first answers. */
  ports(options: RegionOptions): Region;
  /** Answers memory cycles. */
  memory(options: RegionOptions): Region;
  /**
   * An option ROM. The image starts with 55h AAh, a length byte and the entry point. The kit pads it to whole
   * blocks, fills in the length if that is 0, and sets the last byte as the checksum.
   */
  rom(image: Configurable<Uint8Array>, options?: Placement & DataPort): Region;
  interrupt(options?: InterruptOptions): Interrupt;
  /** A DMA slave: the system's DMA controller runs its transfers. */
  dma(options: DmaOptions): Requester;
  busMaster(options: BusMasterOptions): Requester;
  timer(callback: () => void): Timer;
  /** A card's outputs are added up, and clipped at -1 and 1. */
  audio(): AudioOutput;
  /** `onDriven` is called each time that a test sets the value. */
  pin(name: string, onDriven?: (value: number) => void): Pin;
  /** Drives -CHCK until software sets bit 7 of port 105h. A status word shows in ports 106h and 107h. */
  channelCheck(status?: number): void;

  /** Replaces what a setup cycle reads from `pos[index]`, as for bits that the card itself reports. */
  posReadback(index: number, read: () => number): void;
  /** Storage that setup cycles reach through the subaddress in ports 106h and 107h. */
  subaddresses(space: SubaddressSpace): void;
  /** Called at power-on and at each channel reset. */
  onReset(callback: () => void): void;
  /** Called after each write to an option byte. */
  onConfigure(callback: () => void): void;
  /** Called once when the run is over, to write a file or close a socket. It must finish before it returns. */
  onEnd(callback: () => void): void;
}
