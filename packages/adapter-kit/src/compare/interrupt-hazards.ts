// Edge against level.
import type { CodeLocation } from '@mca-kit/sim';
import type { BusWatcher, CardCycle } from './bus-events.ts';
import type { Sighting } from './hazards.ts';
import type { InterruptMasks } from './interrupt-masks.ts';
import type { WatchedRun } from './watched-run.ts';

/** A line that falls sooner was cleared by the program after its handler, and has lost nothing. */
const LOST_AFTER_SECONDS = 0.1;
/** After so long in one interrupt, the program will not run again. */
const STUCK_AFTER_SECONDS = 0.25;
const STUCK_AFTER_REPEATS = 100;

/** One card's hold on one line. */
interface Hold {
  /** When anything first reached the card after it had raised the line. */
  servedNs?: number;
  readonly raisedNs: number;
  readonly location: CodeLocation | undefined;
  repeats: number;
  firstRepeatSeconds: number;
}

/** The holds of one card on one line that ended after something had reached the card. */
interface ServedHolds {
  /** Undefined once two have differed. */
  widthNs: number | undefined;
  /** From the first one's start to the first access. */
  readonly latencyNs: number;
  readonly asPulse: Sighting;
}

export class InterruptHazards implements BusWatcher {
  /** The level of an interrupt that the processor has been taking without end. */
  endlessLevel: number | undefined;
  /** By level, then by slot. */
  private readonly holds: Map<number, Hold>[] = Array.from({ length: 16 }, () => new Map());
  private readonly highSinceEoi: Map<number, { readonly seconds: number; readonly sighting: Sighting }> = new Map();
  private readonly lastAccesses: CodeLocation[] = [];
  /** By slot and level. */
  private readonly served: Map<string, ServedHolds> = new Map();

  constructor(
    private readonly run: WatchedRun,
    private readonly masks: InterruptMasks,
  ) {}

  /** A request that lasts exactly as long on both machines, though the driver comes at another time, ends by itself. */
  pulsesBeside(other: InterruptHazards): Sighting[] {
    return [...this.served].flatMap(([key, { widthNs, latencyNs, asPulse }]) => {
      const others = other.served.get(key);
      return widthNs !== undefined && others?.widthNs === widthNs && others.latencyNs !== latencyNs ? asPulse : [];
    });
  }

  cardCycle({ slot, space, write }: CardCycle): void {
    if (space === 'io' || write) this.lastAccesses[slot] = this.run.machine.processor.location;
    this.dmaTransfer({ slot });
  }

  dmaTransfer({ slot }: { readonly slot: number }): void {
    for (const holds of this.holds) {
      const hold = holds.get(slot);
      if (hold) hold.servedNs ??= this.run.machine.clock.nowNs;
    }
  }

  irq(slot: number, level: number, active: boolean): void {
    const { machine, sightings } = this.run;
    const holds = this.holds[level];
    const hold = holds.get(slot);
    if (active) {
      const location = this.lastAccesses[slot];
      holds.set(slot, { raisedNs: machine.clock.nowNs, location, repeats: 0, firstRepeatSeconds: 0 });
      return;
    }
    holds.delete(slot);
    if (holds.size === 0) this.judgeHighLine(level, LOST_AFTER_SECONDS);
    // A card may do as it likes on a line to which nobody listens.
    if (!hold || !this.masks.isListenedTo(level)) return;
    const { raisedNs, servedNs, location } = hold;
    const widthNs = machine.clock.nowNs - raisedNs;
    const message = `the card let go of IRQ ${level} by itself, ${(widthNs / 1000).toFixed(1)} us after it raised it`;
    const asPulse: Sighting = { name: 'interrupt-pulse', slot, subject: level, message, location };
    const earlier = this.served.get(`${slot} ${level}`);
    if (servedNs === undefined) sightings.add(asPulse);
    else if (!earlier) this.served.set(`${slot} ${level}`, { widthNs, latencyNs: servedNs - raisedNs, asPulse });
    else if (earlier.widthNs !== widthNs) earlier.widthNs = undefined;
  }

  heldAtEoi(slot: number, level: number): void {
    const { machine, sightings, isIsa } = this.run;
    const effect = isIsa ? 'which this bus forgives' : 'which here asks for the interrupt again';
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
    this.highSinceEoi.clear();
  }

  end(): void {
    for (const level of [...this.highSinceEoi.keys()]) this.judgeHighLine(level, 0);
    if (!this.run.isIsa && !this.run.machine.haltedForGood) this.judgeAutoEoi();
  }

  /** There is no EOI to be seen, so only a line that stays held shows that the handler does not clear the card. */
  private judgeAutoEoi(): void {
    const { machine, sightings } = this.run;
    for (const [level, holds] of this.holds.entries()) {
      const location = this.masks.autoEoiAt(level);
      if (!location || this.masks.isMasked(level)) continue;
      for (const [slot, { raisedNs }] of holds) {
        if (machine.seconds - raisedNs / 1e9 < STUCK_AFTER_SECONDS) continue;
        const message = `the program chose automatic EOI, and the card then held IRQ ${level} to the end of the run`;
        sightings.add({ name: 'interrupt-not-cleared', slot, subject: level, message, location });
      }
    }
  }

  private judgeHighLine(level: number, leastSeconds: number): void {
    const high = this.highSinceEoi.get(level);
    this.highSinceEoi.delete(level);
    if (high && this.run.machine.seconds - high.seconds >= leastSeconds) this.run.sightings.add(high.sighting);
  }
}
