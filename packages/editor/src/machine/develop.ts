// From remembered events to edges, by the same timing table as `mca boot --vcd`.
import { SIGNALS, type TraceEvent, WaveformBuilder } from '@mca-kit/mca-bus';
import { ticksToNs, VcdWriter } from '@mca-kit/sim';
import type { Capture, Level, TimeSpan, TriggerName } from '../waveform/capture.ts';
import { answeringSlot, noteOn, ticksOf } from './events.ts';

export interface Exposure {
  readonly trigger: TriggerName;
  readonly cause: TraceEvent;
  readonly events: TraceEvent[];
}

const MARGIN_NS = 100;
const AROUND_A_MOMENT_NS = 2000;
/** An arbitration is read together with the request before it, the transfer that it wins and the hand-back. */
const REQUEST_NS = 300;
const TENURE_NS = 1200;

export function develop({ trigger, cause, events }: Exposure): Capture {
  const [triggerTicks] = ticksOf(cause);
  const toNs = (ticks: number): number => ticksToNs(ticks - triggerTicks);
  const spanOf = (event: TraceEvent): TimeSpan => {
    const [startNs, endNs] = ticksOf(event).map(toNs);
    return { startNs, endNs };
  };

  const levels = SIGNALS.map(({ idle, idleFloating }): Level[] => [
    { atNs: Number.NEGATIVE_INFINITY, value: idle, floating: idleFloating },
  ]);
  const vcd: string[] = [];
  const writer = new VcdWriter(SIGNALS, (text) => vcd.push(text));
  const waveform = new WaveformBuilder({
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
    slot: cause.type === 'cycle' ? answeringSlot(cause.cycle) : undefined,
    traces: SIGNALS.map(({ name, bits }, signal) => ({ name, bits, levels: levels[signal] })),
    notes: events.flatMap((event) => {
      const note = noteOn(event);
      return note ? { ...note, ...spanOf(event) } : [];
    }),
    vcd: vcd.join(''),
  };
}

function focusOn({ type }: TraceEvent, durationNs: number): TimeSpan {
  if (type === 'cycle') return { startNs: -MARGIN_NS, endNs: durationNs + MARGIN_NS };
  if (type === 'grant') return { startNs: -REQUEST_NS, endNs: durationNs + TENURE_NS };
  return { startNs: -AROUND_A_MOMENT_NS, endNs: AROUND_A_MOMENT_NS };
}
