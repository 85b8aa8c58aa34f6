// Edge against level.
import type { CodeLocation } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, PortAccess } from './bus-events.ts';
import type { Sighting } from './hazards.ts';
import type { WatchedRun } from './watched-run.ts';

const MASK_PORTS: readonly number[] = [0x21, 0xa1];
/** A line that falls sooner was cleared by the program after its handler, and has lost nothing. */
const LOST_AFTER_SECONDS = 0.1;
/** After so long in one interrupt, the program will not run again. */
const STUCK_AFTER_SECONDS = 0.25;
const STUCK_AFTER_REPEATS = 100;

/** One card's hold on one line. */
interface Hold {
  /** Whether anything has reached the card since it raised the line. */
  isServed: boolean;
  readonly raisedNs: number;
  readonly location: CodeLocation | undefined;
  repeats: number;
  firstRepeatSeconds: number;
}

export class InterruptHazards implements BusWatcher {
  /** The level of an interrupt that the processor has been taking without end. */
  endlessLevel: number | undefined;
  /** By level, then by slot. */
  private readonly holds: Map<number, Hold>[] = Array.from({ length: 16 }, () => new Map());
  private readonly highSinceEoi: Map<number, { readonly seconds: number; readonly sighting: Sighting }> = new Map();
  private readonly lastAccesses: CodeLocation[] = [];
  /** The levels that a program has unmasked. A card may do as it likes on a line to which nobody listens. */
  private unmasked: number = 0;

  constructor(private readonly run: WatchedRun) {}

  port({ port, value, isWrite }: PortAccess): void {
    const shift = 8 * MASK_PORTS.indexOf(port);
    if (isWrite && shift >= 0) this.unmasked = (this.unmasked & ~(0xff << shift)) | ((~value & 0xff) << shift);
  }

  cardCycle({ slot, space, write }: CardCycle): void {
    if (space === 'io' || write) this.lastAccesses[slot] = this.run.machine.processor.location;
    this.dmaTransfer({ slot });
  }

  dmaTransfer({ slot }: { readonly slot: number }): void {
    for (const holds of this.holds) {
      const hold = holds.get(slot);
      if (hold) hold.isServed = true;
    }
  }

  irq(slot: number, level: number, active: boolean): void {
    const { machine, sightings } = this.run;
    const holds = this.holds[level];
    const hold = holds.get(slot);
    if (active) {
      const location = this.lastAccesses[slot];
      holds.set(slot, { isServed: false, raisedNs: machine.clock.nowNs, location, repeats: 0, firstRepeatSeconds: 0 });
      return;
    }
    holds.delete(slot);
    if (holds.size === 0) this.judgeHighLine(level, LOST_AFTER_SECONDS);
    // IRQ 9 reaches a driver for IRQ 2 too, and the firmware unmasks it.
    if (!hold || hold.isServed || !(this.unmasked & (1 << (level === 9 ? 2 : level)) || this.unmasked & (1 << level)))
      return;
    const micros = ((machine.clock.nowNs - hold.raisedNs) / 1000).toFixed(1);
    const message = `the card let go of IRQ ${level} by itself, ${micros} us after it raised it`;
    sightings.add({ name: 'interrupt-pulse', slot, subject: level, message, location: hold.location });
  }

  heldAtEoi(slot: number, level: number): void {
    const { machine, sightings, isIsa } = this.run;
    const effect = isIsa ? 'which this bus forgives' : 'so the interrupt came again';
    const message = `the handler sent its EOI while the card still held IRQ ${level}, ${effect}`;
    sightings.add({
      name: 'interrupt-not-cleared',
      slot,
      subject: level,
      message,
      location: machine.processor.location,
    });
    const hold = this.holds[level].get(slot);
    if (!hold) return;
    if (hold.repeats++ === 0) hold.firstRepeatSeconds = machine.seconds;
    const isStuck =
      hold.repeats > STUCK_AFTER_REPEATS && machine.seconds - hold.firstRepeatSeconds > STUCK_AFTER_SECONDS;
    if (isStuck) this.endlessLevel = level;
  }

  highAtEoi(level: number): void {
    const { seconds, processor } = this.run.machine;
    const [slot] = this.holds[level].keys();
    const message = `IRQ ${level} was still high at the EOI, and stayed high`;
    const sighting: Sighting = {
      name: 'interrupt-never-falls',
      slot,
      subject: level,
      message,
      location: processor.location,
    };
    this.highSinceEoi.set(level, { seconds, sighting });
  }

  reset(): void {
    this.unmasked = 0;
    this.highSinceEoi.clear();
  }

  end(): void {
    for (const level of [...this.highSinceEoi.keys()]) this.judgeHighLine(level, 0);
  }

  private judgeHighLine(level: number, leastSeconds: number): void {
    const high = this.highSinceEoi.get(level);
    this.highSinceEoi.delete(level);
    if (high && this.run.machine.seconds - high.seconds >= leastSeconds) this.run.sightings.add(high.sighting);
  }
}
