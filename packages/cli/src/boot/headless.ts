import { setImmediate as letSignalsIn } from 'node:timers/promises';
import { printable } from '../terminal.ts';
import type { Run } from './run.ts';

export const STRETCH_SECONDS = 0.25;

const FIRST_PROGRESS_MS = 3000;
const PROGRESS_EVERY_MS = 5000;

/** Runs as fast as the host allows. A long run says on stderr how far it is. */
export async function runHeadless(run: Run): Promise<void> {
  let nextProgressMs = performance.now() + FIRST_PROGRESS_MS;
  while (run.ending === undefined && run.advance(STRETCH_SECONDS)) {
    await letSignalsIn();
    if (performance.now() < nextProgressMs) continue;
    nextProgressMs = performance.now() + PROGRESS_EVERY_MS;
    process.stderr.write(`${describeProgress(run)}\n`);
  }
}

function describeProgress({ system, script }: Run): string {
  const time = `${system.machine.seconds.toFixed(1)} simulated seconds`;
  const step = script?.stepsLeft[0];
  return step && 'expect' in step ? `${time}, waiting for "${printable(step.expect)}"...` : `${time}...`;
}
