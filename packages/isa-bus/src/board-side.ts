import {
  type BoardConnection,
  type BoardMemory,
  type InterruptWatcher,
  type Line,
  nsToTicks,
  type PortDevice,
} from '@mca-kit/sim';
import type { IsaCycleEngine } from './cycles/engine.ts';
import { IsaInterruptWatch } from './monitor/interrupt-watch.ts';
import type { IsaRefreshLogic } from './refresh.ts';
import type { IsaBackplane } from './slot.ts';
import type { IsaBridge, IsaRouting, IsaTimings } from './spec.ts';

/** Where the system board's devices attach. The bus itself has the DMA controllers and their page registers. */
export class IsaBoardSide implements BoardConnection {
  /** An IRQ line has changed, as the interrupt controller sees it: true asks. */
  onIrq: (level: number, active: boolean) => void = () => {};
  /** -IOCHCK has changed. */
  onChannelCheck: (active: boolean) => void = () => {};
  /** DMA or a bus master has written to memory, on the board or in a slot. */
  onMasterWrite: (address: number, bytes: number) => void = () => {};
  /** The bus was taken from the EISA master in this slot. */
  onMasterTimeout: (slot: number) => void = () => {};
  /** DMA or a bus master has given the bus back. */
  onRelease: () => void = () => {};
  bridge: IsaBridge | undefined = undefined;
  /** @internal For the interrupt controllers to report to. */
  readonly interruptWatcher: InterruptWatcher;
  private inReset: boolean = false;

  /** @internal */
  constructor(
    private readonly backplane: IsaBackplane,
    private readonly engine: IsaCycleEngine,
    private readonly refresh: IsaRefreshLogic,
  ) {
    this.interruptWatcher = new IsaInterruptWatch(backplane.context, backplane.irqs);
    engine.onMasterWrite = (address: number, bytes: number): void => this.onMasterWrite(address, bytes);
    backplane.control.onTimeout = (slot: number): void => this.onMasterTimeout(slot);
    backplane.control.onRelease = (): void => this.onRelease();
  }

  /** Bit 4 of port 61h. */
  get refreshToggle(): boolean {
    return this.refresh.toggle;
  }

  /** The slot of the EISA master that had the bus last, or 0. */
  get lastMaster(): number {
    return this.backplane.control.lastMaster;
  }

  /** Whether RESET DRV is active. */
  get isResetting(): boolean {
    return this.inReset;
  }

  /** Gives ports to a chip, over any that had them. */
  attachPorts(start: number, end: number, device: PortDevice): void {
    this.backplane.map.attachPorts(start, end, device);
  }

  /** The board's RAM and ROM. They hide any card at the same addresses. */
  attachRam(ram: BoardMemory): void {
    this.backplane.map.ram = ram;
  }

  /** The board's memory as DMA and bus masters reach it, where that is not as the processor does. */
  attachMasterRam(ram: BoardMemory): void {
    this.engine.slaves.masterRam = ram;
  }

  /** A new source on one of the 16 IRQ lines. */
  irq(level: number): Line {
    const line = this.backplane.irqs[level];
    if (!line) throw new RangeError(`there is no IRQ ${level}: the levels are 0 to 15`);
    return line.addDriver(0);
  }

  /** Bit n makes the slots' IRQ n active low, as EISA does for a level-triggered line. */
  setLevelTriggered(levels: number): void {
    for (const line of this.backplane.irqs) {
      line.isActiveLow = (levels & (1 << line.number)) !== 0;
      line.settle();
    }
  }

  setTimings(timings: IsaTimings): void {
    this.backplane.context.timings = timings;
    this.backplane.map.onChange();
  }

  route(routing: IsaRouting): void {
    this.backplane.map.routing = routing;
    this.backplane.map.forget();
  }

  /** How often timer counter 1 asks for a refresh. Undefined, as at first, if it does not. */
  setRefreshPeriodNs(ns: number | undefined): void {
    this.refresh.setPeriodNs(ns);
  }

  /** Holds the processor for this long from each refresh request, which is how some boards slow it down. */
  setRefreshHoldNs(ns: number): void {
    this.refresh.holdTicks = nsToTicks(ns);
  }

  /** RESET DRV. No card answers while it is active. */
  driveReset(active: boolean): void {
    if (active === this.inReset) return;
    this.inReset = active;
    this.backplane.context.announce('RESETDRV', active, 0);
    for (const slot of this.backplane.map.slots) slot?.driveReset(active);
  }
}
