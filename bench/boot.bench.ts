// What a run of the built `mca boot` costs the host, the start of Node included.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ISA_MACHINES } from '@mca-kit/machines';
import { ROOT } from '../scripts/build/paths.ts';
import { costOf } from './command.ts';
import { type Figure, median } from './measure.ts';

const REPEATS = 5;
const LONG_RUN_SECONDS = 600;
const SHORT_RUN_SECONDS = 60;

/** With the board's 2 MB, this makes 16. */
const FILES: Readonly<Record<string, string>> = {
  '@6A14.adf': `AdapterId 06A14h AdapterName "14 MB" NumBytes 1 FixedResources pos[0]=XXXXXXXXb mem 200000h-0FFFFFFh`,
  'card.ts': `import { defineAdapter } from 'mca-kit';
    export default defineAdapter((card) => {
      const ram = new DataView(new ArrayBuffer(14 << 20));
      card.memory({ width: 8, read: (at) => ram.getUint8(at), write: (at, value) => ram.setUint8(at, value) });
    });`,
  'large.json': JSON.stringify({ slots: { 1: { adf: '@6A14.adf', model: 'card.ts' } }, diskettes: ['guest.img'] }),
};

function measurePost(folder: string): Figure[] {
  const card = join(ROOT, 'examples/hello-card/@6A10.adf');
  const postMs = (args: readonly string[]): number =>
    median(Array.from({ length: REPEATS }, () => costOf(folder, ['boot', card, ...args], 'POST was clean').wallMs));
  return [
    { name: 'power-on to the end of POST', value: postMs(['--cmos', 'state.nvr']), unit: 'ms', atMost: 1000 },
    { name: 'from a blank CMOS: POST, configuration, POST', value: postMs([]), unit: 'ms', atMost: 1000 },
    ...Object.keys(ISA_MACHINES).map((name) => ({
      name: `POST on the ${name}`,
      value: postMs(['--machine', name]),
      unit: 'ms',
    })),
  ];
}

function measureMemory(folder: string): Figure[] {
  const [short, long] = [SHORT_RUN_SECONDS, LONG_RUN_SECONDS].map(
    (seconds) =>
      costOf(folder, ['boot', 'large.json', '--max-seconds', String(seconds), '--serial', 'log'], '.....').peakMb,
  );
  const detail = `${long.toFixed(0)} MB against ${short.toFixed(0)} MB`;
  return [
    { name: 'peak memory with 16 MB of guest memory, all used', value: long, unit: 'MB', atMost: 250 },
    {
      name: 'peak memory in ten simulated minutes, to that in one',
      value: long / short,
      unit: 'x',
      atMost: 1.1,
      detail,
    },
  ];
}

function measureIdle(folder: string): Figure {
  const [short, long] = [SHORT_RUN_SECONDS, LONG_RUN_SECONDS].map(
    (seconds) =>
      costOf(folder, ['boot', '--expect', 'never', '--max-seconds', String(seconds)], 'Nothing to boot').cpuMs,
  );
  const share = (long - short) / ((LONG_RUN_SECONDS - SHORT_RUN_SECONDS) * 1000);
  return { name: "host time of an idle guest, as a share of the guest's", value: 100 * share, unit: '%', atMost: 1 };
}

export function measure(folder: string): Figure[] {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  execFileSync('nasm', ['-o', join(folder, 'guest.img'), join(ROOT, 'bench/boot-guest.asm')]);
  return [...measurePost(folder), ...measureMemory(folder), measureIdle(folder)];
}
