import { resolve } from 'node:path';
import { type BusProbe, probeLog, probeVcd, SigrokVcd, type Trace } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { note } from '../terminal.ts';
import { filterOf, type TraceOptions } from './options.ts';
import { TextFile } from './text-file.ts';
import { ALL_BUT_REFRESH } from './values.ts';
import { signalsOfSlots } from './vcd-form.ts';

/** Opens the traces that the flags ask for. Close them in a `finally`: a failed run is when they matter most. */
export function startTraces(probe: BusProbe, options: TraceOptions): { close(): void } {
  const filter = filterOf(options);
  const logPath = options.trace === true ? '-' : options.trace;
  if (logPath !== undefined && options.vcd !== undefined && resolve(logPath) === resolve(options.vcd)) {
    throw new UsageError('--trace and --vcd need different files');
  }
  const [log, vcd] = [logPath, options.vcd].map((path) => (path === undefined ? undefined : new TextFile(path)));
  log?.begin();
  vcd?.begin();
  const traces: Trace[] = [];
  const { traceForm: form = 'folded' } = options;
  if (log) traces.push(probeLog(probe, log.write, filter, { locations: form !== 'plain', fold: form === 'folded' }));
  const shows = filter.slots && signalsOfSlots(filter.slots);
  const sigrok = vcd && options.vcdForm === 'sigrok' ? new SigrokVcd(vcd.write, shows) : undefined;
  // Refresh alone would fill the file in a tenth of a second.
  if (sigrok) traces.push(probeVcd(probe, sigrok.write, { ...filter, kinds: filter.kinds ?? ALL_BUT_REFRESH }));
  else if (vcd) traces.push(probeVcd(probe, vcd.write, filter));
  return {
    close(): void {
      for (const trace of traces) trace.close();
      log?.close();
      sigrok?.close();
      vcd?.close();
      if (sigrok?.fullAtNs !== undefined) {
        const time = `${(sigrok.fullAtNs / 1e6).toFixed(3)} ms`;
        note(`${options.vcd} ends at ${time}, as more would swamp sigrok. Pick a part with --trace-slot or --trigger.`);
      }
      if (traces.some((trace) => !trace.started)) {
        process.stderr.write('The trace is empty: nothing matched its filter or trigger.\n');
      }
    },
  };
}
