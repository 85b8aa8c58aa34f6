import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MCA } from '../scripts/build/paths.ts';

/** A run with a user's model has a second process, so each one adds its own line. */
const REPORT_USAGE = `data:text/javascript,import { appendFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const report = () => appendFileSync(process.env.MCA_BENCH_USAGE, JSON.stringify(process.resourceUsage()) + ',');
  if (isMainThread) process.on('exit', report);`;

interface Cost {
  readonly wallMs: number;
  readonly cpuMs: number;
  readonly peakMb: number;
}

/** Runs the built command, which must print `mustPrint`. */
export function costOf(cwd: string, args: readonly string[], mustPrint: string): Cost {
  return costOfScript(cwd, [MCA, ...args], mustPrint);
}

/** The same for any script of Node's, which is the first argument. */
export function costOfScript(cwd: string, args: readonly string[], mustPrint: string): Cost {
  const usageFile = join(cwd, 'usage.log');
  writeFileSync(usageFile, '');
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_USAGE, ...args], {
    cwd,
    env: { ...process.env, MCA_BENCH_USAGE: usageFile },
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const wallMs = performance.now() - start;
  if (!stdout?.includes(mustPrint)) throw new Error(`${args.join(' ')} printed:\n${stdout}${stderr}`);
  const usages: NodeJS.ResourceUsage[] = JSON.parse(`[${readFileSync(usageFile, 'utf8').slice(0, -1)}]`);
  const total = (key: keyof NodeJS.ResourceUsage): number => usages.reduce((sum, usage) => sum + usage[key], 0);
  return { wallMs, cpuMs: (total('userCPUTime') + total('systemCPUTime')) / 1000, peakMb: total('maxRSS') / 1024 };
}
