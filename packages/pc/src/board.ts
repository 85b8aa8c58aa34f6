/**
 * The part of the schematic that every board since the AT has, on any bus. A board extends it with its memory
 * controller and its other devices, and joins the timer to its ports and to IRQ 0, since boards differ there.
 */
import {
  type Keyboard,
  type KeyboardControllerPins,
  RealTimeClock,
  type Timer8254,
  Typist,
  toBcd,
} from '@mca-kit/chips';
import {
  type AddressRange,
  type BoardConnection,
  type BoardMemory,
  type Bus,
  basedAt,
  type Clock,
  contains,
  OPEN_BUS,
  type PortDevice,
} from '@mca-kit/sim';
import { Fpu, type ProcessorModel } from '@mca-kit/x86';
import { ControlPortB } from './logic/control-port-b.ts';
import { CoprocessorLatch } from './logic/coprocessor-latch.ts';
import { InterruptControllers, MASTER_PIC_PORT, SLAVE_PIC_PORT } from './logic/interrupt-controllers.ts';
import { NmiLogic } from './logic/nmi-logic.ts';
import { Speaker } from './logic/speaker.ts';
import { MemoryMap, ROM_ADDRESS, ROM_BYTES } from './memory-map.ts';
import { ProcessorLink } from './processor-link.ts';

export const KEYBOARD_DATA_PORT = 0x60;
const CONTROL_PORT_B = 0x61;
const RTC_PORT = 0x70;
const COPROCESSOR_PORT = 0xf0;

const IRQ = { keyboard: 1, clock: 8, mouse: 12, coprocessor: 13 } as const;
const RTC_ADDRESS_MASKS_NMI = 0x80;

// The BIOS's type-ahead buffer: its two pointers, and the offsets between which they lie.
const KEY_BUFFER_HEAD = 0x41a;
const KEY_BUFFER_TAIL = 0x41c;
const KEY_BUFFER: AddressRange = { start: 0x1e, end: 0x3d };
const KEY_BUFFER_BYTES = 32;
/** Half of what it can hold. */
const MAX_KEYS_AHEAD = 8;

/** What the board needs of its 8042 or 8742. */
export interface KeyboardPorts extends PortDevice {
  readonly keyboard: Keyboard;
  reset(): void;
}

/** What is fixed for a board. */
export interface PcDesign<Controller extends KeyboardPorts, Timer extends Timer8254> {
  readonly processor: ProcessorModel;
  readonly clockNs: number;
  readonly addressBits: number;
  readonly levelTriggeredOnly: boolean;
  /** The CMOS byte in which the firmware keeps the century. */
  readonly centuryByte: number;
  /** 64 if absent. */
  readonly cmosBytes?: number;
  makeKeyboardController(pins: KeyboardControllerPins): Controller;
  makeTimer(clock: Clock): Timer;
}

/** What its owner chooses. */
export interface PcFittings {
  readonly memoryMb: number;
  readonly rom: Uint8Array;
  readonly coprocessor: boolean;
  readonly startTime: Date;
  readonly translate?: boolean;
}

export class PcBoard<Controller extends KeyboardPorts = KeyboardPorts, Timer extends Timer8254 = Timer8254> {
  readonly link: ProcessorLink;
  readonly memory: MemoryMap;
  readonly nmi: NmiLogic = new NmiLogic((active) => this.driveNmi(active));
  readonly timer: Timer;
  readonly speaker: Speaker;
  readonly rtc: RealTimeClock;
  readonly keyboardController: Controller;
  readonly typist: Typist;

  /** In the order of their reset. */
  protected readonly resettable: { reset(): void }[] = [];
  readonly interrupts: InterruptControllers;
  private portB!: ControlPortB;
  private coprocessorLatch: CoprocessorLatch | undefined;
  private readonly a20Sources: Set<string> = new Set();

  constructor(
    readonly bus: Bus,
    private readonly connection: BoardConnection,
    private readonly design: PcDesign<Controller, Timer>,
    fittings: PcFittings,
  ) {
    const { clock } = bus;
    this.memory = new MemoryMap(fittings.memoryMb, fittings.rom, design.addressBits);
    this.link = new ProcessorLink({
      bus,
      memory: this.memory,
      clockNs: design.clockNs,
      model: design.processor,
      coprocessor: fittings.coprocessor && design.processor !== '486DX' ? this.wireCoprocessor() : undefined,
      ferr: (active) => this.driveFerr(active),
      translate: fittings.translate,
      acknowledgeInterrupt: () => this.acknowledgeInterrupt(),
    });
    this.interrupts = new InterruptControllers({
      output: (active) => this.link.processor.setIntr(active),
      levelOnly: design.levelTriggeredOnly,
      watcher: connection.interruptWatcher,
    });
    this.timer = design.makeTimer(clock);
    this.speaker = new Speaker(this.timer);
    this.rtc = new RealTimeClock({ clock, interrupt: this.irq(IRQ.clock) }, fittings.startTime, design.cmosBytes);
    this.rtc.bytes[design.centuryByte] = toBcd(Math.floor(fittings.startTime.getUTCFullYear() / 100));
    this.keyboardController = design.makeKeyboardController({
      clock,
      keyboardInterrupt: this.irq(IRQ.keyboard),
      auxiliaryInterrupt: this.irq(IRQ.mouse),
      gateA20: (on) => this.gateA20('8042', on),
      resetProcessor: () => this.link.processor.reset(),
    });
    const { keyboard } = this.keyboardController;
    this.typist = new Typist({ clock, keyboard, ready: () => this.keysInBios < MAX_KEYS_AHEAD });
    this.resettable.push(this.interrupts, this.timer, this.rtc, this.keyboardController);

    connection.attachRam(this.memory);
    connection.onIrq = (level, active) => this.interrupts.setLine(level, active);
    connection.onChannelCheck = (active) => this.nmi.set('channelCheck', active);
    for (const port of [MASTER_PIC_PORT, SLAVE_PIC_PORT]) connection.attachPorts(port, port + 1, this.interrupts);
    this.attach(this.keyboardController, KEYBOARD_DATA_PORT, [0, 4]);
    this.wireClockPorts();
    this.wireControlPortB();
  }

