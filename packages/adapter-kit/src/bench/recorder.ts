import { type BusEvent, type BusProbe, nsToTicks, VcdWriter } from '@mca-kit/sim';

const KEPT_EVENTS = 10_000;
const LEAD_IN_TICKS: number = nsToTicks(100);

/** Time 0 of `toVcd`: just before the first event that it shows. */
export function vcdStartTicks(events: readonly BusEvent[], count: number): number {
  return (events[Math.max(0, events.length - count)]?.atTicks ?? 0) - LEAD_IN_TICKS;
}

/** A logic analyser on the bus. It leaves out refresh, which would crowd out all else in a long wait. */
export class Recorder<Event extends BusEvent = BusEvent> {
  private events: Event[] = [];
  private detach: (() => void) | undefined;

  constructor(private readonly probe: BusProbe<Event>) {}

  start(): void {
    this.detach ??= this.probe.stream(false, (event) => this.take(event));
  }

  /** Hands over what has been recorded. */
  stop(): Event[] {
    this.detach?.();
    this.detach = undefined;
    return this.events.splice(0);
  }

  /** The last `count` events as a VCD file. */
  toVcd(events: readonly Event[], count: number = KEPT_EVENTS): string {
    const startTicks = vcdStartTicks(events, count);
    const pieces: string[] = [];
    const writer = new VcdWriter(this.probe.signals, (text) => pieces.push(text));
    const waveform = this.probe.waveform({
      edge: (atTicks, ...level) => writer.edge(Math.max(0, atTicks - startTicks), ...level),
    });
    for (const event of [...this.linesLeftActive(events.slice(0, -count)), ...events.slice(-count)])
      waveform.record(event);
    waveform.finish();
    return pieces.join('');
  }

  private take(event: Event): void {
    this.events.push(this.probe.keep(event));
    if (this.events.length < 2 * KEPT_EVENTS) return;
    this.events = [...this.linesLeftActive(this.events.splice(0, KEPT_EVENTS)), ...this.events];
  }

  /** Of the events before a stretch, the only ones that still show in it: those that left a line active. */
  private linesLeftActive(events: readonly Event[]): Event[] {
    const active = new Map<string, Event>();
    for (const event of events) this.probe.follow(active, event);
    return [...active.values()];
  }
}
