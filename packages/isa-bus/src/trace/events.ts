import { type AddressRange, type BusEvent, nsToTicks, slotBit, type TraceKind } from '@mca-kit/sim';
import type { IsaBus } from '../bus.ts';
import type { IsaCycle } from '../cycles/cycle.ts';
import type { IsaFinding } from '../monitor/rules.ts';
import type { IsaInterrupt, IsaLineChange, IsaObserver, IsaRefresh } from '../observer.ts';
import { ISA_IRQS } from '../slot.ts';

export type IsaEvent = BusEvent &
  (
    | { readonly type: 'cycle'; readonly cycle: IsaCycle }
    | { readonly type: 'refresh'; readonly refresh: IsaRefresh }
    | { readonly type: 'line'; readonly change: IsaLineChange }
    | { readonly type: 'interrupt'; readonly interrupt: IsaInterrupt }
    | { readonly type: 'finding'; readonly finding: IsaFinding }
  );

/** Turns everything on the connectors into one stream of events, and returns a function that stops it. */
export function streamIsaEvents(bus: IsaBus, withRefresh: boolean, take: (event: IsaEvent) => void): () => void {
  // By level, who asked at the acknowledge: the EOI is part of their story too.
  const askers: number[] = [];
  const observer: IsaObserver = {
    cycle(cycle: IsaCycle): void {
      const slots = cycle.selectedSlots | cycle.aenIgnoredSlots | slotBit(cycle.master.slot);
      const location = cycle.master.kind === 'processor' ? bus.monitor.locate() : undefined;
      take({ type: 'cycle', cycle, atTicks: cycle.startTicks, slots, location });
    },
    line(change: IsaLineChange): void {
      if (change.line.startsWith('IRQ') && !ISA_IRQS.includes(Number(change.line.slice(3)))) return;
      take({ type: 'line', change, atTicks: change.atTicks, slots: slotBit(change.slot) });
    },
    interrupt(interrupt: IsaInterrupt): void {
      const { kind, level, slots, atTicks } = interrupt;
      if (!ISA_IRQS.includes(level)) return;
      if (kind === 'acknowledge') askers[level] = slots;
      take({
        type: 'interrupt',
        interrupt,
        atTicks,
        slots: slots | (askers[level] ?? 0),
        location: bus.monitor.locate(),
      });
    },
    finding(finding: IsaFinding): void {
      const { timeNs, slot = 0, location } = finding;
      take({ type: 'finding', finding, atTicks: nsToTicks(timeNs), slots: slotBit(slot), location });
    },
  };
  if (withRefresh) {
    observer.refresh = (refresh: IsaRefresh): void =>
      take({ type: 'refresh', refresh, atTicks: refresh.startTicks, slots: slotBit(refresh.slot) });
  }
  return bus.observe(observer);
}

/** An alias counts as the port that it stands for, and as itself. */
export function reaches(event: IsaEvent, { start, end }: AddressRange): boolean {
  if (event.type !== 'cycle') return false;
  const { address, decodedAddress, bytes } = event.cycle;
  return [address, decodedAddress].some((first) => first <= end && first + bytes > start);
}

export function isOfKind(event: IsaEvent, kind: TraceKind): boolean {
  if (event.type === 'interrupt') return kind === 'irq';
  if (event.type === 'line') {
    const { line } = event.change;
    if (line === 'RESETDRV') return kind === 'reset';
    if (line === 'IOCHCK' || line.startsWith('IRQ')) return kind === 'irq';
    // A DMA transfer cannot be read from a waveform without its DRQ and -DACK.
    return kind === 'arbitration' || kind === (line.startsWith('D') ? 'dma' : 'master');
  }
  if (event.type !== 'cycle') return kind === event.type;
  const { space, write, master, verify } = event.cycle;
  if (kind === 'master') return master.kind === 'bus-master';
  return kind === master.kind || (!verify && (kind === space || kind === (write ? 'write' : 'read')));
}
