// What the console makes of the events that a command caused.
import { formatHex, nsToTicks, ticksToNs } from '@mca-kit/sim';
import { develop } from '../machine/develop.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import type { ConsoleLine } from './answer.ts';
import type { BenchBus, BenchEvent } from './bench-bus.ts';

const EVENTS_BEFORE = 200;
const EVENTS_AFTER = 400;
const MARGIN_NS = 100;
const WIDEST_OPENING_NS = 2500;
const LEAD_IN_TICKS: number = nsToTicks(2 * MARGIN_NS);

/** The cycles that nothing answered, and each rule that was broken, once. */
export function remarksOn(events: readonly BenchEvent[]): ConsoleLine[] {
  const lost = events.flatMap((event) =>
    event.type === 'cycle' && event.cycle.answeredBy.length === 0 ? event.cycle : [],
  );
  const more = lost.length > 1 ? `, nor in ${lost.length - 1} more of the cycles` : '';
  const findings = new Map(
    events.flatMap((event) => (event.type === 'finding' ? [[event.finding.rule, event.finding] as const] : [])),
  );
  return [
    ...lost
      .slice(0, 1)
      .map(
        ({ address }): ConsoleLine => ({ tone: 'warning', text: `Nothing answered at ${formatHex(address)}${more}.` }),
      ),
    ...[...findings.values()].map(
      ({ rule, severity, message }): ConsoleLine => ({
        tone: severity === 'error' ? 'error' : 'warning',
        text: message,
        rule,
      }),
    ),
  ];
}

/** It opens on the event that the command is about, or else on the first in which the card takes part. */
export function captureOf(
  { reading }: BenchBus,
  standing: readonly BenchEvent[],
  events: readonly BenchEvent[],
  wanted?: TriggerName,
): Capture | undefined {
  const { ticksOf, triggerOf } = reading;
  const cause =
    events.find((event) => wanted && triggerOf(event) === wanted) ??
    events.find((event) => triggerOf(event)) ??
    events[0];
  if (!cause) return undefined;
  const first = Math.max(0, events.indexOf(cause) - EVENTS_BEFORE);
  const shown = events.slice(first, events.indexOf(cause) + EVENTS_AFTER);
  const held = new Map<string, BenchEvent>();
  for (const event of [...standing, ...events.slice(0, first)]) reading.follow(held, event);
  // A line that was active already has no edge in view.
  const atTicks = Math.max(0, shown[0].atTicks - LEAD_IN_TICKS);
  const lead = [...held.values()].map((event) => ({ ...event, atTicks }));
  const capture = develop({ trigger: triggerOf(cause) ?? 'now', cause, events: [...lead, ...shown] }, reading);
  const toNs = (ticks: number): number => ticksToNs(ticks - ticksOf(cause)[0]);
  const whole = {
    startNs: Math.min(...shown.map((event) => toNs(ticksOf(event)[0]))) - MARGIN_NS,
    endNs: Math.max(...shown.map((event) => toNs(ticksOf(event)[1]))) + MARGIN_NS,
  };
  const near = {
    startNs: Math.max(whole.startNs, capture.focus.startNs / 2 - MARGIN_NS / 2),
    endNs: Math.min(whole.endNs, capture.focus.endNs),
  };
  return { ...capture, whole, focus: whole.endNs - whole.startNs <= WIDEST_OPENING_NS ? whole : near };
}
