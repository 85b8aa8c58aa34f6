// MCA_BENCH_RELEASE names the mca.js of release 0.1.0, which has only Icarus, to compare with.
// MCA_BENCH_DOS names a DOS diskette that boots to A:\>.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { MCA } from '../scripts/build/paths.ts';
import { elapsedMs, type Figure } from './measure.ts';

const { MCA_BENCH_RELEASE: RELEASE, MCA_BENCH_DOS: DOS } = process.env;

export function measure(folder: string): Figure[] {
  const env = { ...process.env, MCA_CACHE_DIR: join(folder, 'cache') };
  const seconds = (program: string, ...args: string[]): number =>
    elapsedMs(() => execFileSync(process.execPath, [program, ...args], { cwd: folder, env, stdio: 'pipe' })) / 1000;
  for (const [program, card] of [[MCA, 'card'], ...(RELEASE ? [[RELEASE, 'released']] : [])]) {
    seconds(program, 'new', card, '--id', '6A10', '--verilog');
  }

  function compared(name: string, command: string, flags: string[], times: number, atMost?: number): Figure[] {
    const value = seconds(MCA, command, 'card', ...flags);
    const own = { name, value, unit: 's', atMost };
    if (!RELEASE) return [own];
    const before = seconds(RELEASE, command, 'released', ...flags);
    const detail = `${before.toFixed(1)} s against ${value.toFixed(1)} s`;
    return [own, { name: `${name}, against release 0.1.0`, value: before / value, unit: 'x', atLeast: times, detail }];
  }

  return [
    { name: 'compile a new Verilog card, and verify it', value: seconds(MCA, 'verify', 'card'), unit: 's', atMost: 5 },
    ...compared('verify it from the cache', 'verify', [], 5, 3),
    DOS
      ? compared('boot DOS with it', 'boot', ['--diskette', DOS, '--expect', 'A:\\>'], 10)
      : compared('boot it from blank CMOS', 'boot', [], 5, 3),
  ].flat();
}
