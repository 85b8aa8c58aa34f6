import {
  type Channel,
  followLines,
  keepEvent,
  SIGNALS,
  streamEvents,
  type TraceEvent,
  WaveformBuilder,
} from '@mca-kit/mca-bus';
import { nsToTicks, VcdWriter } from '@mca-kit/sim';

const KEPT_EVENTS = 10_000;
const LEAD_IN_TICKS: number = nsToTicks(100);

/** Of the events before a stretch, the only ones that still show in it: those that left a line active. */
function linesLeftActive(events: readonly TraceEvent[]): TraceEvent[] {
  const active = new Map<string, TraceEvent>();
  for (const event of events) followLines(active, event);
  return [...active.values()];
}

/** Time 0 of `toVcd`: just before the first event that it shows. */
export function vcdStartTicks(events: readonly TraceEvent[], count: number): number {
  return (events[Math.max(0, events.length - count)]?.atTicks ?? 0) - LEAD_IN_TICKS;
}

/** The last `count` events as a VCD file. */
export function toVcd(events: readonly TraceEvent[], count: number = KEPT_EVENTS): string {
  const shown = events.slice(-count);
  const startTicks = vcdStartTicks(events, count);
  const pieces: string[] = [];
  const writer = new VcdWriter(SIGNALS, (text) => pieces.push(text));
  const waveform = new WaveformBuilder({
    edge: (atTicks, ...level) => writer.edge(Math.max(0, atTicks - startTicks), ...level),
  });
  for (const event of [...linesLeftActive(events.slice(0, -count)), ...shown]) waveform.record(event);
  waveform.finish();
  return pieces.join('');
}

/** A logic analyser on the channel. It leaves out refresh, which would crowd out all else in a long wait. */
export class Recorder {
  private events: TraceEvent[] = [];
  private detach: (() => void) | undefined;

  constructor(private readonly channel: Channel) {}

  start(): void {
    this.detach ??= streamEvents(this.channel, false, (event) => this.take(event));
  }

  /** Hands over what has been recorded. */
  stop(): TraceEvent[] {
    this.detach?.();
    this.detach = undefined;
    return this.events.splice(0);
  }

  private take(event: TraceEvent): void {
    this.events.push(keepEvent(event));
    if (this.events.length < 2 * KEPT_EVENTS) return;
    this.events = [...linesLeftActive(this.events.splice(0, KEPT_EVENTS)), ...this.events];
  }
}
