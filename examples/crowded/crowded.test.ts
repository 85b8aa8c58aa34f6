import { expect, it } from 'vitest';
import { mca } from '../../test/support/mca.ts';

function config(...flags: string[]) {
  const { status, stdout } = mca(['config', 'system.json', '--format', 'json', ...flags], { cwd: import.meta.dirname });
  return { status, ...JSON.parse(stdout) };
}

it("defeats IBM's program", () => {
  const { status, slots, solutionExists } = config();
  expect(slots.map(({ enabled }: { enabled: boolean }) => enabled)).toEqual([true, true, false, false, true, true]);
  expect({ status, solutionExists }).toEqual({ status: 1, solutionExists: true });
});

it("loses the sixth card too under the manual's first fit", () => {
  const { slots } = config('--setup', '1987');
  expect(slots.map(({ enabled }: { enabled: boolean }) => enabled)).toEqual([true, true, false, false, true, false]);
});

it('is solved by two changes', () => {
  const { status, ok, solver } = config('--solve');
  expect({ status, ok }).toEqual({ status: 0, ok: true });
  expect(solver.changes).toEqual([
    { slot: 0, prompt: 'Serial Port', from: 'SERIAL_1', to: 'SERIAL_2' },
    { slot: 2, prompt: 'Arbitration Level', from: 'Level 1', to: 'Level 3' },
  ]);
});
