import type { TraceFilter, TraceKind, TraceMatch } from '@mca-kit/mca-bus';
import {
  KIND_NAMES,
  parseAddresses,
  parseKinds,
  parseSlots,
  parseTimeNs,
  parseTrigger,
} from '@mca-kit/mca-bus/match-text';
import type { AddressRange } from '@mca-kit/sim';
import { type Command, Option } from 'commander';
import { UsageError } from '../exit.ts';
import { forFlag, parseCount, parseHistory } from './values.ts';
import { type VcdFormOptions, vcdFormOption } from './vcd-form.ts';

export interface TraceOptions extends VcdFormOptions {
  /** True or `-` means stdout. */
  readonly trace?: string | true;
  readonly traceForm?: 'folded' | 'full' | 'plain';
  readonly vcd?: string;
  readonly traceSlot?: readonly number[];
  readonly traceAddress?: readonly AddressRange[];
  readonly traceKind?: readonly TraceKind[];
  readonly traceFrom?: number;
  readonly traceTo?: number;
  readonly traceLimit?: number;
  readonly trigger?: TraceMatch;
  readonly traceBefore?: number;
  readonly utilisation?: boolean;
}

export function addTraceOptions(command: Command): Command {
  return command
    .optionsGroup('Traces:')
    .option('--trace [file]', 'write a readable log of bus cycles to a file, or to stdout')
    .addOption(
      new Option(
        '--trace-form <form>',
        'folded (the default) folds repeats; full has a line for every event; plain also leaves out CS:IP',
      ).choices(['folded', 'full', 'plain']),
    )
    .option('--vcd <file>', "write the channel's signals as a VCD waveform")
    .addOption(vcdFormOption())
    .option('--trace-slot <slots>', 'trace only these slots, such as 1,3', forFlag(parseSlots))
    .option(
      '--trace-address <ranges>',
      'trace only these ports or addresses, such as 96h,300h-30Fh',
      forFlag(parseAddresses),
    )
    .option('--trace-kind <kinds>', `trace only these kinds: ${KIND_NAMES}`, forFlag(parseKinds))
    .option('--trace-from <time>', 'start at this simulated time, such as 1.5s or 200us', forFlag(parseTimeNs))
    .option('--trace-to <time>', 'stop at this simulated time', forFlag(parseTimeNs))
    .option('--trace-limit <cycles>', 'stop after this many cycles', parseCount)
    .option(
      '--trigger <match>',
      'start at the first match, such as slot=1,address=300h,kind=write',
      forFlag(parseTrigger),
    )
    .option('--trace-before <events>', 'keep this many events from before the trigger', parseHistory)
    .option('--utilisation', 'report bus share and worst latency for each arbitration level')
    .optionsGroup('Options:');
}

/** Throws a UsageError if the flags contradict each other, or would have no effect. */
export function filterOf(options: TraceOptions): TraceFilter {
  const filter: TraceFilter = {
    slots: options.traceSlot,
    addresses: options.traceAddress,
    kinds: options.traceKind,
    fromNs: options.traceFrom,
    toNs: options.traceTo,
    limit: options.traceLimit,
    trigger: options.trigger,
    before: options.traceBefore,
  };
  const tracing = options.trace !== undefined || options.vcd !== undefined;
  if (!tracing && Object.values(filter).some((value) => value !== undefined)) {
    throw new UsageError('a trace filter or trigger needs --trace or --vcd');
  }
  if (options.traceForm && options.trace === undefined) throw new UsageError('--trace-form needs --trace');
  if (options.vcdForm && options.vcd === undefined) throw new UsageError('--vcd-form needs --vcd');
  if (filter.before !== undefined && !filter.trigger) throw new UsageError('--trace-before needs --trigger');
  if (filter.toNs !== undefined && filter.toNs < (filter.fromNs ?? 0)) {
    throw new UsageError('--trace-to is earlier than --trace-from');
  }
  return filter;
}
