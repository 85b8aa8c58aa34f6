import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import schema from '../../../schemas/waivers.schema.json' with { type: 'json' };
import { ROOT } from '../../../test/support/mca.ts';
import { type AdapterContext, defineAdapter, type Fault } from '../src/index.ts';
import { type JudgedCheck, judgeCard, parseWaivers, type Waiver } from '../src/report/index.ts';
import { applyWaivers, keyOf } from '../src/report/waivers.ts';
import { adfOf, item } from './cards.ts';

const STORED = readFileSync(join(ROOT, 'test/fixtures/stored/waivers-v1/waivers.json'), 'utf8');
const [PORTS_WAIVER, T20_WAIVER] = await parseWaivers(STORED, 'waivers.json');
const fitsSchema = new Ajv().compile(schema);

const ADF = adfOf(item('Port', { A: 'pos[0]=XXXXXX0Xb io 0300h-030Fh', B: 'pos[0]=XXXXXX1Xb io 0310h-0313h' }));

function judged(build: (card: AdapterContext) => void, waivers: Waiver[]) {
  const create = () => Object.assign(defineAdapter(build).create(ADF), { sweepBudget: 1 });
  return judgeCard(ADF, create, { waivers }).checks.filter(({ faults, waived }) => faults.length > 0 || waived);
}

function checkOf(id: JudgedCheck['id'], faults: Fault[], more = {}): JudgedCheck {
  return { id, status: faults[0].status, message: '', faults, ...more };
}

function t20(measuredNs: number, pin = 'D'): Fault {
  const timing = {
    parameter: 'T20',
    what: '',
    bound: 'max',
    limitNs: 60,
    marginNs: 60 - measuredNs,
    corner: '',
  } as const;
  return { status: 'fail', expected: '60 ns', seen: `${measuredNs} ns`, timing: { ...timing, measuredNs, pin } };
}

