import {
  AtDisketteDrive,
  type DisketteDriveKb,
  type DisketteMedium,
  FixedDiskDrive,
  type RawDisk,
  usualDriveKb,
} from '@mca-kit/chips';
import type { IsaBus, IsaCard } from '@mca-kit/isa-bus';
import {
  AT_CMOS,
  ISA_MACHINES,
  type IsaMachineDescription,
  type IsaMachineName,
  type IsaSwitches,
} from '@mca-kit/machines';
import { DEFAULT_START_TIME, PcMachine, ROM_BYTES, wholeRom } from '@mca-kit/pc';
import { joined, KB, MB } from '@mca-kit/sim';
import { BeepCounter } from './beep-counter.ts';
import { type AtBoard, MAX_BASE_BYTES } from './board.ts';
import { BOARDS } from './boards.ts';
import { attachActivityPort } from './card-activity.ts';
import { FittedStockCards, type StockCards } from './cards/stock-cards.ts';
import { geometryOnAt, MAX_HEADS, matchingCmos } from './cmos.ts';
import { type HardwareFault, plantFault } from './faults.ts';
import { AT_SYSTEM_ROMS, AtPostCard, VGA_OPTION_ROM } from './firmware/index.ts';

const CONTROL_PORT_B = 0x61;
const MAX_DRIVES = 2;
const DRIVE_SIZES_KB: readonly number[] = [360, 720, 1200, 1440];
/** POST counts memory in these. */
const BLOCK_BYTES: number = 64 * KB;
const ISA_RAM_END = 0xfe0000;

export interface IsaMachineOptions {
  /** By default the ami-386xt. */
  readonly model?: IsaMachineName;
  /** On the system board and its own memory card; by default what the model came with. */
  readonly memoryMb?: number;
  /** Those that are not as the board is delivered. */
  readonly switches?: IsaSwitches;
  /** By slot, from 1. The stock cards take the last free slots. */
  readonly cards?: Readonly<Record<number, IsaCard>>;
  readonly stockCards?: StockCards;
  /** Other firmware: 128 KB, or 64 KB for F0000h. */
  readonly rom?: Uint8Array;
  /** The clock chip's bytes, or 'blank' for a new battery. By default set-up has been run for what is fitted. */
  readonly cmos?: Uint8Array | 'blank';
  /** The 8 KB in which a 486 board keeps its slots' configuration. By default they are blank. */
  readonly configurationRam?: Uint8Array;
  /** Drive A, then drive B. A second entry, even an undefined one, fits a second drive. */
  readonly diskettes?: readonly (DisketteMedium | undefined)[];
  /** The kind of each drive. By default it suits its diskette. */
  readonly disketteDrivesKb?: readonly (DisketteDriveKb | undefined)[];
  /** Drive C, then drive D. */
  readonly fixedDisks?: readonly RawDisk[];
  /** For a 386. A 486 has its own. */
  readonly coprocessor?: boolean;
  /** Puts a plug on the serial port that joins TD to RD, DTR to DSR and RTS to CTS. */
  readonly loopPlug?: boolean;
  /** Looks up every access in the 386XT's cache, which is slow. Otherwise the board's RAM has the mean wait. */
  readonly exactCache?: boolean;
  readonly faults?: readonly HardwareFault[];
  /** Where the real-time clock starts, by its UTC fields. By default midnight on 1 January 1990. */
  readonly startTime?: Date;
  /** @internal False keeps the processor to its plain interpreter, which changes nothing but the host's time. */
  readonly translate?: boolean;
}

/** A machine with ISA or EISA slots that has just been switched on. Nothing happens until `run`. */
export class IsaMachine extends PcMachine {
  readonly description: IsaMachineDescription;
  readonly bus: IsaBus;
  readonly post: AtPostCard;

  /** @internal */
  declare protected readonly board: AtBoard;
  private readonly stock: FittedStockCards;
  private beepCounter!: BeepCounter;

