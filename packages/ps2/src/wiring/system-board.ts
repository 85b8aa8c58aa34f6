/** The schematic: every chip of the system board, and what its pins are joined to. */

import { Channel } from '@mca-kit/mca-bus';
import { type AddressRange, Clock, type PortDevice } from '@mca-kit/sim';
import { Fpu } from '@mca-kit/x86';
import type { Board } from '../boards.ts';
import { CMOS_EXTENSION_PORTS, CmosExtension } from '../chips/cmos-extension.ts';
import { CONTROL_PORT_A, ControlPortA } from '../chips/control-port-a.ts';
import { CONTROL_PORT_B, ControlPortB } from '../chips/control-port-b.ts';
import { COPROCESSOR_PORTS, CoprocessorLatch } from '../chips/coprocessor-latch.ts';
import { DisketteController } from '../chips/diskette-controller.ts';
import type { DisketteDrive } from '../chips/diskette-drive.ts';
import { INTERRUPT_PORTS, InterruptControllers } from '../chips/interrupt-controllers.ts';
import { KEYBOARD_DATA_PORT, KEYBOARD_STATUS_PORT, KeyboardController } from '../chips/keyboard-controller.ts';
import type { MemoryController } from '../chips/memory-controller.ts';
import { NmiLogic } from '../chips/nmi-logic.ts';
import { ParallelPort } from '../chips/parallel-port.ts';
import { RealTimeClock, RTC_PORTS } from '../chips/real-time-clock.ts';
import { Speaker } from '../chips/speaker.ts';
import { SystemTimers, TIMER_PORTS } from '../chips/system-timers.ts';
import { Uart } from '../chips/uart.ts';
import type { Vga } from '../chips/vga/vga.ts';
import { MemoryMap } from './memory-map.ts';
import { PlanarPos } from './planar-pos.ts';
import { ProcessorLink } from './processor-link.ts';
import { Socket } from './socket.ts';
import { wireVideo } from './video.ts';

const IRQ = { timer: 0, keyboard: 1, clock: 8, mouse: 12, coprocessor: 13 } as const;

/** The only vector whose acknowledge clears the IRQ 0 latch. */
const TIMER_VECTOR: number = 0x08;

export interface BoardFittings {
  readonly memoryMb: number;
  readonly rom: Uint8Array;
  readonly drives: readonly DisketteDrive[];
  readonly coprocessor: boolean;
  readonly translate?: boolean;
  readonly startTime: Date;
}

export class SystemBoard {
  readonly clock: Clock = new Clock();
  readonly channel: Channel;
  readonly link: ProcessorLink;
  readonly memory: MemoryMap;
  readonly memoryController: MemoryController;
  readonly nmi: NmiLogic;
  readonly timers: SystemTimers;
  readonly speaker: Speaker;
  readonly rtc: RealTimeClock;
  readonly cmosExtension: CmosExtension = new CmosExtension();
  readonly keyboardController: KeyboardController;
  readonly serial: Uart;
  readonly parallel: ParallelPort;
  readonly planarPos: PlanarPos;
  readonly vga: Vga;

  private readonly interrupts: InterruptControllers;
  private readonly resettable: { reset(): void }[] = [];
  private readonly a20: Record<'portA' | 'keyboardController', boolean> = { portA: false, keyboardController: false };

  constructor(board: Board, fittings: BoardFittings) {
    const { clock } = this;
    this.channel = new Channel(clock, board.channel);
    this.memory = new MemoryMap(fittings.memoryMb, fittings.rom, board.description.addressBits);
    this.memoryController = new board.memoryController(fittings.memoryMb, () => this.applyMemoryLayout());
    this.link = new ProcessorLink({
      bus: this.channel,
      memory: this.memory,
      clockNs: board.channel.clockNs,
      model: board.processor,
      coprocessor: fittings.coprocessor ? this.wireCoprocessor() : undefined,
      translate: fittings.translate,
      acknowledgeInterrupt: () => this.acknowledgeInterrupt(),
    });
    this.nmi = new NmiLogic((active) => this.driveNmi(active));
    this.interrupts = new InterruptControllers({
      output: (active) => this.link.processor.setIntr(active),
      watcher: this.channel.board.interruptWatcher,
    });
    this.timers = new SystemTimers({
      clock,
      interrupt: this.irq(IRQ.timer),
      watchdog: (active) => this.nmi.set('watchdog', active),
    });
    this.speaker = new Speaker(this.timers);
    this.rtc = new RealTimeClock(
      { clock, interrupt: this.irq(IRQ.clock), maskNmi: (masked) => this.nmi.set('masked', masked) },
      fittings.startTime,
    );
    this.keyboardController = new KeyboardController({
      clock,
      keyboardInterrupt: this.irq(IRQ.keyboard),
      auxiliaryInterrupt: this.irq(IRQ.mouse),
      gateA20: (on) => this.gateA20('keyboardController', on),
      resetProcessor: () => this.link.processor.reset(),
    });
    this.vga = wireVideo(this.channel);

    const [serialSocket, parallelSocket] = [new Socket(this.channel), new Socket(this.channel)];
    this.serial = new Uart({ clock, interrupt: serialSocket.interrupt, type: board.serialType });
    this.parallel = new ParallelPort({ clock, interrupt: parallelSocket.interrupt });
    this.planarPos = new PlanarPos({
      id: board.description.planarId,
      memory: this.memoryController,
      diskette: this.wireDiskette(fittings.drives),
      serial: [serialSocket, this.serial],
      parallel: [parallelSocket, this.parallel],
    });

    this.resettable.push(this.channel, this.interrupts, this.timers, this.rtc, this.serial, this.parallel);
    this.resettable.push(this.keyboardController, this.planarPos, this.memoryController, this.link.processor);
    this.wireChannel();
    this.wireControlPorts();
  }

