import {
  type BusProbe,
  type EdgeSink,
  type LogOptions,
  probeLog,
  probeVcd,
  startTrace,
  type Trace,
  type TraceFilter,
} from '@mca-kit/sim';
import type { Channel } from '../channel.ts';
import { followLines, keepEvent, streamEvents, type TraceEvent } from './events.ts';
import { isOfKind, reaches } from './filter.ts';
import { describeEvent } from './log.ts';
import { SIGNALS } from './signals.ts';
import { WaveformBuilder } from './waveform.ts';

export function channelProbe(channel: Channel): BusProbe<TraceEvent> {
  return {
    signals: SIGNALS,
    stream: (withRefresh, take) => streamEvents(channel, withRefresh, take),
    keep: keepEvent,
    follow(standing: Map<string, TraceEvent>, event: TraceEvent): void {
      if (event.type === 'contest') standing.set('arbitration', event);
      if (event.type === 'grant') standing.delete('arbitration');
      followLines(standing, event);
    },
    isOfKind,
    reaches,
    describe: describeEvent,
    waveform: (sink) => new WaveformBuilder(sink),
  };
}

/** Writes one line for each event, in time order. Refresh is left out unless the filter's kinds name it. */
export function traceLog(
  channel: Channel,
  write: (text: string) => void,
  filter: TraceFilter = {},
  { locations = false, fold = false }: LogOptions = {},
): Trace {
  return probeLog(channelProbe(channel), write, filter, { locations, fold });
}

/** Writes the channel's signals as a Value Change Dump, piece by piece. */
export function traceVcd(channel: Channel, write: (text: string) => void, filter: TraceFilter = {}): Trace {
  return probeVcd(channelProbe(channel), write, filter);
}

/** Expands the channel's activity into the edges of its signals, placed by the timing table. */
export function traceEdges(channel: Channel, sink: EdgeSink, filter: TraceFilter = {}): Trace {
  return startTrace(
    channelProbe(channel),
    filter,
    filter.kinds?.includes('refresh') ?? true,
    new WaveformBuilder(sink),
  );
}
