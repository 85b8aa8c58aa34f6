// The channel alone: untraced cycles with refresh and the monitor on, and the cost of a long trace.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Channel } from '@mca-kit/mca-bus';
import { buildSync } from 'esbuild';
import { REQUIRE_BANNER } from '../scripts/build/bundle.ts';
import { ROOT } from '../scripts/build/paths.ts';
import { fullChannel, runCycles } from './bus-load.ts';
import { type Figure, median, processorMs } from './measure.ts';

const REPEATS = 7;
const UNTRACED_CYCLES = 8_000_000;
const TRACED_CYCLES = 1_000_000;
const MAX_MB = 150;

function hostMsFor(channel: Channel): number {
  const times = Array.from({ length: REPEATS }, () => {
    const startMs = processorMs();
    runCycles(channel, UNTRACED_CYCLES);
    return processorMs() - startMs;
  });
  return median(times);
}

function measureSpeed(): Figure[] {
  const channel = fullChannel();
  const hostMs = hostMsFor(channel);
  const simulatedMs = channel.clock.nowNs / 1e6 / REPEATS;
  const askingAllMs = hostMsFor(fullChannel(false));
  return [
    { name: 'untraced cycles, eight cards', value: UNTRACED_CYCLES / hostMs / 1000, unit: 'million/s', atLeast: 20 },
    { name: 'the same, against the real channel', value: simulatedMs / hostMs, unit: 'x', atLeast: 5 },
    {
      name: 'the same, all eight asked about each cycle',
      value: UNTRACED_CYCLES / askingAllMs / 1000,
      unit: 'million/s',
    },
  ];
}

function measureTrace(program: string, flag: string, path: string): Figure[] {
  const peakKb = Number(
    execFileSync(process.execPath, [program, flag, path, String(TRACED_CYCLES)], { encoding: 'utf8' }),
  );
  return [
    { name: `--${flag} of a million cycles: peak memory`, value: peakKb / 1024, unit: 'MB', atMost: MAX_MB },
    {
      name: `--${flag} of a million cycles: file size`,
      value: statSync(path).size / 2 ** 20,
      unit: 'MB',
      atMost: MAX_MB,
    },
  ];
}

export function measure(folder: string): Figure[] {
  // Bundled, so that the memory of a TypeScript loader is not counted.
  const program = join(folder, 'trace.mjs');
  buildSync({
    entryPoints: [join(ROOT, 'bench/bus-trace.ts')],
    outfile: program,
    bundle: true,
    platform: 'node',
    format: 'esm',
    banner: { js: REQUIRE_BANNER },
  });
  return [...measureSpeed(), ...['trace', 'vcd'].flatMap((flag) => measureTrace(program, flag, join(folder, flag)))];
}