  /** @throws RangeError for a model, memory size, switch, slot, drive, fault, or size of ROM or RAM that cannot be. */
  constructor(options: IsaMachineOptions = {}) {
    const { model = 'ami-386xt', rom } = options;
    const board = makeBoard(model, options);
    const { bus } = board;
    const cards = new Map(Object.entries(options.cards ?? {}).map(([slot, card]) => [Number(slot), card]));
    for (const [slot, card] of cards) bus.insert(slot, card);
    const drives = disketteDrives(options);
    const stock = new FittedStockCards(bus, cards, options.stockCards ?? {}, {
      diskettes: drives,
      fixedDisks: fixedDiskDrives(options.fixedDisks ?? []),
      videoRom: VGA_OPTION_ROM,
      monochrome: options.switches?.monochrome ?? false,
      loopPlug: options.loopPlug ?? false,
    });
    const parts = { bus, vga: stock.video.vga, drives, uart: stock.serial.uart, parallel: stock.parallel.port };
    super(board, { ...parts, shutdownByte: AT_CMOS.shutdown }, rom === undefined);
    this.description = ISA_MACHINES[model];
    this.bus = bus;
    this.stock = stock;
    bus.monitor.locate = () => this.processor.location;
    this.serialListeners.push((byte) => stock.serial.hear(byte));
    if (this.hasOwnFirmware) attachActivityPort(board);
    this.post = new AtPostCard(this.hasOwnFirmware);
    this.watchPorts((port, _size, value, isWrite) => {
      if (isWrite) this.post.seeWrite(port, value);
      if (isWrite && port === CONTROL_PORT_B) this.beepCounter.seeWrite(value);
    });

    this.restart();
    if (options.cmos !== 'blank') this.cmos = options.cmos ?? this.cmosFor([...cards.values()]);
    if (options.configurationRam) this.restoreConfigurationRam(options.configurationRam);
    for (const fault of options.faults ?? []) this.plant(fault);
  }

  /** A copy of the clock chip's bytes. Assigning leaves the time as it is. */
  get cmos(): Uint8Array {
    return this.board.rtc.bytes.slice();
  }

  set cmos(bytes: Uint8Array) {
    this.board.restoreCmos(bytes);
  }

  /** A copy of the configuration RAM. The ami-386xt has none. */
  get configurationRam(): Uint8Array | undefined {
    return this.board.configurationRam?.bytes.slice();
  }

  /** How many sounds of 20 ms or more the speaker has made since power-on. */
  get beeps(): number {
    return this.beepCounter.count;
  }

  /** Whether the key lock is closed. */
  get keyLock(): boolean {
    return this.board.keyboardController.isLocked;
  }

  set keyLock(isClosed: boolean) {
    this.board.keyboardController.isLocked = isClosed;
  }

  /** Whether the board runs at its full speed. */
  get turboLight(): boolean {
    return this.board.isFast;
  }

  /** What each stock card is, by slot. */
  get stockSlots(): ReadonlyMap<number, string> {
    return this.stock.titles;
  }

  /** Which stock functions gave way to the owner's cards, and which disks other firmware may refuse, in sentences. */
  get notes(): readonly string[] {
    const { notes, fixedDisk } = this.stock;
    const disks = fixedDisk.drives.flatMap(({ geometry: { heads } }, unit) =>
      heads > MAX_HEADS && !this.hasOwnFirmware
        ? `Fixed disk ${'CD'[unit]} was formatted for ${heads} heads. A BIOS without block addresses can use only ${MAX_HEADS}.`
        : [],
    );
    return [...notes, ...disks];
  }

  /**
   * Changes between the two speeds.
   * @throws RangeError unless the board is the ami-enterprise.
   */
  pressTurboSwitch(): void {
    this.board.pressTurboSwitch();
  }

  restart(): void {
    this.board.reset();
    this.post.reset();
    this.beepCounter = new BeepCounter(this.clock);
  }

  /**
   * Breaks a part, for good.
   * @throws RangeError if the machine lacks it.
   */
  plant(fault: HardwareFault): void {
    plantFault(fault, this.board, this.stock);
  }

