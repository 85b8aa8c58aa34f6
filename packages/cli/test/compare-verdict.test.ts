import { expect, it } from 'vitest';
import type { Ending } from '../src/boot/run.ts';
import { type CompareReport, hasPassed } from '../src/compare/report.ts';

it.for<[Ending, Ending, boolean]>([
  ['halted', 'timeLimit', false],
  ['timeLimit', 'script', false],
  ['timeLimit', 'timeLimit', true],
  ['halted', 'script', true],
])('runs that end by %s and by %s, with the same output, pass: %s', ([first, second, passes]) => {
  const run = (ending: Ending) => ({
    machine: '',
    ok: true,
    ending,
    seconds: 1,
    cards: [],
    outcome: [],
    findings: [],
    screen: '',
  });
  const same = { traffic: [], text: [], picturesDiffer: false, hazards: [], isStrict: false };
  const report: CompareReport = { runs: [run(first), run(second)], ...same };
  expect(hasPassed(report)).toBe(passes);
});