describe('a waiver', () => {
  it('of version 1 waives its finding, which stays in the report and is no pass', () => {
    expect(fitsSchema(JSON.parse(STORED))).toBe(true);
    expect(judged((card) => card.ports({ size: 4 }), [PORTS_WAIVER])).toMatchObject([
      {
        id: 'io-decode',
        status: 'not-tested',
        basis: 'waived',
        faults: [],
        waived: [{ status: 'warn', line: 5, reason: 'The other ports are kept for the daughterboard.' }],
      },
    ]);
  });

  it('leaves another finding of its check', () => {
    const build = (card: AdapterContext) => [card.ports({ size: 4 }), card.ports({ base: 0x388, size: 2 })];
    const [check, ...others] = judged(build, [PORTS_WAIVER]);
    expect([check.status, check.waived?.length, others]).toEqual(['fail', 1, []]);
    expect(check.message).toContain('388h-389h');
  });

  it('leaves a finding that was taken for the same cause', () => {
    const build = (card: AdapterContext) => [card.ports({ size: 2, waitNs: 3200 }), card.ports({ waitNs: 3400 })];
    const [chrdy] = judged(build, []);
    expect(chrdy.faults.map(({ seen }) => seen)).toEqual([expect.stringContaining('3200 ns')]);
    const waiver = { ...keyOf(chrdy, chrdy.faults[0]), reason: 'r', place: '' } as Waiver;
    expect(judged(build, [waiver])).toMatchObject([
      { status: 'warn', faults: [{ seen: expect.stringContaining('3400 ns') }], waived: [{ reason: 'r' }] },
    ]);
  });

  it('is reported when its finding is mended, or has changed', () => {
    const unused = { id: 'waivers', status: 'warn', message: expect.stringMatching(/waivers.json:6.*unused/) };
    expect(judged((card) => card.ports({}), [PORTS_WAIVER])).toMatchObject([unused]);
    expect(judged((card) => card.ports({ size: 2 }), [PORTS_WAIVER])).toMatchObject([{ status: 'warn' }, unused]);
  });

  it.for<[Fault, boolean]>([
    [t20(64), true],
    [t20(61), true],
    [t20(64.5), false],
    [t20(64, 'CD CHRDY'), false],
  ])('of timing holds up to its figure, on its pin (%#)', ([fault, isWaived]) => {
    const checks = applyWaivers([checkOf('timing', [fault])], [T20_WAIVER]);
    expect(checks.map(({ status }) => status)).toEqual(isWaived ? ['not-tested'] : ['fail', 'warn']);
  });

  it('waives neither of two findings that it fits, and a line tells them apart', () => {
    const faults = [5, 6].map((line): Fault => ({ status: 'warn', line, expected: 'no warning', seen: 'the same' }));
    const check = checkOf('adf', faults);
    const waiver = { ...keyOf(check, faults[1]), reason: 'r', place: '' } as Waiver;
    expect(applyWaivers([check], [waiver])).toMatchObject([{ faults: [{ line: 5 }], waived: [{ line: 6 }] }]);
    expect(applyWaivers([check], [{ ...waiver, line: undefined }])).toMatchObject([
      { faults },
      { message: expect.stringContaining('fits 2 findings') },
    ]);
  });

  it.for<[JudgedCheck['id'], string, object]>([
    ['adf', 'an error', {}],
    ['model', 'a throw', {}],
    ['io-decode', 'answers at 1h, 2h, 3h, 4h and more', {}],
    ['protocol', 'one of many', { hasMore: true }],
  ])('is refused in %s for %s', ([id, seen, more]) => {
    const check = checkOf(id, [{ status: 'fail', expected: 'e', seen }], more);
    const checks = applyWaivers([check], [{ check: id, expected: 'e', seen, reason: 'r', place: '' }]);
    expect(checks.map(({ status }) => status)).toEqual(['fail', 'warn']);
    expect(keyOf(check, check.faults[0])).toBeUndefined();
  });

  it('cannot turn a run that ended early into a pass', () => {
    const build = (card: AdapterContext) => {
      card.id = 0xffff;
    };
    const [id] = judged(build, []);
    const waiver = {
      check: 'id',
      expected: id.faults[0].expected,
      seen: id.faults[0].seen,
      reason: 'r',
      place: '',
    } as Waiver;
    expect(judged(build, [waiver])).toMatchObject([{ id: 'id', status: 'fail' }]);
  });
});

const WHOLE = { check: 'id', expected: 'e', seen: 's', reason: 'r' };

it.for<[unknown, string]>([
  [[], 'must be an object'],
  [{ waivers: [] }, 'needs "version": 1'],
  [{ version: 1 }, 'needs "waivers"'],
  [{ version: 2, waivers: {} }, 'from a newer mca-kit'],
  [{ version: 1, waivers: [null] }, 'must be an object'],
  [{ version: 1, waivers: [{ check: 'id', reason: 'r' }] }, 'needs "expected" and "seen"'],
  [{ version: 1, waivers: [{ ...WHOLE, reason: ' ' }] }, 'needs a "reason"'],
  [{ version: 1, waivers: [{ ...WHOLE, saw: 's' }] }, 'there is no field "saw"'],
  [{ version: 1, waivers: [{ ...WHOLE, line: '5' }] }, '"line" must be a number'],
  [{ version: 1, waivers: [{ ...WHOLE, pin: 'D' }] }, 'a waiver of timing has only'],
  [{ version: 1, waivers: [{ check: 'timing', parameter: 'T20', reason: 'r' }] }, 'needs "pin" and "measuredNs"'],
])('the reader and the schema both refuse %j', async ([content, message]) => {
  await expect(parseWaivers(JSON.stringify(content), 'w.json')).rejects.toThrow(
    new RegExp(`^w.json:1:\\d+: .*${message}`),
  );
  expect(fitsSchema(content)).toBe(false);
});
