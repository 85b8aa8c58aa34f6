import { type Adf, adfFileName, CARD_ENABLE, type Choice, OPTION_BYTES } from '@mca-kit/adf-parser';
import {
  ADAPTER_SETUP_PORT,
  ARBITRATION_PORT,
  CARD_SETUP,
  CHANNEL_IRQS,
  Channel,
  type Finding,
  POS_BASE,
  POS2,
  PROCESSOR_CYCLES,
  slotBit,
} from '@mca-kit/mca-bus';
import { encodePos, resolvePins, type Selection } from '@mca-kit/pos-sim';
import type { Size } from '@mca-kit/sim';
import type { CardModel, CardPins, ClaimSelector } from '../adapter/api.ts';
import { CLAIM_NOUNS, type ClaimKind, claimFinder } from '../adapter/claims.ts';
import { PinTable } from '../adapter/pins.ts';
import type { Bench, Choices, DmaRun } from './api.ts';
import { BenchRam } from './bench-ram.ts';
import { MAX_DMA_TRANSFERS, startDmaBlock, stopDma } from './dma-block.ts';
import { Recorder, toVcd } from './recorder.ts';
import { choicesOf, completeSelection } from './selection.ts';

export const CARD_SLOT = 1;
export const CARD_BIT: number = slotBit(CARD_SLOT);
export const DMA_BUFFER = 0x80000;

const SUBADDRESS_REGISTERS: readonly number[] = [6, 7];

/** How long a card may give the ID 0000. */
const READY_LIMIT_NS = 1e9;
const FRUITLESS_ARBITRATIONS = 500;
const DEFAULT_TIMEOUT_NS = 1e9;

/** The choices that were configured make no such claim, though others would. */
export class UnclaimedError extends Error {}

export class CardBench implements Bench {
  readonly channel: Channel = new Channel();
  readonly recorder: Recorder = new Recorder(this.channel);
  readonly boardRam: BenchRam = new BenchRam();
  /** How many times a card-side pin has been set. */
  pinsSet: number = 0;
  private readonly pins: CardPins;
  private readonly pinsAtRest: Map<string, number> = new Map();
  /** By item, what was last programmed. */
  choices: readonly (Choice | undefined)[] | undefined;
  private neverReady: boolean = false;

  /** `adf` has no conditions left. */
  constructor(
    readonly adf: Adf,
    readonly card: CardModel,
  ) {
    const { board } = this.channel;
    board.attachRam(this.boardRam);
    this.pins = card.pins ?? new PinTable();
    this.recorder.start();
    this.channel.insert(CARD_SLOT, card);
    this.letProcessorIn();
  }

  get nowNs(): number {
    return this.channel.clock.nowNs;
  }

  get ram(): Uint8Array {
    return this.boardRam.bytes;
  }

  get activeIrqs(): readonly number[] {
    this.card.finishCycle?.();
    const lines = this.channel.irqLines;
    return CHANNEL_IRQS.filter((level) => lines & (1 << level));
  }

  get channelCheck(): boolean {
    this.card.finishCycle?.();
    return this.channel.channelCheck;
  }

  get findings(): readonly Finding[] {
    return this.channel.monitor.findings;
  }

  configure(choices: Choices = {}): void {
    const pinned = resolvePins(this.adf, choices, CARD_SLOT, adfFileName(this.adf.id));
    this.program(completeSelection(this.adf, pinned), true);
  }

  /** Writes what IBM's POST does: a zero subaddress, then all four option bytes, with card enable off and then on. */
  program(selection: Selection, enabled: boolean): void {
    const pos = encodePos(this.adf, selection, false).slice(0, OPTION_BYTES);
    this.choices = choicesOf(this.adf, selection);
    this.readIdWhenReady();
    for (const register of SUBADDRESS_REGISTERS) this.writeSetup(register, 0);
    for (let index = 0; index < OPTION_BYTES; index++) this.writeSetup(POS2 + index, pos[index] ?? 0);
    if (enabled) this.writeSetup(POS2, pos[0] | CARD_ENABLE);
  }

  /** Gives 0 if the card is still not ready after a second; such a card is not waited for again. */
  readIdWhenReady(): number {
    const deadlineNs = this.nowNs + READY_LIMIT_NS;
    for (let pauseNs = 1000; ; pauseNs *= 2) {
      const id = this.readSetup(0) | (this.readSetup(1) << 8);
      if (id !== 0 || this.neverReady) return id;
      this.neverReady = this.nowNs >= deadlineNs;
      this.advance(Math.max(0, Math.min(pauseNs, deadlineNs - this.nowNs)));
    }
  }

