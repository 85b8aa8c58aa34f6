/**
 * Ports 4D0h and 4D1h. A set bit makes its IRQ level-triggered and active low, so that cards can share it.
 * Source: Ralf Brown's Interrupt List. IRQ 0, 1, 2, 8 and 13 reach no slot, and keep their edges.
 */
import { ISA_IRQS, type IsaBoardSide } from '@mca-kit/isa-bus';
import type { PortDevice } from '@mca-kit/sim';

export const EDGE_LEVEL_PORT = 0x4d0;

const SLOT_LINES: number = ISA_IRQS.reduce((lines, level) => lines | (1 << level), 0);

export class EdgeLevelControl implements PortDevice {
  private levelLines: number = 0;

  constructor(
    private readonly bus: IsaBoardSide,
    private readonly controllers: { setLevelTriggered(lines: number): void },
  ) {}

  reset(): void {
    this.set(0);
  }

  read(offset: number): number {
    return (this.levelLines >> (8 * offset)) & 0xff;
  }

  write(offset: number, value: number): void {
    this.set((this.levelLines & (0xff00 >> (8 * offset))) | (value << (8 * offset)));
  }

  /** A line that changes its sense does so while it is level-triggered, which leaves no edge behind. */
  private set(lines: number): void {
    const before = this.levelLines;
    this.levelLines = lines & SLOT_LINES;
    this.controllers.setLevelTriggered(before | this.levelLines);
    this.bus.setLevelTriggered(this.levelLines);
    this.controllers.setLevelTriggered(this.levelLines);
  }
}
