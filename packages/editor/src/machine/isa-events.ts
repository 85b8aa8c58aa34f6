// What the events of an ISA or EISA bus mean to the logic analyser.
import type { IsaEvent } from '@mca-kit/isa-bus';
import { type BusProbe, slotsIn } from '@mca-kit/sim';
import type { Annotation, TriggerName } from '../waveform/capture.ts';
import type { BusReading } from './develop.ts';
import { answeringSlot, cycleLabels } from './events.ts';

/** The video and the drives are cards too, but only one of `ownSlots` counts as a card that is selected. */
export function isaReading(probe: BusProbe<IsaEvent>, ownSlots: readonly number[]): BusReading<IsaEvent> {
  const { signals, follow, waveform } = probe;
  const triggerOf = (event: IsaEvent): TriggerName | undefined => {
    if (event.type === 'finding') return 'finding';
    if (event.type === 'line')
      return event.change.active && event.change.line.startsWith('IRQ') ? 'interrupt' : undefined;
    if (event.type !== 'cycle') return undefined;
    if (event.cycle.master.kind !== 'processor') return 'arbitration';
    return slotsIn(event.cycle.selectedSlots).some((slot) => ownSlots.includes(slot)) ? 'card' : undefined;
  };
  return { signals, follow, waveform, triggerOf, ticksOf, slotOf, noteOn };
}

function ticksOf(event: IsaEvent): readonly [start: number, end: number] {
  const stretch = event.type === 'cycle' ? event.cycle : event.type === 'refresh' ? event.refresh : undefined;
  return [event.atTicks, event.atTicks + (stretch?.durationTicks ?? 0)];
}

/** A DMA slave has no address, and is known by its -DACK. */
function slotOf(event: IsaEvent): number | undefined {
  if (event.type !== 'cycle') return undefined;
  return (event.cycle.master.kind === 'dma' && event.cycle.master.slot) || answeringSlot(event.cycle);
}

function noteOn(event: IsaEvent): Pick<Annotation, 'kind' | 'labels'> | undefined {
  if (event.type === 'refresh') return { kind: 'refresh', labels: ['Refresh', 'Ref'] };
  if (event.type === 'finding') return { kind: 'finding', labels: [event.finding.rule] };
  if (event.type !== 'cycle') return undefined;
  return { kind: 'cycle', labels: event.cycle.verify ? ['DMA verify', 'V'] : cycleLabels(event.cycle, slotOf(event)) };
}
