// From remembered events to edges, by the same timing table as `mca boot --vcd`.
import { type BusEvent, type BusProbe, ticksToNs, VcdWriter } from '@mca-kit/sim';
import type { Annotation, Capture, Level, TimeSpan, TriggerName } from '../waveform/capture.ts';

/** What the events of one bus mean to the logic analyser. */
export interface BusReading<Event extends BusEvent> extends Pick<BusProbe<Event>, 'signals' | 'follow' | 'waveform'> {
  /** The trigger, other than `now` and `match`, that an event fires. */
  triggerOf(event: Event): TriggerName | undefined;
  ticksOf(event: Event): readonly [start: number, end: number];
  /** The lowest slot that answered, if the event is a cycle. */
  slotOf(event: Event): number | undefined;
  noteOn(event: Event): Pick<Annotation, 'kind' | 'labels'> | undefined;
}

export interface Exposure<Event> {
  readonly trigger: TriggerName;
  readonly cause: Event;
  readonly events: Event[];
}

const MARGIN_NS = 100;
const AROUND_A_MOMENT_NS = 2000;
/** An arbitration is read together with the request before it, the transfer that it wins and the hand-back. */
const REQUEST_NS = 300;
const TENURE_NS = 1200;

export function develop<Event extends BusEvent>(
  { trigger, cause, events }: Exposure<Event>,
  bus: BusReading<Event>,
): Capture {
  const { signals, ticksOf, noteOn } = bus;
  const [triggerTicks] = ticksOf(cause);
  const toNs = (ticks: number): number => ticksToNs(ticks - triggerTicks);
  const spanOf = (event: Event): TimeSpan => {
    const [startNs, endNs] = ticksOf(event).map(toNs);
    return { startNs, endNs };
  };

  const levels = signals.map(({ idle, idleFloating }): Level[] => [
    { atNs: Number.NEGATIVE_INFINITY, value: idle, floating: idleFloating },
  ]);
  const vcd: string[] = [];
  const writer = new VcdWriter(signals, (text) => vcd.push(text));
  const waveform = bus.waveform({
    edge(atTicks: number, signal: number, value: number, floating: number): void {
      writer.edge(atTicks, signal, value, floating);
      levels[signal].push({ atNs: toNs(atTicks), value, floating });
    },
  });
  for (const event of events) waveform.record(event);
  waveform.finish();

  const focus = focusOn(cause, spanOf(cause).endNs);
  const spans = [focus, ...events.map(spanOf)];
  return {
    trigger,
    triggerSeconds: ticksToNs(triggerTicks) / 1e9,
    whole: {
      startNs: Math.min(...spans.map(({ startNs }) => startNs)),
      endNs: Math.max(...spans.map(({ endNs }) => endNs)),
    },
    focus,
    slot: bus.slotOf(cause),
    traces: signals.map(({ name, bits }, signal) => ({ name, bits, levels: levels[signal] })),
    notes: events.flatMap((event) => {
      const note = noteOn(event);
      return note ? { ...note, ...spanOf(event) } : [];
    }),
    vcd: vcd.join(''),
  };
}

function focusOn({ type }: BusEvent, durationNs: number): TimeSpan {
  if (type === 'cycle') return { startNs: -MARGIN_NS, endNs: durationNs + MARGIN_NS };
  if (type === 'grant') return { startNs: -REQUEST_NS, endNs: durationNs + TENURE_NS };
  return { startNs: -AROUND_A_MOMENT_NS, endNs: AROUND_A_MOMENT_NS };
}
