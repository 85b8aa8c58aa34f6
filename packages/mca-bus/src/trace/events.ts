import { followDriver, nsToTicks, slotBit } from '@mca-kit/sim';
import type { Channel } from '../channel.ts';
import type { Cycle } from '../cycles/cycle.ts';
import { REFRESH } from '../cycles/timing.ts';
import type { CodeLocation, Finding } from '../monitor/rules.ts';
import type { Arbitration, Contest, LineChange, Observer, RefreshEvent } from '../observer.ts';
import { CHANNEL_IRQS } from '../slot.ts';

type Happening =
  | { readonly type: 'cycle'; readonly cycle: Cycle }
  | { readonly type: 'refresh'; readonly refresh: RefreshEvent }
  | { readonly type: 'contest'; readonly contest: Contest }
  | { readonly type: 'grant'; readonly arbitration: Arbitration }
  | { readonly type: 'line'; readonly change: LineChange }
  | { readonly type: 'finding'; readonly finding: Finding };

/** Anything that a trace can show. `slots` are the cards that take part, with bit 0 for slot 1. */
export type TraceEvent = Happening & {
  readonly atTicks: number;
  readonly slots: number;
  /** For a finding, and for a cycle of a machine's processor. */
  readonly location?: CodeLocation;
};

/** A copy that outlives the callback, as the channel reuses its cycle records. */
export function keepEvent(event: TraceEvent): TraceEvent {
  if (event.type === 'cycle') return { ...event, cycle: event.cycle.copy() };
  if (event.type === 'refresh') return { ...event, refresh: { ...event.refresh, cycle: event.refresh.cycle.copy() } };
  return event;
}

/** Keeps, by driver, the event of each line that is still active: what a recording that starts late must begin with. */
export function followLines(active: Map<string, TraceEvent>, event: TraceEvent): void {
  if (event.type === 'line') followDriver(active, event);
}

/** Turns everything on the channel into one stream of events, and returns a function that stops it. */
export function streamEvents(channel: Channel, withRefresh: boolean, take: (event: TraceEvent) => void): () => void {
  // The arbitration that follows a card's tenure is part of that card's story too.
  let lastOwner = 0;
  const observer: Observer = {
    cycle(cycle: Cycle): void {
      const slots = cycle.selectedSlots | slotBit(cycle.master.slot) | slotBit(cycle.setupSlot);
      const location = cycle.master.kind === 'processor' ? channel.monitor.locate() : undefined;
      take({ type: 'cycle', cycle, atTicks: cycle.startTicks, slots, location });
    },
    contest(contest: Contest): void {
      take({ type: 'contest', contest, atTicks: contest.startTicks, slots: contest.slots | lastOwner });
    },
    arbitration(arbitration: Arbitration): void {
      take({ type: 'grant', arbitration, atTicks: arbitration.grantTicks, slots: arbitration.slots | lastOwner });
      lastOwner = slotBit(arbitration.slot);
    },
    line(change: LineChange): void {
      if (isOnConnector(change)) take({ type: 'line', change, atTicks: change.atTicks, slots: slotBit(change.slot) });
    },
    finding(finding: Finding): void {
      const { timeNs, slot = 0, location } = finding;
      take({ type: 'finding', finding, atTicks: nsToTicks(timeNs), slots: slotBit(slot), location });
    },
  };
  if (withRefresh) {
    observer.refresh = (refresh: RefreshEvent): void =>
      take({ type: 'refresh', refresh, atTicks: refresh.cycle.startTicks - REFRESH.cycleStart, slots: 0 });
  }
  return channel.observe(observer);
}

function isOnConnector({ line }: LineChange): boolean {
  return !line.startsWith('IRQ') || CHANNEL_IRQS.includes(Number(line.slice(3)));
}
