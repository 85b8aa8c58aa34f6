import type { ParallelPort, Uart } from '@mca-kit/chips';
import { type Clock, nsToTicks } from '@mca-kit/sim';
import type { PhysicalMemory, Processor, Registers } from '@mca-kit/x86';
import type { CheckpointName } from './bios/checkpoints.ts';
import type { PcBoard } from './board.ts';
import type { Display, Drive, Keys, Printer, SerialLine, Typing } from './devices.ts';
import { GuestFaults } from './guest-faults.ts';
import { AudioAmplifier, type AudioBus } from './logic/audio-amplifier.ts';
import type { Speaker } from './logic/speaker.ts';
import type { PortWatcher, RunResult } from './processor-link.ts';

/** Where the real-time clock starts unless the owner says. */
export const DEFAULT_START_TIME: Date = new Date('1990-01-01T00:00:00Z');

/** @internal The last three are only the ISA boards'. */
export type PostStage = CheckpointName | 'setupOffered' | 'setup' | 'diagnostics';

/** What can be seen of POST on any machine. */
export interface PostProgress {
  /** @internal Where the firmware is, if it is one that can be followed. */
  readonly stage: PostStage | undefined;
  /** @internal Is called, from inside the processor's write, when `stage` has changed. */
  onStage(stage: PostStage): void;
  /** Whether POST has ended since it last started. */
  readonly hasEnded: boolean;
  /** Where the checkpoints go. */
  readonly port: number;
  /** The last byte that was written there. */
  readonly checkpoint: number | undefined;
}

/** @internal What a machine has beside `PcBoard`, whether on its board or on cards. */
export interface PcParts {
  readonly bus: AudioBus;
  readonly vga: Display;
  readonly drives: readonly Drive[];
  readonly uart: Uart;
  readonly parallel: ParallelPort;
  /** The CMOS byte that tells firmware why the processor was reset. */
  readonly shutdownByte: number;
}

/** What every machine has, whatever its bus. It has just been switched on, and nothing happens until `run`. */
export abstract class PcMachine {
  readonly vga: Display;
  readonly keyboard: Keys;
  readonly typist: Typing;
  /** Drive A, and drive B if there is one. */
  readonly drives: readonly Drive[];
  readonly serial: SerialLine;
  readonly parallel: Printer;
  abstract readonly post: PostProgress;
  /** Linear addresses before which `run` returns 'breakpoint'. */
  readonly breakpoints: Set<number>;

  /** @internal */
  readonly clock: Clock;
  /** @internal */
  readonly processor: Processor;
  /** @internal The board's own RAM and ROM. */
  readonly memory: PhysicalMemory;
  /** @internal */
  readonly speaker: Pick<Speaker, 'listen' | 'flush'>;
  /** @internal */
  readonly hasOwnFirmware: boolean;
  /** @internal */
  readonly guestFaults: GuestFaults;
  /** @internal Each hears the serial port, whatever `serial.onTransmit` is. */
  readonly serialListeners: ((byte: number) => void)[] = [];

  /** @internal */
  protected readonly board: PcBoard;
  private readonly uart: Uart;

  /** @internal */
  protected constructor(board: PcBoard, parts: PcParts, hasOwnFirmware: boolean) {
    const { uart } = parts;
    this.board = board;
    this.uart = uart;
    this.hasOwnFirmware = hasOwnFirmware;
    this.clock = parts.bus.clock;
    this.processor = board.link.processor;
    this.breakpoints = this.processor.breakpoints;
    this.memory = board.memory.physical;
    this.vga = parts.vga;
    this.drives = parts.drives;
    this.keyboard = board.keyboardController.keyboard;
    this.typist = board.typist;
    this.serial = { onTransmit: () => {}, receive: (bytes) => uart.receive(bytes) };
    uart.onTransmit = (byte) => {
      for (const hear of this.serialListeners) hear(byte);
      this.serial.onTransmit(byte);
    };
    this.parallel = parts.parallel;
    this.speaker = new AudioAmplifier(board.speaker, parts.bus);
    this.guestFaults = new GuestFaults(board, parts.shutdownByte, hasOwnFirmware);
  }

  /** Simulated time since the first power-on. */
  get seconds(): number {
    return this.clock.nowNs / 1e9;
  }

  /** @internal */
  get processorClockNs(): number {
    return this.board.link.clockNs;
  }

  /** @internal Whether `post` can follow it. */
  get hasKnownFirmware(): boolean {
    return this.hasOwnFirmware;
  }

  /** @internal Typed, and not yet read by a program. */
  get keysInBios(): number {
    return this.board.keysInBios;
  }

  /** @internal Characters that never left the serial port, because the guest did not wait for room. */
  get serialCharactersLost(): number {
    return this.uart.overwritten;
  }

  /** @internal Whether the processor runs the board's firmware. */
  get isInRom(): boolean {
    return this.board.isInRom;
  }

  /** @internal Halted with interrupts off and no watchdog counting: only a card's channel check could wake it. */
  get haltedForGood(): boolean {
    return this.processor.halted && !this.processor.interruptsEnabled && !this.board.awaitsNmi;
  }

  /**
   * Runs for some simulated time, or until `until` says so, which is asked every 2 ms of it.
   * How the time is divided between calls changes nothing that the guest or a trace can see.
   * @throws CardError if a card's model throws.
   */
  run(seconds: number, until?: () => boolean): RunResult {
    return this.board.link.run(nsToTicks(seconds * 1e9), until);
  }

  /** Runs one instruction. */
  step(): void {
    this.board.link.step();
  }

  /** From any callback: makes `run` return after the current instruction. */
  stop(): void {
    this.board.link.stop();
  }

  /** @internal Lets time pass with the processor held. */
  idleNs(ns: number): void {
    this.board.bus.idleUntilTicks(this.clock.nowTicks + nsToTicks(ns), () => false);
  }

  /** Switches off and on again. Simulated time goes on. */
  abstract restart(): void;

  /** The text on display, without trailing blanks. Empty in a graphics mode. */
  screenText(): string {
    const lines = this.vga.textScreen()?.lines ?? [];
    return lines
      .map((line) => line.trimEnd())
      .join('\n')
      .trimEnd();
  }

  registers(): Registers {
    return this.processor.registers();
  }

  /** From a physical address. The board's memory is read unseen; any other takes real cycles on the bus. */
  readMemory(address: number, length: number): Uint8Array {
    return Uint8Array.from({ length }, (_, index) => this.board.peek(address + index));
  }

  writeMemory(address: number, bytes: Iterable<number>): void {
    for (const [index, byte] of [...bytes].entries()) this.board.poke(address + index, byte);
  }

  watchPorts(watcher: PortWatcher): void {
    this.board.link.portWatchers.push(watcher);
  }

  /** The board's RAM never fails by itself. This acts as a read with wrong parity would. */
  injectParityError(): void {
    this.board.nmi.reportParityError();
  }
}
