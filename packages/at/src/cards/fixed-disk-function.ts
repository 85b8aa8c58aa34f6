/** The AT's fixed disk adapter: the task file, with its one 16-bit port, and the control register 206h above it. */
import { FixedDiskController, type FixedDiskDrive } from '@mca-kit/chips';
import type { IsaConnector, IsaLine, IsaSlave } from '@mca-kit/isa-bus';
import type { Clock } from '@mca-kit/sim';
import { bytePorts, type CardFunction, NO_LINE, type StockPlace } from './card-function.ts';

const CONTROL_OFFSET = 0x206;

export class FixedDiskFunction implements CardFunction {
  readonly controller: FixedDiskController;
  private line: IsaLine = NO_LINE;

  /** The IRQ line is driven only to interrupt, so that another card can have it while no disk is in use. */
  constructor(
    clock: Clock,
    readonly drives: readonly FixedDiskDrive[],
  ) {
    const interrupt = (active: boolean): void => {
      this.line.setDriven(active);
      this.line.set(active);
    };
    this.controller = new FixedDiskController({ clock, drives, interrupt });
  }

  connect(connector: IsaConnector, { port, irq }: StockPlace): [number, IsaSlave][] {
    const { controller } = this;
    this.line = connector.irq(irq);
    const data: IsaSlave = {
      width: 16,
      read: () => controller.readData(),
      write: (_port, value) => controller.writeData(value),
    };
    const control = {
      read: () => controller.status,
      write: (_: number, value: number) => controller.writeControl(value),
    };
    return [...bytePorts(controller, port, 8), [port, data], ...bytePorts(control, port + CONTROL_OFFSET, 1)];
  }

  reset(): void {
    this.controller.reset();
  }
}
