// The test bench as an ISA board: one card in slot 1, the two DMA controllers and RAM, and no processor.
import type { Adf } from '@mca-kit/adf-parser';
import { BUS_TIMINGS } from '@mca-kit/at/timings';
import {
  ISA_IRQS,
  IsaBus,
  type IsaCard,
  type IsaFinding,
  type IsaObserver,
  type IsaTimings,
  isaProbe,
} from '@mca-kit/isa-bus';
import { ISA_MACHINES, type IsaMachineName } from '@mca-kit/machines';
import type { Selection } from '@mca-kit/pos-sim';
import { type CardToJumper, setJumpers } from '@mca-kit/pos-sim';
import { attributeToSlot, type Width } from '@mca-kit/sim';
import type { CardModel, CardOptions, CardPins } from '../adapter/api.ts';
import { PinTable } from '../adapter/pins.ts';
import { JumperedCard } from '../isa/jumpered-card.ts';
import { type IsaDesign, IsaVerilogCard } from '../verilog/isa-design.ts';
import type { Choices } from './api.ts';
import { BenchBase, CARD_SLOT } from './bench-base.ts';
import type { DmaBlock } from './dma-block.ts';
import { Recorder } from './recorder.ts';
import { choicesOf } from './selection.ts';

const PAGE_PORTS: readonly number[] = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];
const CASCADE_CHANNEL = 4;
/** An 8237's registers, and the bits of its mask and mode. */
const MASK = 0xa;
const MODE = 0xb;
const CLEAR_BYTE_POINTER = 0xc;
const MASK_SET = 0x04;
const MODE_SINGLE_TO_MEMORY = 0x44;
const MODE_SINGLE_FROM_MEMORY = 0x48;
const MODE_CASCADE = 0xc0;

/** A card with its jumpers set, and the model behind it. */
export interface FittedIsaCard {
  readonly card: IsaCard;
  readonly model: Pick<CardModel, 'pins' | 'authorship' | 'sweepBudget' | 'tellingMemory' | 'close'>;
}

/** A card for an ISA or EISA board. */
export interface IsaSubject {
  readonly machine: IsaMachineName;
  fit(selection: Selection, slotWidth: Width): FittedIsaCard;
  /** For a design, whose pin map says which jumpers there are: why it cannot be set to a choice, if it cannot. */
  refusal?(item: number, choice: number): string | undefined;
}

/** A Micro Channel card's model, with jumpers in place of its POS registers. */
export function subjectOfModel(create: () => CardModel, adf: Adf, machine: IsaMachineName): IsaSubject {
  return {
    machine,
    fit(selection, slotWidth): FittedIsaCard {
      const model = create();
      return { model, card: new JumperedCard(model, adf, selection, slotWidth) };
    },
  };
}

export function subjectOfDesign(
  design: IsaDesign,
  adf: Adf,
  machine: IsaMachineName,
  options?: CardOptions,
): IsaSubject {
  return {
    machine,
    refusal: (item, choice) => design.refusal(adf, item, choice),
    fit(selection): FittedIsaCard {
      const card = design.create(adf, selection, options);
      return { card, model: card };
    },
  };
}

export class IsaBench extends BenchBase {
  /** Each setting of the jumpers has a bus and a card of its own. */
  bus!: IsaBus;
  recorder!: Recorder;
  fitted: FittedIsaCard | undefined = undefined;
  /** Is given to each bus. */
  observer: IsaObserver = {};
  /** Called when a card has gone into the slot. */
  onFitted: () => void = () => {};
  /** What the earlier buses, and cycles that passed them by, have taken. */
  earlierNs: number = 0;
  /** For the next bus, in place of those of the board at full speed. */
  timings: IsaTimings | undefined = undefined;
  protected pins: CardPins = new PinTable();

  constructor(
    adf: Adf,
    private readonly subject: IsaSubject,
  ) {
    super(adf);
    this.makeBus();
  }

  get machine(): IsaMachineName {
    return this.subject.machine;
  }

  get slotWidth(): Width {
    return ISA_MACHINES[this.machine].slots[CARD_SLOT - 1].width;
  }

  /** The card, if it has pins. */
  get pinCard(): IsaVerilogCard | undefined {
    return this.fitted?.card instanceof IsaVerilogCard ? this.fitted.card : undefined;
  }

