/** The schematic of a PS/2: what its system board has beyond `PcBoard`, and what the pins are joined to. */

import {
  DisketteController,
  type DisketteDrive,
  KeyboardController,
  type KeyboardControllerPins,
  ParallelPort,
  Timer8254,
  Uart,
  type Vga,
} from '@mca-kit/chips';
import { CMOS, type MachineModel, type PlanarName } from '@mca-kit/machines';
import { Channel } from '@mca-kit/mca-bus';
import { PcBoard, type PcFittings } from '@mca-kit/pc';
import { Clock, type PacedBytes } from '@mca-kit/sim';
import { CmosExtension } from '../logic/cmos-extension.ts';
import { ControlPortA } from '../logic/control-port-a.ts';
import type { MemoryController } from '../logic/memory-controller.ts';
import { Model65MemoryController } from '../logic/memory-controller-65.ts';
import { Model80MemoryController, TYPE_1, TYPE_2 } from '../logic/memory-controller-80.ts';
import { SystemTimers, TIMER_OFFSETS } from '../logic/system-timers.ts';
import { Watchdog } from '../logic/watchdog.ts';
import { SoftwareWatch } from '../software-watch.ts';
import { PlanarPos } from './planar-pos.ts';
import { Socket } from './socket.ts';
import { wireVideo } from './video.ts';

const TIMER_PORT = 0x40;
const CMOS_EXTENSION_PORT = 0x74;
const CONTROL_PORT_A = 0x92;

/** The only vector whose acknowledge clears the IRQ 0 latch. */
const TIMER_VECTOR = 0x08;

const MEMORY_CONTROLLERS: Record<PlanarName, (installedMb: number, changed: () => void) => MemoryController> = {
  '8580': (...parts) => new Model80MemoryController(TYPE_1, ...parts),
  '8580-type2': (...parts) => new Model80MemoryController(TYPE_2, ...parts),
  '8565': (...parts) => new Model65MemoryController(...parts),
};

const COMMON_DESIGN = {
  levelTriggeredOnly: true,
  centuryByte: CMOS.century,
  makeKeyboardController: (pins: KeyboardControllerPins): KeyboardController => new KeyboardController(pins),
  makeTimer: (clock: Clock): Timer8254 => new Timer8254(clock),
} as const;

export class SystemBoard extends PcBoard<KeyboardController> {
  readonly channel: Channel;
  readonly memoryController: MemoryController;
  readonly timers: SystemTimers;
  readonly cmosExtension: CmosExtension = new CmosExtension();
  readonly serial: Uart;
  readonly parallel: ParallelPort;
  readonly planarPos: PlanarPos;
  /** It keeps its state through a reset, until POST sets it up. */
  readonly vga: Vga;
  readonly softwareWatch: SoftwareWatch;
  private readonly portA: ControlPortA;

  constructor({ facts, hardware }: MachineModel, fittings: PcFittings, drives: readonly DisketteDrive[]) {
    const clock = new Clock();
    const channel = new Channel(clock, { ...hardware.channel, slots: facts.slots });
    const design = { processor: hardware.processor, clockNs: channel.spec.clockNs, addressBits: facts.addressBits };
    super(channel, channel.board, { ...design, ...COMMON_DESIGN }, fittings);
    this.channel = channel;
    this.memoryController = MEMORY_CONTROLLERS[hardware.planar](fittings.memoryMb, () => this.applyMemorySettings());
    this.timers = new SystemTimers(this.timer, new Watchdog((active) => this.nmi.set('watchdog', active)), this.irq(0));
    this.vga = wireVideo(channel);
    this.portA = new ControlPortA({
      clock,
      gateA20: (on) => this.gateA20('port 92h', on),
      resetProcessor: () => this.link.processor.reset(),
      watchdogTimedOut: () => this.timers.watchdog.timedOut,
    });

    const serial = new Socket(channel, (interrupt) => new Uart({ clock, interrupt, type: hardware.serialType }));
    const parallel = new Socket(channel, (interrupt) => new ParallelPort({ clock, interrupt }));
    const diskette = new Socket(channel, (interrupt) => this.wireDiskette(drives, interrupt));
    this.serial = serial.chip;
    this.parallel = parallel.chip;
    this.planarPos = new PlanarPos({ id: facts.planarId, memory: this.memoryController, diskette, serial, parallel });

    channel.board.attachSetup('board', this.planarPos);
    channel.board.onTimeout = (active) => this.nmi.set('channelTimeout', active);
    this.attach(this.timers, TIMER_PORT, TIMER_OFFSETS);
    this.attach(this.cmosExtension, CMOS_EXTENSION_PORT, [0, 1, 2]);
    this.attach(this.portA, CONTROL_PORT_A);
    const { ports } = this.memoryController;
    if (ports) channel.board.attachPorts(ports.start, ports.end, ports);
    const { hasExtendedArbitration } = hardware;
    this.softwareWatch = new SoftwareWatch({ channel, hasExtendedArbitration, isInRom: () => this.isInRom });
    this.resettable.unshift(channel, this.softwareWatch);
    this.resettable.push(this.timers, this.serial, this.parallel, this.planarPos, this.memoryController, this.portA);
  }

  override get awaitsNmi(): boolean {
    const { enabled, timedOut } = this.timers.watchdog;
    return enabled && !timedOut;
  }

  protected override acknowledgeInterrupt(): number {
    const vector = super.acknowledgeInterrupt();
    if (vector === TIMER_VECTOR) this.resetIrq0();
    return vector;
  }

  protected override driveNmi(active: boolean): void {
    if (active) this.channel.board.raiseNmi();
    super.driveNmi(active);
  }

  protected override resetIrq0(): void {
    this.timers.clearInterrupt();
  }

  protected override get isCmosLocked(): boolean {
    return this.portA.locksPassword && this.rtc.address >= CMOS.password;
  }

  private wireDiskette(drives: readonly DisketteDrive[], interrupt: (active: boolean) => void): DisketteController {
    const dmaRequest = (active: boolean): void => (active ? arbiter.request() : arbiter.release());
    const { clock, direct } = this.channel;
    const moveUnseen = (paced: PacedBytes): number => direct.moveUnseen(paced);
    const controller = new DisketteController({ clock, drives, interrupt, dmaRequest, moveUnseen });
    const arbiter = this.channel.board.disketteArbiter({
      width: 8,
      read: () => controller.readDma(),
      write: (_port, value) => controller.writeDma(value),
      verify: () => controller.readDma(),
      terminalCount: () => controller.terminalCount(),
    });
    this.resettable.push(controller);
    return controller;
  }

  private applyMemorySettings(): void {
    const settings = this.memoryController.layout();
    this.memory.apply(settings);
    this.nmi.set('memoryChecksParity', settings.checksParity);
    this.channel.board.setFastRefresh(settings.fastRefresh);
  }
}