  /** Power-on reset. RAM keeps its contents. */
  reset(): void {
    this.nmi.set('masked', true);
    for (const part of this.resettable) part.reset();
    this.link.processor.reset();
  }

  /** Gives a chip the ports at these offsets from `base`. */
  attach(chip: PortDevice, base: number, offsets: readonly number[] = [0]): void {
    const device = basedAt(base, chip);
    for (const offset of offsets) this.connection.attachPorts(base + offset, base + offset, device);
  }

  /** A pin that drives an IRQ line. */
  irq(level: number): (active: boolean) => void {
    const line = this.connection.irq(level);
    return (active) => line.set(active);
  }

  /** Whether the processor runs the board's firmware. */
  get isInRom(): boolean {
    const { codeBase } = this.link.processor;
    return codeBase >= ROM_ADDRESS && codeBase < ROM_ADDRESS + ROM_BYTES;
  }

  /** Whether the board itself will raise NMI if software does nothing. */
  get awaitsNmi(): boolean {
    return false;
  }

  /** Typed, and not yet read by a program. None if the guest has put the data area to another use. */
  get keysInBios(): number {
    const head = this.ownMemory.read(KEY_BUFFER_HEAD, 2);
    const tail = this.ownMemory.read(KEY_BUFFER_TAIL, 2);
    if (!contains(KEY_BUFFER, head) || !contains(KEY_BUFFER, tail)) return 0;
    return ((tail - head + KEY_BUFFER_BYTES) % KEY_BUFFER_BYTES) / 2;
  }

  /** Takes the RAM of a saved clock chip. The time, with its century, stays as it is. */
  restoreCmos(saved: Uint8Array): void {
    const century = this.rtc.bytes[this.design.centuryByte];
    this.rtc.restore(saved);
    this.rtc.bytes[this.design.centuryByte] = century;
  }

  /** For a debugger. The board's memory is reached unseen; any other takes real cycles on the bus. */
  peek(address: number): number {
    return this.ownMemory.contains(address) ? this.ownMemory.read(address, 1) : this.bus.readMemory(address, 1);
  }

  poke(address: number, byte: number): void {
    if (this.memory.contains(address)) this.memory.physical.write(address, byte);
    else this.bus.writeMemory(address, byte, 1);
  }

  /** The board's RAM and ROM, whether the processor has them mapped or not. */
  protected get ownMemory(): BoardMemory {
    return this.memory;
  }

  /** A20 passes while any source lets it. */
  protected gateA20(source: string, on: boolean): void {
    if (on) this.a20Sources.add(source);
    else this.a20Sources.delete(source);
    this.memory.gateA20(this.a20Sources.size > 0);
  }

  protected acknowledgeInterrupt(): number {
    return this.interrupts.acknowledge();
  }

  /** A 486's FERR output has changed. */
  protected driveFerr(_active: boolean): void {}

  protected driveNmi(active: boolean): void {
    this.link.processor.setNmi(active);
  }

  /** Bit 7 of port 61h was written, for a board that latches IRQ 0. */
  protected resetIrq0(): void {}

  /** Whether the board keeps software from the selected CMOS byte. */
  protected get isCmosLocked(): boolean {
    return false;
  }

  private wireClockPorts(): void {
    const { rtc, nmi } = this;
    const read = (offset: number): number => (this.isCmosLocked ? OPEN_BUS : rtc.read(offset));
    const write = (offset: number, value: number): void => {
      if (offset === 0 || !this.isCmosLocked) rtc.write(offset, value);
      if (offset === 0) nmi.set('masked', (value & RTC_ADDRESS_MASKS_NMI) !== 0);
    };
    this.attach({ read, write }, RTC_PORT, [0, 1]);
  }

  private wireControlPortB(): void {
    const { timer, speaker, nmi, connection } = this;
    const port = new ControlPortB({
      gateTimer2: (high) => timer.setGate2(high),
      enableSpeaker: (enabled) => speaker.setEnabled(enabled),
      enableParityCheck: (enabled) => nmi.set('parityCheckEnabled', enabled),
      enableChannelCheck: (enabled) => nmi.set('channelCheckEnabled', enabled),
      resetIrq0: () => this.resetIrq0(),
      refreshToggle: () => connection.refreshToggle,
      timer2Out: () => timer.out2,
      channelCheck: () => nmi.channelCheckLatched,
      parityCheck: () => nmi.parityLatched,
    });
    this.portB = port;
    this.attach(this.portB, CONTROL_PORT_B);
    this.resettable.push(port);
  }

  private wireCoprocessor(): Fpu {
    const latch = new CoprocessorLatch({ interrupt: this.irq(IRQ.coprocessor), resetCoprocessor: () => fpu.reset() });
    const fpu = new Fpu({ error: (active) => latch.setError(active) });
    this.coprocessorLatch = latch;
    this.attach(this.coprocessorLatch, COPROCESSOR_PORT, [0, 1]);
    this.resettable.push(latch);
    return fpu;
  }
}