  reset(): void {
    this.channel.reset();
    this.letProcessorIn();
  }

  readSetup(register: number): number {
    return this.inSetup(CARD_SLOT, register, (port) => this.readIo(port));
  }

  writeSetup(register: number, value: number, slot: number = CARD_SLOT): void {
    this.inSetup(slot, register, (port) => this.writeIo(port, value));
  }

  ioBase(claim: ClaimSelector = {}): number {
    return this.claimed('io', claim).start;
  }

  memoryBase(claim: ClaimSelector = {}): number {
    return this.claimed('mem', claim).start;
  }

  readIo(port: number, size: Size = 1): number {
    return this.channel.readIo(port, size);
  }

  writeIo(port: number, value: number, size: Size = 1): void {
    this.channel.writeIo(port, value, size);
  }

  readMemory(address: number, size: Size = 1): number {
    return this.channel.readMemory(address, size);
  }

  writeMemory(address: number, value: number, size: Size = 1): void {
    this.channel.writeMemory(address, value, size);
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
    this.channel.idleNs(ns);
    // A wait may end between two samples of a Verilog card, and the test then looks at its lines.
    this.card.pollIfQuiet?.();
  }

  waitUntil(condition: () => boolean, timeoutNs: number = DEFAULT_TIMEOUT_NS): void {
    this.waitFor('the condition did not hold', condition, timeoutNs);
  }

  /** Gives up early on a card that asks for the channel and never competes, for which a long wait takes minutes. */
  idleUntil(condition: () => boolean, timeoutNs: number): boolean {
    let unwon = 0;
    const stopWatching = this.channel.observe({
      arbitration: ({ slot }) => {
        unwon = slot === 0 ? unwon + 1 : 0;
      },
    });
    try {
      this.channel.idleUntil(() => unwon >= FRUITLESS_ARBITRATIONS || condition(), timeoutNs);
    } finally {
      stopWatching();
    }
    return condition();
  }

  waitForIrq(timeoutNs: number = DEFAULT_TIMEOUT_NS): number {
    this.waitFor('the card raised no interrupt', () => this.channel.irqLines !== 0, timeoutNs);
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
    const text = toVcd(this.recorder.stop());
    this.recorder.start();
    return text;
  }

  /** As POST leaves it: the processor may run during arbitration, so a busy card cannot shut it out. */
  private letProcessorIn(): void {
    this.writeIo(ARBITRATION_PORT, PROCESSOR_CYCLES);
  }

  private runDma(buffer: Uint8Array, toCard: boolean, run: DmaRun): void {
    const { width = 8, port = 0, timeoutNs = DEFAULT_TIMEOUT_NS } = run;
    const transfers = buffer.length / (width / 8);
    if (!Number.isInteger(transfers) || transfers < 1 || transfers > MAX_DMA_TRANSFERS) {
      throw new RangeError(`a DMA block is 1 to 65,536 whole transfers of ${width} bits, not ${buffer.length} bytes`);
    }
    const { level } = this.claimed('arb', run);
    this.ram.set(buffer, DMA_BUFFER);
    startDmaBlock(this.channel, { level, toCard, width, port, address: DMA_BUFFER, transfers });
    try {
      run.start?.();
      // The controller masks its channel at terminal count.
      this.waitFor(`the DMA block at level ${level} did not finish`, () => !this.channel.dma.serves(level), timeoutNs);
    } finally {
      stopDma(this.channel);
    }
  }

  private waitFor(failure: string, condition: () => boolean, timeoutNs: number): void {
    if (this.idleUntil(condition, timeoutNs)) return;
    this.card.pollIfQuiet?.();
    if (!condition()) throw new Error(`${failure} within ${timeoutNs.toLocaleString('en')} ns`);
  }

  claimed<Kind extends ClaimKind>(kind: Kind, claim: ClaimSelector): Choice[Kind][number] {
    if (!this.choices) throw new Error('the card has no addresses or levels until configure() is called');
    const found = claimFinder(this.adf, kind, claim)(this.choices);
    if (!found) throw new UnclaimedError(`the configured choices claim no such ${CLAIM_NOUNS[kind]}`);
    return found;
  }

  private inSetup<T>(slot: number, register: number, access: (port: number) => T): T {
    if ((register & 7) !== register) throw new RangeError(`the POS registers are 0 to 7, not ${register}`);
    this.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (slot - 1));
    const result = access(POS_BASE + register);
    this.writeIo(ADAPTER_SETUP_PORT, 0);
    return result;
  }
}
