import type { AddressRange, BoardMemory, InterruptWatcher, Line, PortDevice } from '@mca-kit/sim';
import { ModelArbiter } from './arbitration/local-arbiter.ts';
import { DISKETTE_LEVEL } from './arbitration/requests.ts';
import type { DmaSlave, LocalArbiter, SetupTarget, Slave } from './card.ts';
import { ALL_ADDRESSES } from './cycles/address-map.ts';
import type { ChannelDirectAccess } from './cycles/direct-access.ts';
import { type SetupPorts, SetupSlave } from './cycles/setup.ts';
import { InterruptWatch } from './monitor/interrupt-watch.ts';
import type { Backplane } from './slot.ts';

/** Where the system board's devices attach. The channel itself has the DMA controller and ports 90h, 91h, 94h and 96h. */
export class BoardSide {
  /** The wired-OR of an IRQ line has changed. */
  onIrq: (level: number, active: boolean) => void = () => {};
  /** -CHCK has changed. */
  onChannelCheck: (active: boolean) => void = () => {};
  /** Bit 5 of port 90h has changed. It is a source of NMI that port 70h does not mask. */
  onTimeout: (active: boolean) => void = () => {};
  /** @internal For the interrupt controllers to report to. */
  readonly interruptWatcher: InterruptWatcher;

  /** @internal */
  constructor(
    private readonly backplane: Backplane,
    private readonly setup: SetupPorts,
    private readonly direct: ChannelDirectAccess,
  ) {
    this.interruptWatcher = new InterruptWatch(backplane.monitor, backplane.irqs);
    backplane.control.register.onTimeout = (active: boolean): void => this.onTimeout(active);
  }

  /** Bit 4 of port 61h. */
  get refreshToggle(): boolean {
    return this.backplane.refresh.toggle;
  }

  /**
   * Gives ports to a chip, over any that had them, and returns a function that takes them away.
   * With `feedback`, an access sets bit 0 of port 91h.
   */
  attachPorts(start: number, end: number, device: PortDevice, options: { feedback?: boolean } = {}): () => void {
    const slave: Slave = {
      width: 8,
      feedback: options.feedback ?? false,
      read: (port: number): number => device.read(port),
      write: (port: number, value: number): void => device.write(port, value),
    };
    return this.backplane.decoder.map.addBoardPorts({ start, end, slave });
  }

  /** The board's RAM and ROM. They hide any card at the same addresses. */
  attachRam(ram: BoardMemory): void {
    this.backplane.decoder.map.ram = ram;
  }

  /** Board memory that is a slave on the channel, such as the VGA's. */
  attachMemory(decode: (address: number) => Slave | undefined): void {
    this.backplane.decoder.map.addBoardMemory({ ...ALL_ADDRESSES, decode });
  }

  /** @internal As `attachMemory`, for a slave that the processor may map directly: `BoardDecoder` has the conditions. */
  attachDirectMemory(range: AddressRange, decode: (address: number) => (Slave & PortDevice) | undefined): void {
    this.backplane.decoder.map.addBoardMemory({ ...range, decode, direct: decode });
  }

  /** The POS registers that bit 7 (`board`) or bit 5 (`video`) of port 94h selects. */
  attachSetup(name: 'board' | 'video', target: SetupTarget): void {
    this.setup.targets[name] = new SetupSlave(target);
  }

  /** A new driver on one of the 16 IRQ lines. */
  irq(level: number): Line {
    const line = this.backplane.irqs[level];
    if (!line) throw new RangeError(`there is no IRQ ${level}: the levels are 0 to 15`);
    return line.addDriver(0);
  }

  /** The diskette controller's request, at level 2. It is ignored while DMA channel 2 is masked. */
  disketteArbiter(slave: DmaSlave): LocalArbiter {
    const { requests } = this.backplane;
    const arbiter = new ModelArbiter(0, slave, undefined, () => requests.review());
    arbiter.level = DISKETTE_LEVEL;
    arbiter.fairness = 'off';
    requests.add(arbiter);
    return arbiter;
  }

  /** Any NMI stops arbitration until software clears bit 6 of port 90h. */
  raiseNmi(): void {
    this.backplane.control.register.setMasked(true);
  }

  /** Every 0.8 us instead of every 15.12 us. */
  setFastRefresh(fast: boolean): void {
    this.backplane.refresh.setFast(fast);
    this.direct.onInvalidate();
  }
}
