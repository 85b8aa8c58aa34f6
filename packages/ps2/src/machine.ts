import { DisketteDrive, type DisketteMedium } from '@mca-kit/chips';
import { CMOS, MACHINE_MODELS } from '@mca-kit/machines';
import { ADAPTER_SETUP_PORT, BOARD_SETUP_PORT, CARD_SETUP, type Card, type Channel, POS_BASE } from '@mca-kit/mca-bus';
import { DEFAULT_START_TIME, PcMachine, type Pointer } from '@mca-kit/pc';
import {
  type CmosImage,
  copyCmos,
  DEFAULT_MACHINE,
  MACHINES,
  type MachineDescription,
  type MachineName,
  type ModelName,
} from '@mca-kit/pos-sim';
import type { Saved } from '@mca-kit/sim';
import { type IbmRom, identifyIbmRom } from './ibm-rom.ts';
import { PostCard } from './post-card.ts';
import { fillRom, SYSTEM_ROMS } from './rom.ts';
import { MachineState } from './state/machine-state.ts';
import { USUAL_PLANAR_POS } from './wiring/planar-pos.ts';
import { SystemBoard } from './wiring/system-board.ts';

const BOARD_OUT_OF_SETUP = 0xff;
const ADAPTER_SETUP_WRITABLE = 0x8f;
const POS_REGISTER_COUNT = 6;

export interface MachineOptions<Name extends ModelName = MachineName> {
  /** By default the 8580-071. */
  readonly model?: Name;
  /** On the system board; by default what the model came with. */
  readonly memoryMb?: number;
  /** By slot, from 1. */
  readonly cards?: Readonly<Record<number, Card>>;
  /**
   * Other firmware: 128 KB, or 64 KB for F0000h. Unless it is IBM's, the board then starts with its RAM mapped and
   * its ports on, so that a test ROM needs no set-up.
   */
  readonly rom?: Uint8Array;
  /** By default the battery is new and the CMOS blank. The time is never taken from it. */
  readonly cmos?: CmosImage;
  /** Drive A, then drive B. A second entry, even an undefined one, fits a second drive. */
  readonly diskettes?: readonly (DisketteMedium | undefined)[];
  readonly coprocessor?: boolean;
  /** Where the real-time clock starts, by its UTC fields. By default midnight on 1 January 1990. */
  readonly startTime?: Date;
  /** Where `post.checkpoint` listens; by default at 680h, 190h and 80h. */
  readonly checkpointPort?: number;
  /** Logs what the cards' models are asked, which `saveState` needs. The kit's own cards need no log. */
  readonly savable?: boolean;
  /**
   * What `saveState` gave, in place of power-on. The machine must be the same, and its cards new from the same models.
   * A diskette may be another, and a drive that is given none has the saved one.
   */
  readonly state?: Uint8Array;
  /** @internal Is given the contents of `state`, before anything is restored. */
  readonly onState?: (saved: Saved) => void;
  /** @internal False keeps the processor to its plain interpreter, which changes nothing but the host's time. */
  readonly translate?: boolean;
}

/** A PS/2 that has just been switched on. Nothing happens until `run`. */
export class Machine extends PcMachine {
  readonly description: MachineDescription;
  readonly channel: Channel;
  readonly mouse: Pointer;
  readonly post: PostCard;

  /** @internal */
  readonly ibmRom: IbmRom | undefined;
  /** @internal */
  readonly state: MachineState;
  /** @internal */
  declare protected readonly board: SystemBoard;

