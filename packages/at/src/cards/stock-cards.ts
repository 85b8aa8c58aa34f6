/** The two cards that make a board a machine: a VGA, and a multi-I/O card. They give way to the owner's cards. */
import type { AtDisketteDrive, FixedDiskDrive } from '@mca-kit/chips';
import type { IsaBus, IsaCard, IsaConnector, IsaSlave } from '@mca-kit/isa-bus';
import { stockCardSlots } from '@mca-kit/machines';
import { formatHex, KB, type Space, sequence } from '@mca-kit/sim';
import type { CardFunction, StockPlace } from './card-function.ts';
import { DISKETTE_OFFSETS, DisketteFunction } from './diskette-function.ts';
import { FixedDiskFunction } from './fixed-disk-function.ts';
import { ParallelFunction } from './parallel-function.ts';
import { SerialFunction } from './serial-function.ts';
import { VGA_ROM_START, VgaCard } from './vga-card.ts';

export type { StockPlace };

export type StockFunction = 'video' | 'diskette' | 'fixedDisk' | 'serial' | 'parallel';

/**
 * Where each stock function is: false for nowhere. One that is not named goes to the first of its usual places at
 * which none of the owner's cards answers, and is left out if there is none.
 */
export interface StockCards {
  readonly video?: boolean;
  readonly diskette?: boolean;
  readonly fixedDisk?: boolean;
  readonly serial?: StockPlace | boolean;
  readonly parallel?: StockPlace | boolean;
}

export interface StockFittings {
  readonly diskettes: readonly AtDisketteDrive[];
  readonly fixedDisks: readonly FixedDiskDrive[];
  readonly videoRom: Uint8Array;
  readonly monochrome: boolean;
  readonly loopPlug: boolean;
}

interface Choices {
  readonly title: string;
  /** The ports by which another card is known to be in its way. */
  readonly offsets: readonly number[];
  readonly places: readonly StockPlace[];
}

const CHOICES: Readonly<Record<StockFunction, Choices>> = {
  video: { title: 'VGA', offsets: [0, 4, 5, 0x14, 0x15], places: [{ port: 0x3c0, irq: 9 }] },
  diskette: { title: 'diskette controller', offsets: DISKETTE_OFFSETS, places: [{ port: 0x3f0, irq: 6 }] },
  fixedDisk: { title: 'fixed disk controller', offsets: sequence(0, 7), places: [{ port: 0x1f0, irq: 14 }] },
  serial: {
    title: 'serial port',
    offsets: sequence(0, 7),
    places: [
      { port: 0x3f8, irq: 4 },
      { port: 0x2f8, irq: 3 },
    ],
  },
  parallel: {
    title: 'parallel port',
    offsets: sequence(0, 2),
    places: [
      { port: 0x378, irq: 7 },
      { port: 0x278, irq: 5 },
      { port: 0x3bc, irq: 7 },
    ],
  },
};

class MultiIoCard implements IsaCard {
  private slaves: Map<number, IsaSlave> = new Map();

  constructor(private readonly functions: readonly (readonly [CardFunction, StockPlace])[]) {}

  connect(connector: IsaConnector): void {
    this.slaves = new Map(this.functions.flatMap(([one, place]) => one.connect(connector, place)));
    connector.narrowDecode(
      [...this.slaves.keys()].map((port) => ({ start: port, end: port })),
      [],
    );
  }

  reset(): void {
    for (const [one] of this.functions) one.reset();
  }

  decode(space: Space, address: number): IsaSlave | undefined {
    return space === 'io' ? this.slaves.get(address) : undefined;
  }
}

export class FittedStockCards {
  readonly video: VgaCard;
  readonly diskette: DisketteFunction;
  readonly fixedDisk: FixedDiskFunction;
  readonly serial: SerialFunction;
  readonly parallel: ParallelFunction;
  /** Of the functions that are fitted. */
  readonly places: Partial<Record<StockFunction, StockPlace>> = {};
  /** What gave way to the owner's cards, in sentences. */
  readonly notes: string[] = [];
  /** What each of them is, by slot. */
  readonly titles: Map<number, string> = new Map();

  /**
   * The owner's cards must be in their slots already.
   * @throws RangeError if they leave no slot for a stock card.
   */
  constructor(
    private readonly bus: IsaBus,
    private readonly others: ReadonlyMap<number, IsaCard>,
    wanted: StockCards,
    { diskettes, fixedDisks, videoRom, monochrome, loopPlug }: StockFittings,
  ) {
    const { clock } = bus;
    const wideSlot = [...others].find(([slot, card]) => bus.spec.slots[slot - 1] > 8 && widensRomBlock(card))?.[0];
    this.video = new VgaCard(clock, videoRom, wideSlot ? 16 : 8, monochrome);
    this.diskette = new DisketteFunction(clock, diskettes);
    this.fixedDisk = new FixedDiskFunction(clock, fixedDisks);
    this.serial = new SerialFunction(clock, loopPlug);
    this.parallel = new ParallelFunction(clock);
    for (const name of Object.keys(CHOICES) as StockFunction[]) this.place(name, wanted[name]);

    const { places } = this;
    if (places.fixedDisk) this.diskette.otherInputs = () => this.fixedDisk.controller.driveAddress;
    const functions = (['diskette', 'fixedDisk', 'serial', 'parallel'] as const).flatMap((name) =>
      places[name] ? [[this[name], places[name]] as const] : [],
    );
    const slots = stockCardSlots(bus.spec.slots, [...others.keys()], {
      video: places.video && this.video.romWidth,
      multiIo: functions.length === 0 ? undefined : places.fixedDisk ? 16 : 8,
    });
    if (functions.length > 0) this.insert('multi-I/O card', new MultiIoCard(functions), slots.multiIo);
    if (places.video) this.insert('VGA card', this.video, slots.video);
    if (places.video && wideSlot) {
      this.notes.push(
        `The card in slot ${wideSlot} has 16-bit memory in C0000h-DFFFFh, so the stock VGA's ROM is 16 bits wide too.`,
      );
    }
  }

  private place(name: StockFunction, wanted: StockPlace | boolean | undefined): void {
    const { title, offsets, places } = CHOICES[name];
    if (wanted !== undefined) {
      if (wanted) this.places[name] = wanted === true ? places[0] : wanted;
      return;
    }
    const slotAt = ({ port }: StockPlace): number | undefined =>
      [...this.others].find(([, card]) => offsets.some((offset) => answersPort(card, port + offset)))?.[0];
    const place = places.find((one) => slotAt(one) === undefined);
    if (place) this.places[name] = place;
    if (place === places[0]) return;
    const outcome = place ? `moves to ${formatHex(place.port)} and IRQ ${place.irq}` : 'is left out';
    this.notes.push(`The card in slot ${slotAt(places[0])} has ports of the stock ${title}, which ${outcome}.`);
  }

  private insert(title: string, card: IsaCard, slot: number | undefined): void {
    if (slot === undefined) throw new RangeError(`the cards leave no slot for the stock ${title}`);
    this.titles.set(slot, title);
    this.bus.insert(slot, card);
  }
}

/** -MEMCS16 comes from address lines that cannot tell one part of 128 KB from another. */
function widensRomBlock(card: IsaCard): boolean {
  if (card.drivesMemcs16) return card.drivesMemcs16(VGA_ROM_START);
  return sequence(0, 128 - 1).some((kb) => card.decode('memory', VGA_ROM_START + kb * KB)?.width === 16);
}

function answersPort(card: IsaCard, port: number): boolean {
  return card.decode('io', port % 2 ** (card.ioAddressBits ?? 10)) !== undefined;
}
