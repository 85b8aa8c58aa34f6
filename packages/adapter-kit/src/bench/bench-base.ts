// What the test bench does alike on the Micro Channel and on ISA.
import { type Adf, adfFileName, type Choice } from '@mca-kit/adf-parser';
import { resolvePins, type Selection } from '@mca-kit/pos-sim';
import type { MasterPort, Size } from '@mca-kit/sim';
import type { CardPins, ClaimSelector } from '../adapter/api.ts';
import { CLAIM_NOUNS, type ClaimKind, claimFinder } from '../adapter/claims.ts';
import type { Bench, Choices, DmaRun } from './api.ts';
import { BenchRam } from './bench-ram.ts';
import { type DmaBlock, MAX_DMA_TRANSFERS } from './dma-block.ts';
import type { Recorder } from './recorder.ts';
import { completeSelection } from './selection.ts';

export const CARD_SLOT = 1;
export const DMA_BUFFER = 0x80000;

const DEFAULT_TIMEOUT_NS = 1e9;

/** The choices that were configured make no such claim, though others would. */
export class UnclaimedError extends Error {}

export abstract class BenchBase implements Bench {
  abstract readonly nowNs: number;
  abstract readonly activeIrqs: readonly number[];
  abstract readonly channelCheck: boolean;
  abstract readonly findings: Bench['findings'];
  abstract readonly recorder: Recorder;
  protected abstract readonly bus: MasterPort & { readonly irqLines: number; idleNs(ns: number): void };
  protected abstract readonly pins: CardPins;
  readonly boardRam: BenchRam = new BenchRam();
  /** How many times a card-side pin has been set. */
  pinsSet: number = 0;
  protected readonly pinsAtRest: Map<string, number> = new Map();
  /** By item, what was last programmed. */
  choices: readonly (Choice | undefined)[] | undefined;

  /** `adf` has no conditions left. */
  constructor(readonly adf: Adf) {}

  get ram(): Uint8Array {
    return this.boardRam.bytes;
  }

  /** The present, in the time of the recorder's events. */
  get recordedNs(): number {
    return this.nowNs;
  }

  abstract program(selection: Selection, enabled: boolean): void;
  abstract reset(): void;
  abstract readSetup(register: number): number;
  abstract writeSetup(register: number, value: number): void;
  /** Whether the condition came to hold. */
  abstract idleUntil(condition: () => boolean, timeoutNs: number): boolean;
  /** Brings a card that is only looked at now and then up to the present. */
  protected abstract poll(): void;
  protected abstract startDma(block: DmaBlock): void;
  protected abstract stopDma(level: number): void;
  protected abstract servesDma(level: number): boolean;
  /** Such as "at level 5". */
  protected abstract describeLevel(level: number): string;

  configure(choices: Choices = {}): void {
    const pinned = resolvePins(this.adf, choices, CARD_SLOT, adfFileName(this.adf.id));
    this.program(completeSelection(this.adf, pinned), true);
  }

  ioBase(claim: ClaimSelector = {}): number {
    return this.claimed('io', claim).start;
  }

  memoryBase(claim: ClaimSelector = {}): number {
    return this.claimed('mem', claim).start;
  }

  readIo(port: number, size: Size = 1): number {
    return this.bus.readIo(port, size);
  }

  writeIo(port: number, value: number, size: Size = 1): void {
    this.bus.writeIo(port, value, size);
  }

  readMemory(address: number, size: Size = 1): number {
    return this.bus.readMemory(address, size);
  }

  writeMemory(address: number, value: number, size: Size = 1): void {
    this.bus.writeMemory(address, value, size);
  }

  setPin(name: string, value: number): void {
    if (!this.pinsAtRest.has(name)) this.pinsAtRest.set(name, this.pins.get(name) ?? 0);
    this.pinsSet++;
    this.pins.set(name, Number(value));
  }

  /** Gives every pin that has been set the value that it had before. A channel reset does not reach them. */
  restorePins(): void {
    for (const [name, value] of this.pinsAtRest) this.pins.set(name, value);
    this.pinsAtRest.clear();
  }

  getPin(name: string): number | undefined {
    return this.pins.get(name);
  }

  advance(ns: number): void {
    this.bus.idleNs(ns);
    // A wait may end between two samples of a Verilog card, and the test then looks at its lines.
    this.poll();
  }

  waitUntil(condition: () => boolean, timeoutNs: number = DEFAULT_TIMEOUT_NS): void {
    this.waitFor('the condition did not hold', condition, timeoutNs);
  }

  waitForIrq(timeoutNs: number = DEFAULT_TIMEOUT_NS): number {
    this.waitFor('the card raised no interrupt', () => this.bus.irqLines !== 0, timeoutNs);
    return this.activeIrqs[0];
  }

  dmaToCard(data: ArrayLike<number>, run: DmaRun = {}): void {
    this.runDma(Uint8Array.from(data), true, run);
  }

  dmaFromCard(bytes: number, run: DmaRun = {}): Uint8Array {
    this.runDma(new Uint8Array(bytes), false, run);
    return this.ram.slice(DMA_BUFFER, DMA_BUFFER + bytes);
  }

  waveform(): string {
    const text = this.recorder.toVcd(this.recorder.stop());
    this.recorder.start();
    return text;
  }

  private runDma(buffer: Uint8Array, toCard: boolean, run: DmaRun): void {
    const { width = 8, port = 0, timeoutNs = DEFAULT_TIMEOUT_NS } = run;
    const transfers = buffer.length / (width / 8);
    if (!Number.isInteger(transfers) || transfers < 1 || transfers > MAX_DMA_TRANSFERS) {
      throw new RangeError(`a DMA block is 1 to 65,536 whole transfers of ${width} bits, not ${buffer.length} bytes`);
    }
    const { level } = this.claimed('arb', run);
    this.ram.set(buffer, DMA_BUFFER);
    this.startDma({ level, toCard, width, port, address: DMA_BUFFER, transfers });
    try {
      run.start?.();
      // The controller masks its channel at terminal count.
      this.waitFor(
        `the DMA block ${this.describeLevel(level)} did not finish`,
        () => !this.servesDma(level),
        timeoutNs,
      );
    } finally {
      this.stopDma(level);
    }
  }

  private waitFor(failure: string, condition: () => boolean, timeoutNs: number): void {
    if (this.idleUntil(condition, timeoutNs)) return;
    this.poll();
    if (!condition()) throw new Error(`${failure} within ${timeoutNs.toLocaleString('en')} ns`);
  }

  claimed<Kind extends ClaimKind>(kind: Kind, claim: ClaimSelector): Choice[Kind][number] {
    if (!this.choices) throw new Error('the card has no addresses or levels until configure() is called');
    const found = claimFinder(this.adf, kind, claim)(this.choices);
    if (!found) throw new UnclaimedError(`the configured choices claim no such ${CLAIM_NOUNS[kind]}`);
    return found;
  }
}
