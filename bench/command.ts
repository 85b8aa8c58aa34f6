import { spawnSync } from 'node:child_process';
import { MCA } from '../scripts/build/paths.ts';

const REPORT_USAGE = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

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
  const start = performance.now();
  const { output } = spawnSync(process.execPath, ['--import', REPORT_USAGE, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const wallMs = performance.now() - start;
  const [, stdout, stderr, usageText] = output;
  if (!stdout?.includes(mustPrint)) throw new Error(`${args.join(' ')} printed:\n${stdout}${stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(usageText ?? '');
  return { wallMs, cpuMs: (usage.userCPUTime + usage.systemCPUTime) / 1000, peakMb: usage.maxRSS / 1024 };
}
