/**
 * The AT's diskette adapter: a 765 on DMA channel 2. Bit 3 of the digital output register, which cannot be read, turns
 * on its IRQ and DRQ drivers. It has none of the PS/2's status registers.
 */
import { type AtDisketteDrive, DisketteController } from '@mca-kit/chips';
import type { IsaConnector, IsaLine, IsaSlave } from '@mca-kit/isa-bus';
import { type Clock, OPEN_BUS } from '@mca-kit/sim';
import { bytePorts, type CardFunction, NO_LINE, type StockPlace } from './card-function.ts';

const DIGITAL_OUTPUT = 2;
const MAIN_STATUS = 4;
const DATA = 5;
const INPUT_AND_CONTROL = 7;
/** Those that are its alone. */
export const DISKETTE_OFFSETS: readonly number[] = [DIGITAL_OUTPUT, MAIN_STATUS, DATA];

const OUTPUT_GATE = 0x08;
const INPUT_CHANGED = 0x80;
const DMA_CHANNEL = 2;

export class DisketteFunction implements CardFunction {
  /** A fault: the 765 never leaves reset. */
  isDead: boolean = false;
  /** Bits 6-0 of the digital input register belong to the fixed disk controller. */
  otherInputs: () => number = () => OPEN_BUS & ~INPUT_CHANGED;

  private readonly controller: DisketteController;
  private irq: IsaLine = NO_LINE;
  private drq: IsaLine = NO_LINE;

  constructor(
    clock: Clock,
    readonly drives: readonly AtDisketteDrive[],
  ) {
    const interrupt = (active: boolean): void => this.irq.set(active);
    this.controller = new DisketteController({ clock, drives, interrupt, dmaRequest: (on) => this.drq.set(on) });
  }

  connect(connector: IsaConnector, { port, irq }: StockPlace): [number, IsaSlave][] {
    const { controller } = this;
    this.irq = connector.irq(irq);
    this.drq = connector.dmaSlave(DMA_CHANNEL, {
      width: 8,
      read: () => controller.readDma(),
      write: (value) => controller.writeDma(value),
      verify: () => void controller.readDma(),
      terminalCount: () => controller.terminalCount(),
    });
    return bytePorts(this, port, [...DISKETTE_OFFSETS, INPUT_AND_CONTROL]);
  }

  reset(): void {
    this.controller.reset();
    this.write(DIGITAL_OUTPUT, 0);
  }

  read(offset: number): number {
    if (offset !== INPUT_AND_CONTROL) return this.controller.read(offset);
    const drive = this.drives.find((one) => one === this.controller.drive);
    return (drive?.hasChangeLine && drive.changed ? INPUT_CHANGED : 0) | this.otherInputs();
  }

  write(offset: number, value: number): void {
    if (offset === DIGITAL_OUTPUT) for (const line of [this.irq, this.drq]) line.setDriven((value & OUTPUT_GATE) !== 0);
    this.controller.write(offset, this.isDead && offset === DIGITAL_OUTPUT ? 0 : value);
    for (const drive of this.drives) drive.rateKbps = this.controller.rateKbps;
  }
}
