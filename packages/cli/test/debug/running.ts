import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { MCA } from '../../../../test/support/mca.ts';

/** Follows both outputs of a process that goes on beside the test. Each `says` starts behind the last one's match. */
export function started(child: ChildProcess) {
  let [output, seen] = ['', 0];
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  onTestFinished(() => void child.kill());
  return {
    child,
    ended: once(child, 'close').then(([status]) => ({ status, output })),
    async says(pattern: RegExp) {
      await vi.waitFor(() => expect(output.slice(seen)).toMatch(pattern), { timeout: 100_000, interval: 50 });
      const match = pattern.exec(output.slice(seen));
      seen += match.index + match[0].length;
      return match;
    },
  };
}

export const startMca = (cwd: string, ...args: string[]) => started(spawn(process.execPath, [MCA, ...args], { cwd }));
