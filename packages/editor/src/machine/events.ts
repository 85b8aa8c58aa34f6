// What the channel's events mean to the logic analyser.

import { type Cycle, followLines, PROCESSOR_LEVEL, SIGNALS, type TraceEvent, WaveformBuilder } from '@mca-kit/mca-bus';
import { formatHex, hexDigits } from '@mca-kit/sim';
import type { Annotation, TriggerName } from '../waveform/capture.ts';
import type { BusReading } from './develop.ts';

export const CHANNEL_READING: BusReading<TraceEvent> = {
  signals: SIGNALS,
  follow: followLines,
  waveform: (sink) => new WaveformBuilder(sink),
  triggerOf,
  ticksOf,
  slotOf: (event) => (event.type === 'cycle' ? answeringSlot(event.cycle) : undefined),
  noteOn,
};

function triggerOf(event: TraceEvent): TriggerName | undefined {
  switch (event.type) {
    case 'cycle': {
      const { selectedSlots, kind, write } = event.cycle;
      if (selectedSlots === 0) return undefined;
      return kind !== 'setup' ? 'card' : write ? 'pos-write' : 'setup';
    }
    case 'grant':
      return event.arbitration.level === PROCESSOR_LEVEL ? undefined : 'arbitration';
    case 'line':
      return event.change.active && event.change.line.startsWith('IRQ') ? 'interrupt' : undefined;
    default:
      return event.type === 'finding' ? 'finding' : undefined;
  }
}

/** A grant stands for the whole arbitration that it ends. */
function ticksOf(event: TraceEvent): readonly [start: number, end: number] {
  if (event.type === 'grant') return [event.arbitration.startTicks, event.atTicks];
  const cycle = event.type === 'cycle' ? event.cycle : event.type === 'refresh' ? event.refresh.cycle : undefined;
  return [event.atTicks, cycle ? cycle.startTicks + cycle.durationTicks : event.atTicks];
}

/** The lowest slot that answered a cycle. */
export function answeringSlot({ answeredBy }: Pick<Cycle, 'answeredBy'>): number | undefined {
  return answeredBy.find((slot) => slot > 0);
}

function noteOn(event: TraceEvent): Pick<Annotation, 'kind' | 'labels'> | undefined {
  switch (event.type) {
    case 'cycle':
      return noteOnCycle(event.cycle);
    case 'refresh':
      return { kind: 'refresh', labels: ['Refresh', 'Ref'] };
    case 'grant': {
      const { level, slot } = event.arbitration;
      const short = level === PROCESSOR_LEVEL ? 'CPU' : `Level ${level}`;
      const winner = level === PROCESSOR_LEVEL ? 'The processor' : `${short} (${slot ? `slot ${slot}` : 'board'})`;
      return { kind: 'arbitration', labels: [`${winner} wins`, `${short} wins`, short] };
    }
    case 'finding':
      return { kind: 'finding', labels: [event.finding.rule] };
    default:
      return undefined;
  }
}

function noteOnCycle(cycle: Cycle): Pick<Annotation, 'kind' | 'labels'> {
  const isSetup = cycle.kind === 'setup';
  const labels = cycleLabels(cycle, cycle.setupSlot || answeringSlot(cycle), isSetup);
  return { kind: isSetup ? 'setup' : 'cycle', labels };
}

/** From the fullest to the shortest. */
export function cycleLabels(
  cycle: Pick<Cycle, 'write' | 'address' | 'data' | 'space'> & {
    readonly bytes: number;
    readonly master: Pick<Cycle['master'], 'kind'>;
  },
  slot: number | undefined,
  isSetup: boolean = false,
): string[] {
  const [verb, letter] = cycle.write ? ['write', 'W'] : ['read', 'R'];
  const address = formatHex(cycle.address);
  const transfer = `${address} = ${hexDigits(cycle.data >>> 0, 2 * cycle.bytes)}h`;
  const space = isSetup ? 'Setup' : cycle.space === 'io' ? 'I/O' : 'Memory';
  const master = { processor: '', dma: 'DMA ', 'bus-master': 'Master ' }[cycle.master.kind];
  const full = `${master}${space} ${verb} ${transfer}`;
  const shorter = [`${master}${verb} ${address}`, `${letter} ${address}`, letter];
  return [slot ? `${full}, slot ${slot}` : full, full, ...shorter];
}