  private restoreConfigurationRam(saved: Uint8Array): void {
    const bytes = this.board.configurationRam?.bytes;
    if (!bytes) throw new RangeError(`the ${this.description.title} has no configuration RAM`);
    if (saved.length !== bytes.length)
      throw new RangeError(`the configuration RAM holds ${bytes.length} bytes, not ${saved.length}`);
    bytes.set(saved);
  }

  /** A card's memory that goes on from the board's is taken for RAM. */
  private cmosFor(cards: readonly IsaCard[]): Uint8Array {
    const { board, stock } = this;
    const endFrom = (start: number, limit: number): number => {
      const reaches = (card: IsaCard, at: number): boolean => at < 2 ** (card.memoryAddressBits ?? 20);
      let end = start;
      while (end < limit && cards.some((card) => reaches(card, end) && card.decode('memory', end))) end += BLOCK_BYTES;
      return end;
    };
    const { base, extended } = board.ramEnds;
    return matchingCmos(board.rtc.bytes.length, {
      diskettes: stock.diskette.drives.map(({ kb }) => kb),
      fixedDisks: stock.places.fixedDisk ? stock.fixedDisk.drives.map(({ geometry }) => geometry) : [],
      baseKb: endFrom(base, MAX_BASE_BYTES) / KB,
      extendedKb: (endFrom(extended, ISA_RAM_END) - MB) / KB,
      coprocessor: board.hasCoprocessor,
    });
  }
}

function makeBoard(model: IsaMachineName, options: IsaMachineOptions): AtBoard {
  const Board = Object.hasOwn(BOARDS, model) ? BOARDS[model] : undefined;
  if (!Board) throw new RangeError(`there is no machine "${model}"; the ISA ones are ${joined(Object.keys(BOARDS))}`);
  const description = ISA_MACHINES[model];
  const {
    memoryMb = description.defaultMemoryMb,
    startTime = DEFAULT_START_TIME,
    rom = AT_SYSTEM_ROMS[model],
  } = options;
  if (!description.memorySizesMb.includes(memoryMb)) {
    throw new RangeError(`the ${model} cannot hold ${memoryMb} MB; its sizes are ${joined(description.memorySizesMb)}`);
  }
  const given = Object.entries(options.switches ?? {}).filter(([, isOn]) => isOn !== undefined);
  const [unknown] = given.find(([name]) => !Object.hasOwn(description.switches, name)) ?? [];
  if (unknown) {
    throw new RangeError(
      `the ${model} has no switch "${unknown}"; it has ${joined(Object.keys(description.switches))}`,
    );
  }
  const sized = { ...description.switches, ...(rom.length === ROM_BYTES && { rom128Kb: true }) };
  const switches: IsaSwitches = { ...sized, ...Object.fromEntries(given) };
  return new Board({
    memoryMb,
    switches,
    startTime,
    rom: wholeRom(rom, switches.boardVideoRom ? VGA_OPTION_ROM : undefined),
    coprocessor: options.coprocessor ?? false,
    exactCache: options.exactCache ?? false,
    hasOwnFirmware: options.rom === undefined,
    translate: options.translate,
  });
}

function disketteDrives({ diskettes = [], disketteDrivesKb = [] }: IsaMachineOptions): AtDisketteDrive[] {
  const length = Math.max(1, diskettes.length, disketteDrivesKb.length);
  if (length > MAX_DRIVES) throw new RangeError(`there is room for two diskette drives, not ${length}`);
  return Array.from({ length }, (_, unit) => {
    const kb = disketteDrivesKb[unit] ?? usualDriveKb(diskettes[unit]);
    if (!DRIVE_SIZES_KB.includes(kb)) throw new RangeError(`a drive holds ${joined(DRIVE_SIZES_KB)} KB, not ${kb}`);
    return new AtDisketteDrive(kb, diskettes[unit]);
  });
}

function fixedDiskDrives(images: readonly RawDisk[]): FixedDiskDrive[] {
  if (images.length > MAX_DRIVES) throw new RangeError(`there is room for two fixed disks, not ${images.length}`);
  return images.map((image) => new FixedDiskDrive(image, geometryOnAt(image)));
}