  /**
   * @throws RangeError for a model, memory size, slot or ROM size that cannot be.
   * @throws StateError for a state that is damaged or from another system.
   */
  constructor(options: MachineOptions<ModelName> = {}) {
    const { model = DEFAULT_MACHINE, rom, diskettes = [], coprocessor = false, translate } = options;
    if (!Object.hasOwn(MACHINE_MODELS, model)) throw new RangeError(`there is no machine "${model}"`);
    const description = MACHINES[model];
    const systemRom = SYSTEM_ROMS[MACHINE_MODELS[model].hardware.planar];
    const { memoryMb = description.defaultMemoryMb, startTime = DEFAULT_START_TIME } = options;
    if (!description.memorySizesMb.includes(memoryMb)) throw new RangeError(`the ${model} cannot hold ${memoryMb} MB`);

    const state = new MachineState(options, model, memoryMb);
    const drives = [0, 1].slice(0, state.identity.drives).map((unit) => new DisketteDrive(diskettes[unit]));
    const fittings = { memoryMb, rom: fillRom(rom ?? systemRom), coprocessor, translate, startTime };
    const board = new SystemBoard(MACHINE_MODELS[model], fittings, drives);
    const { channel, vga, serial, parallel } = board;
    super(board, { bus: channel, vga, drives, uart: serial, parallel, shutdownByte: CMOS.shutdown }, rom === undefined);
    this.description = description;
    this.ibmRom = rom && identifyIbmRom(rom);
    this.state = state;
    this.channel = channel;
    channel.monitor.locate = () => this.processor.location;
    this.mouse = board.keyboardController.mouse;
    const otherFirmware = this.ibmRom ? { readIbmScreen: () => this.screenText() } : 'unknown';
    this.post = new PostCard(rom ? otherFirmware : 'own', options.checkpointPort);
    this.watchPorts((port, size, value, isWrite) => {
      if (isWrite) this.post.seeWrite(port, value);
      else this.post.seeRead(port, value);
      board.softwareWatch.see(port, size, value, isWrite);
    });

    for (const [slot, card] of this.state.cards) this.channel.insert(slot, card);
    if (options.cmos) this.cmos = options.cmos;
    this.restart();
    this.state.start(this);
  }

  /** A copy of both battery-backed memories. Assigning leaves the time as it is. */
  get cmos(): CmosImage {
    return copyCmos({ rtc: this.board.rtc.bytes, extension: this.board.cmosExtension.bytes });
  }

  set cmos(image: CmosImage) {
    this.board.restoreCmos(image.rtc);
    this.board.cmosExtension.bytes.set(image.extension);
  }

  /** @internal Ours or IBM's, so that `post` can follow it. */
  override get hasKnownFirmware(): boolean {
    return this.hasOwnFirmware || this.ibmRom !== undefined;
  }

  /**
   * The whole machine as the bytes of a file, for the option `state`. Call it between runs; it changes nothing.
   * @throws StateError if a card cannot be saved.
   */
  saveState(): Uint8Array {
    return this.state.save(this);
  }

  /** Switches off and on again. Simulated time goes on. */
  restart(): void {
    this.board.reset();
    this.post.reset();
    if (this.hasKnownFirmware) return;
    this.board.memoryController.enableAll();
    this.board.planarPos.writePos(...USUAL_PLANAR_POS);
  }

  /**
   * Reads a slot's POS registers 0 to 5 with setup cycles, and puts the setup ports back as they were.
   * @throws RangeError for a slot that the machine lacks.
   */
  readPos(slot: number): number[] {
    const { channel, description } = this;
    if (!description.slots[slot - 1]) throw new RangeError(`the ${description.name} has no slot ${slot}`);
    const [boardSetup, adapterSetup] = [channel.readIo(BOARD_SETUP_PORT, 1), channel.readIo(ADAPTER_SETUP_PORT, 1)];
    channel.writeIo(BOARD_SETUP_PORT, BOARD_OUT_OF_SETUP, 1);
    channel.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (slot - 1), 1);
    const values = Array.from({ length: POS_REGISTER_COUNT }, (_, register) => channel.readIo(POS_BASE + register, 1));
    channel.writeIo(ADAPTER_SETUP_PORT, adapterSetup & ADAPTER_SETUP_WRITABLE, 1);
    channel.writeIo(BOARD_SETUP_PORT, boardSetup, 1);
    return values;
  }
}