  get nowNs(): number {
    return this.earlierNs + this.recordedNs;
  }

  override get recordedNs(): number {
    return this.bus.clock.nowNs;
  }

  get activeIrqs(): readonly number[] {
    return ISA_IRQS.filter((level) => this.bus.irqLines & (1 << level));
  }

  get channelCheck(): boolean {
    return this.bus.channelCheck;
  }

  get findings(): readonly IsaFinding[] {
    return this.bus.monitor.findings;
  }

  /** Throws a SystemError for a choice that the card or the bus cannot have. */
  override configure(choices: Choices = {}): void {
    const { adf, subject } = this;
    const card: CardToJumper = {
      slot: CARD_SLOT,
      id: adf.id,
      adf,
      choices,
      refusal: (_, item, choice) => subject.refusal?.(item, choice),
    };
    this.program(setJumpers([card], { machine: subject.machine }).cards[0].selection);
  }

  /** Jumpers are moved with the power off, so the card starts afresh. */
  program(selection: Selection): void {
    this.close();
    this.earlierNs = this.nowNs;
    this.makeBus();
    this.choices = choicesOf(this.adf, selection);
    try {
      this.fitted = this.subject.fit(selection, this.slotWidth);
    } catch (error) {
      throw attributeToSlot(CARD_SLOT, error);
    }
    this.bus.observe(this.observer);
    this.bus.insert(CARD_SLOT, this.fitted.card);
    this.pins = this.fitted.model.pins ?? new PinTable();
    this.onFitted();
  }

  close(): void {
    const { fitted } = this;
    this.pinsAtRest.clear();
    fitted?.model.close?.();
  }

  reset(): void {
    this.bus.reset();
  }

  readSetup(): never {
    throw new Error('an ISA card has no POS registers; give it a script of its own, as verify.isa.ts');
  }

  writeSetup(): never {
    return this.readSetup();
  }

  idleUntil(condition: () => boolean, timeoutNs: number): boolean {
    return this.bus.idleUntil(condition, timeoutNs);
  }

  /** The channel has a width of its own, whatever the block says. */
  startDma({ level: channel, toCard, address, transfers }: DmaBlock): void {
    const register = channel < CASCADE_CHANNEL ? address : address >> 1;
    this.stopDma(channel);
    this.writeDma(channel, CLEAR_BYTE_POINTER, 0);
    for (const [index, value] of [register, transfers - 1].entries()) {
      for (const byte of [value, value >> 8]) this.writeDma(channel, 2 * (channel & 3) + index, byte & 0xff);
    }
    this.writeIo(PAGE_PORTS[channel], address >> 16);
    this.openChannel(channel, toCard ? MODE_SINGLE_FROM_MEMORY : MODE_SINGLE_TO_MEMORY);
  }

  /** Lets a bus master in. */
  cascade(channel: number): void {
    this.openChannel(channel, MODE_CASCADE);
  }

  stopDma(channel: number): void {
    this.writeDma(channel, MASK, MASK_SET | (channel & 3));
  }

  servesDma(channel: number): boolean {
    return !this.bus.dma.isMasked(channel);
  }

  protected poll(): void {
    this.pinCard?.poll();
  }

  protected describeLevel(channel: number): string {
    return `on channel ${channel}`;
  }

  private makeBus(): void {
    const addressBits = this.slotWidth === 32 ? 32 : 24;
    const timings = this.timings ?? BUS_TIMINGS[this.machine];
    this.bus = new IsaBus(undefined, { slots: [this.slotWidth], addressBits, timings });
    this.bus.board.attachRam(this.boardRam);
    this.recorder = new Recorder(isaProbe(this.bus));
    this.recorder.start();
  }

  private openChannel(channel: number, mode: number): void {
    if (channel < CASCADE_CHANNEL) this.cascade(CASCADE_CHANNEL);
    this.writeDma(channel, MODE, mode | (channel & 3));
    this.writeDma(channel, MASK, channel & 3);
  }

  private writeDma(channel: number, register: number, value: number): void {
    this.writeIo(channel < CASCADE_CHANNEL ? register : 0xc0 + 2 * register, value);
  }
}