  /** Power-on reset. RAM and the VGA keep their state until POST sets them up. */
  reset(): void {
    this.nmi.set('masked', true);
    for (const part of this.resettable) part.reset();
  }

  private wireChannel(): void {
    const { board } = this.channel;
    board.attachRam(this.memory);
    board.attachSetup('board', this.planarPos);
    board.onIrq = (level, active) => this.interrupts.setLine(level, active);
    board.onChannelCheck = (active) => this.nmi.set('channelCheck', active);
    board.onTimeout = (active) => this.nmi.set('channelTimeout', active);

    this.attach(this.interrupts, ...INTERRUPT_PORTS);
    this.attach(this.timers, ...TIMER_PORTS);
    this.attach(this.rtc, RTC_PORTS);
    this.attach(this.cmosExtension, CMOS_EXTENSION_PORTS);
    this.attach(this.keyboardController, KEYBOARD_DATA_PORT, KEYBOARD_STATUS_PORT);
    const { ports } = this.memoryController;
    if (ports) this.attach(ports, ports);
  }

  private wireControlPorts(): void {
    const { clock, timers, speaker, nmi } = this;
    const portA = new ControlPortA({
      clock,
      gateA20: (on) => this.gateA20('portA', on),
      lockPassword: (locked) => {
        this.rtc.passwordLocked = locked;
      },
      resetProcessor: () => this.link.processor.reset(),
      watchdogTimedOut: () => timers.watchdog.timedOut,
    });
    const portB = new ControlPortB({ timers, speaker, nmi, refreshToggle: () => this.channel.board.refreshToggle });
    this.attach(portA, CONTROL_PORT_A);
    this.attach(portB, CONTROL_PORT_B);
    this.resettable.push(portA, portB);
  }

  private wireCoprocessor(): Fpu {
    const latch = new CoprocessorLatch({ interrupt: this.irq(IRQ.coprocessor), resetCoprocessor: () => fpu.reset() });
    const fpu = new Fpu({ error: (active) => latch.setError(active) });
    this.attach(latch, COPROCESSOR_PORTS);
    this.resettable.push(latch);
    return fpu;
  }

  private wireDiskette(drives: readonly DisketteDrive[]): [Socket, PortDevice] {
    const socket = new Socket(this.channel);
    const controller = new DisketteController({
      clock: this.clock,
      drives,
      interrupt: socket.interrupt,
      dmaRequest: (active) => (active ? arbiter.request() : arbiter.release()),
    });
    const arbiter = this.channel.board.disketteArbiter(controller.dma);
    this.resettable.push(controller);
    return [socket, controller];
  }

  private attach(device: PortDevice, ...places: (AddressRange | number)[]): void {
    for (const place of places) {
      const { start, end } = typeof place === 'number' ? { start: place, end: place } : place;
      this.channel.board.attachPorts(start, end, device);
    }
  }

  private irq(level: number): (active: boolean) => void {
    const line = this.channel.board.irq(level);
    return (active) => line.set(active);
  }

  private acknowledgeInterrupt(): number {
    const vector = this.interrupts.acknowledge();
    if (vector === TIMER_VECTOR) this.timers.clearInterrupt();
    return vector;
  }

  private driveNmi(active: boolean): void {
    if (active) this.channel.board.raiseNmi();
    this.link.processor.setNmi(active);
  }

  private gateA20(source: keyof SystemBoard['a20'], on: boolean): void {
    this.a20[source] = on;
    this.memory.gateA20(this.a20.portA || this.a20.keyboardController);
  }

  private applyMemoryLayout(): void {
    const layout = this.memoryController.layout();
    this.memory.apply(layout);
    this.nmi.set('memoryChecksParity', layout.checksParity);
    this.channel.board.setFastRefresh(layout.fastRefresh);
  }
}
