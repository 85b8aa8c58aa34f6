// What the page adds to a verdict: where each fault is marked, and what was not tested.
import type { Fault } from '@mca-kit/adapter-kit';
import type { CardVerdict } from '@mca-kit/adapter-kit/report';
import { expect, it } from 'vitest';
import { placeOfFault } from '../src/verify/fault-place.ts';
import { withUntested } from '../src/verify/untested.ts';
import { createFile, createSource } from '../src/workspace/file.ts';
import { EMPTY_WORKSPACE, type Workspace } from '../src/workspace/workspace.ts';

const workspaceOf = (sources: string[], model?: string[]): Workspace => ({
  ...EMPTY_WORKSPACE,
  files: [createFile('@6A01.adf', ''), ...sources.map((name) => createSource(name, ''))],
  slots: { 1: { file: '@6A01.adf', choices: {}, model } },
});

it.each([
  [{ line: 7, seen: 'card.ts:3: no' }, '@6A01.adf:7'],
  [{ seen: 'my card.ts:3: it threw, as card.ts:9 asked' }, 'my card.ts:3'],
  [{ seen: 'Test in slot 1 hung at card.ts:12: it did not return' }, 'card.ts:12'],
  [{ expected: 'a finding for the waiver at waivers.json:4' }, 'waivers.json:4'],
  [{ seen: 'other.ts:5: it is not open, and card.ts: has no line' }, '@6A01.adf:2'],
  [{ seen: '61 ns on -CD SFDBK' }, '@6A01.adf:2'],
])('marks the fault %j at %s', (words, place) => {
  const fault: Fault = { status: 'fail', expected: '', seen: '', ...words };
  const about = workspaceOf(['card.ts', 'my card.ts', 'waivers.json']);
  const { file, line } = placeOfFault(fault, about, { file: '@6A01.adf', line: 2 });
  expect(`${file}:${line}`).toBe(place);
});

it('lists the designs that were not run, in the tabs and on disk', () => {
  const onDisk = [
    { path: 'rtl/old.v', kind: 'Verilog' },
    { path: 'glue.pld', kind: 'CUPL' },
  ];
  const notRun = (about: Workspace, model?: object) =>
    withUntested({ slots: [1], model } as unknown as CardVerdict, about, onDisk).untested?.files.map(
      ({ path }) => path,
    );
  const script = { kind: 'TypeScript' };
  expect(notRun(workspaceOf(['card.ts', 'verify.ts', 'card.v']))).toEqual([
    'card.ts',
    'card.v',
    'rtl/old.v',
    'glue.pld',
  ]);
  expect(notRun(workspaceOf(['card.ts', 'card.v'], ['card.ts']), script)).toEqual(['card.v', 'rtl/old.v']);
  // That design is for a run on ISA.
  expect(notRun(workspaceOf(['card.ts', 'card.v', 'pins.isa.json'], ['card.ts']), script)).toEqual(['rtl/old.v']);
  expect(notRun(workspaceOf(['card.v'], ['card.v']), { kind: 'Verilog', pinMap: 'pins.json' })).toBeUndefined();
});
