import type { Channel } from '@mca-kit/mca-bus';
import { type AddressRange, basedAt, type Line, type PortDevice } from '@mca-kit/sim';

/** The ports and the IRQ that POS gives a chip. */
export interface PortAssignment extends AddressRange {
  readonly irq: number;
}

/** Where one chip's ports and interrupt go. Unplaced, the chip is cut off from both. */
export class Socket<Chip extends PortDevice = PortDevice> {
  readonly chip: Chip;
  private place: PortAssignment | undefined;
  private requesting: boolean = false;
  private detach: (() => void) | undefined;
  private readonly lines: Map<number, Line> = new Map();

  /** `makeChip` is given the chip's interrupt pin. */
  constructor(
    private readonly channel: Channel,
    makeChip: (interrupt: (active: boolean) => void) => Chip,
  ) {
    this.chip = makeChip((active) => {
      if (active === this.requesting) return;
      this.requesting = active;
      this.driveLine(active);
    });
  }

  move(place: PortAssignment | undefined): void {
    if (place === this.place) return;
    this.detach?.();
    this.driveLine(false);
    this.place = place;
    this.detach =
      place &&
      this.channel.board.attachPorts(place.start, place.end, basedAt(place.start, this.chip), { feedback: true });
    this.driveLine(this.requesting);
  }

  private driveLine(active: boolean): void {
    if (!this.place) return;
    const line = this.lines.get(this.place.irq) ?? this.channel.board.irq(this.place.irq);
    this.lines.set(this.place.irq, line);
    line.set(active);
  }
}
