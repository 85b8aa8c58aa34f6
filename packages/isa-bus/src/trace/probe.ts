import { type BusProbe, followDriver } from '@mca-kit/sim';
import type { IsaBus } from '../bus.ts';
import { type IsaEvent, isOfKind, reaches, streamIsaEvents } from './events.ts';
import { describeEvent } from './log.ts';
import { isaSignals } from './signals.ts';
import { IsaWaveform } from './waveform.ts';

/** For `probeLog` and `probeVcd`. The kinds `setup` and `matched` match nothing here. */
export function isaProbe(bus: IsaBus): BusProbe<IsaEvent> {
  const signals = isaSignals(bus.spec);
  return {
    signals,
    stream: (withRefresh, take) => streamIsaEvents(bus, withRefresh, take),
    keep: (event) => (event.type === 'cycle' ? { ...event, cycle: event.cycle.copy() } : event),
    follow(standing: Map<string, IsaEvent>, event: IsaEvent): void {
      if (event.type === 'line') followDriver(standing, event);
    },
    isOfKind,
    reaches,
    describe: describeEvent,
    waveform: (sink) => new IsaWaveform(signals, sink),
  };
}
