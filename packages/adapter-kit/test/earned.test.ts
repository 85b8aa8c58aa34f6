// A check that could not have failed is never shown as passed.
import { check, parse } from '@mca-kit/adf-parser';
import { describe, expect, it } from 'vitest';
import { type AdapterContext, defineAdapter, type VerifyScript } from '../src/index.ts';
import { judgeAdfAlone, judgeCard } from '../src/report/index.ts';
import { adfOf, item } from './cards.ts';

const ADF =
  item('Port', { A: 'pos[0]=XXXXXX0Xb io 0300h-0303h', B: 'pos[0]=XXXXXX1Xb io 0310h-0313h' }) +
  item('Lines', { Low: 'pos[0]=XXXXX0XXb int 5 arb 1', High: 'pos[0]=XXXXX1XXb int 7 arb 3' }) +
  item('Window', { Only: 'pos[0]=XXXX0XXXb mem 0D0000h-0D0FFFh' });

const SCRIPT: VerifyScript = {
  interrupt: { provoke: (bench) => bench.setPin('irq', 1), clear: (bench) => bench.setPin('irq', 0) },
  arbitration: { provoke: (bench) => bench.setPin('dreq', 1), clear: (bench) => bench.setPin('dreq', 0) },
};

/** The status of each check, or its basis where it has one. */
function outcomes(body: string, build: (card: AdapterContext) => void, script?: VerifyScript) {
  const adf = adfOf(body);
  const create = () => Object.assign(defineAdapter(build).create(adf), { sweepBudget: 1 });
  return Object.fromEntries(
    judgeCard(adf, create, { script }).checks.map((each) => [each.id, each.basis ?? each.status]),
  );
}

function withParts(optionsOf: (card: AdapterContext) => Record<string, object>) {
  return (card: AdapterContext) => {
    const options = { ports: {}, memory: {}, interrupt: {}, dma: {}, ...optionsOf(card) };
    const [irq, dma] = [card.interrupt(options.interrupt), card.dma(options.dma)];
    card.ports(options.ports);
    card.memory(options.memory);
    card.pin('irq', (level) => (level ? irq.raise() : irq.clear()));
    card.pin('dreq', (level) => (level ? dma.request() : dma.release()));
  };
}

const FOLLOWING = withParts(() => ({}));
const DECODING = withParts((card) => {
  card.id = 0x6a01;
  return {
    ports: { base: () => (card.pos[0] & 2 ? 0x310 : 0x300), size: 4 },
    memory: { base: 0xd0000, size: 0x1000 },
    interrupt: { level: () => (card.pos[0] & 4 ? 7 : 5) },
    dma: { level: () => (card.pos[0] & 4 ? 3 : 1) },
  };
});

describe.for([
  ['io-decode', '0310h-0313h', '0320h-0323h'],
  ['memory-decode', '0D0000h-0D0FFFh', '0D8000h-0D8FFFh'],
  ['irq-level', 'int 7', 'int 10'],
  ['arb-level', 'arb 3', 'arb 6'],
])('%s', ([id, right, wrong]) => {
  const falseAdf = ADF.replace(right, wrong);

  it('is no pass for a model that a false ADF cannot fail', () => {
    expect([ADF, falseAdf].map((body) => outcomes(body, FOLLOWING, SCRIPT)[id])).toEqual([
      'follows-adf',
      'follows-adf',
    ]);
  });

  it('is a pass for a model that a false ADF does fail', () => {
    expect([ADF, falseAdf].map((body) => outcomes(body, DECODING, SCRIPT)[id])).toEqual(['pass', 'fail']);
  });
});

it('passes nothing of an empty card', () => {
  expect(Object.values(outcomes('', () => {}, { interrupt: [], arbitration: [] }))).not.toContain('pass');
});

it('passes nothing that needs a script when there is none', () => {
  const passed = Object.entries(outcomes(ADF, DECODING)).flatMap(([id, outcome]) => (outcome === 'pass' ? id : []));
  expect(passed).toEqual(['id', 'io-decode', 'memory-decode']);
});

it('sees that card.choice has the ADF decode the bits, and that one part of two follows the ADF', () => {
  const build = (card: AdapterContext) => {
    card.ports({ base: () => (card.choice('Port') === 'B' ? 0x310 : 0x300), size: 4 });
    card.memory({ base: 0xd0000, size: 0x800 });
    card.memory({});
  };
  expect(outcomes(ADF, build)).toMatchObject({ 'io-decode': 'follows-adf', 'memory-decode': 'follows-adf' });
});

it("does not take an ID that is read and put back for the model's own", () => {
  const build = (card: AdapterContext) => {
    const { id } = card;
    card.id = 0;
    card.id = id;
  };
  expect(outcomes('', build).id).toBe('follows-adf');
});

it('still fails a part that follows the ADF, and passes a wait that the model asks for', () => {
  const build = withParts(() => ({ ports: { size: 8, waitNs: 500 } }));
  expect(outcomes(ADF, build)).toMatchObject({ 'io-decode': 'fail', chrdy: 'pass' });
});

it('carries every warning of the ADF, even those in the same words', () => {
  const choices = item('Port', { A: 'pos[0]=XXXXXX0Xb io 768-0303h', B: 'pos[0]=XXXXXX1Xb io 768-0303h' });
  const diagnostics = check(parse(`AdapterId 6A01h\nAdapterName "A"\nNumBytes 1\n${choices}`));
  const [adf] = judgeAdfAlone('no model', { diagnostics }).checks;
  expect(adf.status).toBe('warn');
  expect(adf.faults.filter(({ seen }) => seen.endsWith('[mixed-radix-range]')).map(({ line }) => line)).toEqual([5, 6]);
});
