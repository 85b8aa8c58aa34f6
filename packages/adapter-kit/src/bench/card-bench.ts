import { type Adf, CARD_ENABLE, OPTION_BYTES } from '@mca-kit/adf-parser';
import {
  ADAPTER_SETUP_PORT,
  ARBITRATION_PORT,
  CARD_SETUP,
  CHANNEL_IRQS,
  Channel,
  channelProbe,
  type Finding,
  POS_BASE,
  POS2,
  PROCESSOR_CYCLES,
  slotBit,
  type TraceEvent,
} from '@mca-kit/mca-bus';
import { encodePos, type Selection } from '@mca-kit/pos-sim';
import type { CardModel, CardPins } from '../adapter/api.ts';
import { PinTable } from '../adapter/pins.ts';
import { BenchBase, CARD_SLOT } from './bench-base.ts';
import { type DmaBlock, startDmaBlock, stopDma } from './dma-block.ts';
import { Recorder } from './recorder.ts';
import { choicesOf } from './selection.ts';

export { CARD_SLOT, DMA_BUFFER } from './bench-base.ts';

export const CARD_BIT: number = slotBit(CARD_SLOT);

const SUBADDRESS_REGISTERS: readonly number[] = [6, 7];

/** How long a card may give the ID 0000. */
const READY_LIMIT_NS = 1e9;
const FRUITLESS_ARBITRATIONS = 500;

export class CardBench extends BenchBase {
  readonly channel: Channel = new Channel();
  readonly recorder: Recorder<TraceEvent> = new Recorder(channelProbe(this.channel));
  protected readonly bus: Channel = this.channel;
  protected readonly pins: CardPins;
  private neverReady: boolean = false;

  /** `adf` has no conditions left. */
  constructor(
    adf: Adf,
    readonly card: CardModel,
  ) {
    super(adf);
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

  protected poll(): void {
    this.card.pollIfQuiet?.();
  }

  protected startDma(block: DmaBlock): void {
    startDmaBlock(this.channel, block);
  }

  protected stopDma(): void {
    stopDma(this.channel);
  }

  protected servesDma(level: number): boolean {
    return this.channel.dma.serves(level);
  }

  protected describeLevel(level: number): string {
    return `at level ${level}`;
  }

  /** As POST leaves it: the processor may run during arbitration, so a busy card cannot shut it out. */
  private letProcessorIn(): void {
    this.writeIo(ARBITRATION_PORT, PROCESSOR_CYCLES);
  }

  private inSetup<T>(slot: number, register: number, access: (port: number) => T): T {
    if ((register & 7) !== register) throw new RangeError(`the POS registers are 0 to 7, not ${register}`);
    this.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (slot - 1));
    const result = access(POS_BASE + register);
    this.writeIo(ADAPTER_SETUP_PORT, 0);
    return result;
  }
}
