// The whole command, from start to report, as a user waits for it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MCA } from '../scripts/build/paths.ts';
import { elapsedMs, type Figure, median } from './measure.ts';

const TYPESCRIPT_LIMIT_S = 2;

function secondsFor(cwd: string, args: readonly string[], runs: number): number {
  const run = (): unknown => execFileSync(process.execPath, [MCA, ...args], { cwd });
  return median(Array.from({ length: runs }, () => elapsedMs(run))) / 1000;
}

export function measure(folder: string): Figure[] {
  const verify = (name: string, args: readonly string[], runs: number, atMost?: number): Figure => ({
    name,
    value: secondsFor(folder, ['verify', ...args], runs),
    unit: 's',
    atMost,
  });
  execFileSync(process.execPath, [MCA, 'new', 'typescript', '--id', '6A10'], { cwd: folder });
  writeFileSync(join(folder, 'esdi.json'), JSON.stringify({ slots: { 1: { card: 'esdi' } } }));
  return [
    verify('a new TypeScript card', ['typescript'], 5, TYPESCRIPT_LIMIT_S),
    verify('the ESDI card: a ROM, an IRQ and burst DMA', ['esdi.json'], 5, TYPESCRIPT_LIMIT_S),
    verify('a new TypeScript card, --exhaustive', ['typescript', '--exhaustive'], 1),
  ];
}
