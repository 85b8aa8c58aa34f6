import { describe, expect, it } from 'vitest';
import type { Fault, Margin } from '../src/index.ts';
import { type CardVerdict, type JudgedCheck, jsonReport, plainText, textReport } from '../src/report/index.ts';
import { judgeFamilies } from '../src/report/margins.ts';
import { drawPlot } from '../src/report/plot.ts';
import { applyWaivers } from '../src/report/waivers.ts';
import { fitOf } from '../src/verify/families.ts';

function signal(name: string, levels: Record<number, string>) {
  const changes = Object.entries(levels).map(([ns, level]) => ({ ns: Number(ns), level }));
  return { name, bits: changes[0].level.length, changes };
}

// 10 ns to a column, where 30 columns are left for the traces.
const PLOT = {
  fromNs: 1000,
  toNs: 1300,
  signals: [
    signal('-CMD', { 1000: '1', 1050: '0', 1200: '1' }),
    signal('D', {
      1000: 'zzzzzzzzzzzzzzzz',
      1060: 'zzzzzzzzxxxxxxxx',
      1120: 'zzzzzzzz01011010',
      1220: 'zzzzzzzzzzzzzzzz',
    }),
    signal('-TC', { 1000: '1', 1101: '0', 1103: '1' }),
  ],
  marks: [
    { ns: 1050, label: '-CMD' },
    { ns: 1120, label: 'data' },
  ],
};

const T20: Margin = {
  ...{ parameter: 'T20', what: '-CMD to read data, in a cycle that the card does not extend', bound: 'max' },
  ...{ limitNs: 60, measuredNs: 70, marginNs: -10, corner: 'the shortest cycle, with the latest status', pin: 'D' },
};
const FAULT: Fault = { status: 'fail', expected: 'e', seen: 's', timing: T20, plot: PLOT, families: ['200ns'] };
const TIMING = { id: 'timing', status: 'fail', message: '', faults: [FAULT] } as const;

function cardWith(checks: readonly JudgedCheck[]): CardVerdict {
  return {
    ...{ slots: [1], id: '6A10', name: 'A', adf: '@6A10.adf', checks, sweeps: [], corners: [T20.corner] },
    model: { kind: 'Verilog', files: ['card.v'], pinMap: 'pins.json' },
    margins: [T20],
    families: judgeFamilies(fitOf([TIMING]), checks),
  };
}

const linesOf = (card: CardVerdict, width?: number) => textReport([card], { width }).map(plainText);

it('draws each edge and mark in the column of its time, and keeps a glitch', () => {
  expect(drawPlot(PLOT, 36)).toEqual([
    '-CMD  ‾‾‾‾‾\\______________/‾‾‾‾‾‾‾‾‾',
    'D     ------|xxh==|5Ah======|-------',
    '-TC   ‾‾‾‾‾‾‾‾‾‾|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾',
    '           |      ^ 70 ns: data',
    '           ^ 0 ns: -CMD',
  ]);
});

describe.for([60, 80, 120])('on a terminal of %i columns', (width) => {
  const lines = linesOf(cardWith([TIMING]), width);

  it('no line is too long', () => {
    expect(lines.filter((line) => line.length > width)).toEqual([]);
  });

  it('a fault has its parameter, limit, measurement, pin, corner and waveform', () => {
    expect(lines.join(' ').replace(/ +/g, ' ')).toMatch(
      /T20: -CMD to read data.* limit at most 60 ns, and missed by 10 ns.* measured 70 ns pin D corner the shortest cycle.* -CMD ‾+\\_+\//,
    );
  });

  it('the margins keep their figures', () => {
    expect(lines).toContainEqual(expect.stringMatching(/^ +T20 .* max 60 +70 +-10/));
  });
});

it('says for which family a fault makes the card unfit, and keeps the cause in sight once it is waived', () => {
  const fit = (card: CardVerdict) => linesOf(card).join('\n').replace(/ +/g, ' ');
  expect(fit(cardWith([TIMING]))).toMatch(/ UNFIT 200 ns cycles.*\n - T20.*\n fit 250 ns.*\n fit matched memory/);
  const waiver = { check: 'timing', parameter: 'T20', pin: 'D', measuredNs: 70, reason: 'A faster buffer', place: '' };
  const waived = cardWith(applyWaivers([TIMING], [waiver]));
  expect(fit(waived)).toMatch(/reason A faster buffer\n[\s\S]* fit 200 ns cycles.*\n - waived: T20/);
  expect(jsonReport([waived], true)).toMatchObject({
    ok: true,
    checks: [{ status: 'not-tested', waived: [{ timing: T20, plot: expect.arrayContaining([expect.any(String)]) }] }],
    cards: [{ margins: [T20], families: [{ verdict: 'fit', waived: [expect.stringContaining('T20')] }, {}, {}] }],
  });
});

it('does not call a card plainly fit while a check lacks its script', () => {
  const untested: JudgedCheck = { id: 'burst', status: 'not-tested', message: 'not tested: no script', faults: [] };
  expect(linesOf(cardWith([untested])).filter((line) => line.endsWith('as far as it was tested'))).toHaveLength(3);
});
