// Small Verilog cards, each with one fault of timing, or none.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@mca-kit/adf-parser';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { verifyCard } from '../src/index.ts';
import { loadAdapter } from '../src/node/index.ts';

const CASE = join(import.meta.dirname, '../../../test/fixtures/cases/timing');
const ADF = parse(readFileSync(join(CASE, '@6A10.adf'), 'latin1')).model;
const MAP = JSON.parse(readFileSync(join(CASE, 'pins.json'), 'utf8'));

/** It has no script, so that every fault must be found from the pins alone. */
async function verify(map: object, design?: string) {
  const folder = scratch({ 'pins.json': JSON.stringify({ ...MAP, ...map }) });
  if (design) writeFileSync(join(folder, 'card.v'), design);
  else cpSync(join(CASE, 'card.v'), join(folder, 'card.v'));
  const adapter = await loadAdapter([join(folder, 'card.v')], join(folder, 'pins.json'));
  const report = verifyCard(ADF, () => adapter.create(ADF));
  const faults = report.checks.flatMap(({ id, faults }) =>
    faults.map(({ timing }) => (timing ? `${id} ${timing.parameter} ${timing.measuredNs} ${timing.pin}` : id)),
  );
  return { faults, fit: report.families.filter(({ verdict }) => verdict === 'fit').map(({ family }) => family) };
}

it.for([
  ['SOUND', []],
  // It also takes -S0 alone for a write.
  ['EARLY_DATA', ['corners T17 20 D', 'status-decode']],
  ['LONG_CMD', [expect.stringMatching(/^corners T16 11[01] -CMD$/)]],
  ['T20', ['timing T20 120 D']],
  ['T20_CONTROL', ['timing T20 120 D']],
  ['T22', ['timing T22 110 D']],
  ['T27', ['timing T27 44 CD CHRDY']],
  // The status ends 30 ns after -CMD at the earliest, CD CHRDY returns 100 ns later, and the data comes at 245.
  ['T29S', ['timing T29S 115 D']],
  ['FB_STATUS', [expect.stringMatching(/^timing T14 .* -CD SFDBK$/)]],
  ['LATCHED_FB', [expect.stringMatching(/^timing T14 .* -CD SFDBK$/)]],
  ['HALF_STATUS', ['status-decode']],
  ['DS32_ONLY', ['byte-lanes']],
  ['T65', []],
] as const)('judges the card with %s', async ([name, expected], context) => {
  needsProgram(context, 'iverilog');
  expect((await verify({ defines: { [name]: 1 } })).faults).toEqual(expected);
});

describe('a card with a chip behind it', () => {
  const design = readFileSync(join(CASE, 'card.v'), 'utf8')
    .replace('ds32_n);', 'ds32_n, output wr_n, output [1:0] chip_a, raw_a, output [7:0] chip_d);')
    .replace(
      'endmodule',
      'assign {wr_n, chip_a, raw_a, chip_d} = {!(sel && wr && !cmd_n), o[1:0], a[1:0], d};\nendmodule',
    );
  const needing = (need: object) => ({ needs: { chip: { when: ['!wr_n'], ...need } } });
  const ALL = ['200ns', '250ns', 'matched-memory'];

  it.for([
    [90, [], ALL],
    [91, ['chip-timing chip: pulse 90 wr_n'], ALL.slice(1)],
    [200, ['chip-timing chip: pulse 90 wr_n'], []],
  ] as const)('that gets -CMD and needs a strobe of %i ns', async ([pulseNs, faults, fit]) => {
    expect(await verify(needing({ pulseNs }), design)).toEqual({ faults, fit });
  });

  it('is fit for all with a strobe of 190 ns, once it extends its cycles', async () => {
    const extending = design.replace('assign rdy = 1;', 'assign rdy = !(hit && st && cmd_n);');
    expect(await verify(needing({ pulseNs: 190 }), extending)).toEqual({ faults: [], fit: ALL });
  });

  it.for([
    [{ data: { port: 'chip_d', setupNs: 90, holdNs: 30 }, recoveryNs: 80 }, []],
    [{ data: { port: 'chip_d', setupNs: 91, holdNs: 31 } }, ['data setup 90.5 chip_d', 'data hold 30.5 chip_d']],
    [{ address: { port: 'chip_a', setupNs: 10 } }, ['address setup 0 chip_a']],
    [{ address: { port: 'raw_a', holdNs: 0 } }, [expect.stringMatching(/^address hold -/)]],
  ] as const)('that needs %j', async ([need, expected]) => {
    const { faults } = await verify(needing(need), design);
    expect(faults.map((fault) => fault.replace('chip-timing chip: ', '')).sort()).toEqual([...expected].sort());
  });
});

it("adds the pin map's delay to every path", async () => {
  expect((await verify({ delayNs: 40 })).faults).toEqual([]);
  expect((await verify({ delayNs: 41 })).faults).toEqual(['timing T22 41 D']);
});

it.for([
  ['fb_n', { signal: '-CD SFDBK', invert: true }],
  ['rdy', { signal: 'CD CHRDY', invert: true }],
  ['rst', { signal: 'CHRESET', invert: true }],
  ['setup_n', { signal: '-CD SETUP', invert: true }],
  ['m_io', { signal: 'M/-IO', invert: true }],
] as const)('says that %s has the wrong polarity, and nothing else', async ([port, entry]) => {
  expect((await verify({ pins: { ...MAP.pins, [port]: entry } })).faults).toEqual(['polarity']);
});
