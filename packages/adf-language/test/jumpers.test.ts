import { MACHINES } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { type AdfDocument, ConfiguredSystem, diagnose, hover, unfiledProblems, verdicts } from '../src/index.ts';
import { card, textIn } from './support.ts';

const item = (...claims: string[]) =>
  `NamedItem Prompt "P"\n${claims.map((claim, n) => `Choice "${n}" pos[1]=XXXXXX${n >> 1}${n & 1}b ${claim}\n`).join('')}Help "H"\n`;

function on386xt(slots: Record<number, AdfDocument>, choices: Record<number, Record<string, string>> = {}) {
  const cards = Object.entries(slots).map(([slot, document]) => {
    return { slot: Number(slot), id: document.model.id, file: document.uri, document, choices: choices[Number(slot)] };
  });
  return new ConfiguredSystem({ machine: MACHINES['8580-071'], isaMachine: 'ami-386xt', cards });
}

const labels = (document: AdfDocument, system: ConfiguredSystem) =>
  verdicts(document, system).map(({ label }) => label);
const marks = (document: AdfDocument, system: ConfiguredSystem) =>
  diagnose(document, system)
    .filter(({ code }) => /jumper|isa|stale|board/.test(code))
    .map(({ code, severity, range }) => `${code} ${severity} ${textIn(document, range)}`);

describe('on an ISA board', () => {
  it('passes over a port that is the same in ten bits, and marks both files if it is set by hand', () => {
    const [a, b] = [
      card('a', '6A01', item('io 0300h-0307h')),
      card('b', '6A02', item('io 1300h-1307h', 'io 0310h-0317h')),
    ];
    const free = on386xt({ 1: a, 2: b });
    expect([labels(b, free), marks(b, free)]).toEqual([['✕ slot 1 has I/O 300h-307h', '✓ chosen'], []]);
    expect(hover(b, { line: 4, character: 33 }, { system: free })?.contents.value).toContain('**holds** I/O 300h-307h');
    const pinned = on386xt({ 1: a, 2: b }, { 2: { P: '0' } });
    expect([a, b].map((each) => marks(each, pinned))).toEqual([
      ['jumper-clash 1 0300h-0307h'],
      ['jumper-clash 1 1300h-1307h'],
    ]);
    expect(labels(b, pinned)).toEqual(['✓ set by hand, but slot 1 has I/O 300h-307h']);
  });

  it('lets no two cards share an IRQ, nor a card have that of the diskette', () => {
    const [a, b, c] = ['int 5', 'int 5', 'int 6'].map((claim, n) => card(`c${n}`, `6A0${n}`, item(claim)));
    const system = on386xt({ 1: a, 2: b, 3: c });
    expect([a, b, c].flatMap((each) => marks(each, system))).toEqual(
      ['5', '5', '6'].map((irq) => `jumper-clash 1 ${irq}`),
    );
  });

  it('finds room for the ports, though the IRQs clash', () => {
    const a = card('a', '6A01', item('io 0300h-0307h', 'io 0310h-0317h'));
    const b = card('b', '6A02', item('io 0300h-0301h', 'io 0304h-0305h'));
    const c = card('c', '6A03', item('int 6', 'int 6'));
    const system = on386xt({ 1: a, 2: b, 3: c });
    expect([a, b, c].map((each) => marks(each, system))).toEqual([[], [], ['jumper-clash 1 6']]);
  });

  it('names a choice that the slot cannot have, as an error only if it must be set', () => {
    const a = card('a', '6A01', item('int 10', 'int 5'));
    expect(marks(a, on386xt({ 1: a }))).toEqual([]);
    expect(marks(a, on386xt({ 5: a }))).toEqual(['not-on-isa 3 10']);
    expect(labels(a, on386xt({ 5: a }))).toEqual(['✕ this slot has no IRQ 10', '✓ chosen']);
    const pinned = on386xt({ 5: a }, { 5: { P: '0' } });
    expect(marks(a, pinned)).toEqual(['not-on-isa 1 10']);
    expect(diagnose(a, pinned).find(({ code }) => code === 'not-on-isa')?.message).toContain(
      '"P" = "0" (a:5) needs IRQ 10',
    );
  });

  it('says where only the model can tell, and ignores a setting that the text has lost', () => {
    const a = card('a', '6A01', item('arb 1', 'arb 5'));
    const system = on386xt({ 1: a }, { 1: { P: 'gone' } });
    expect([labels(a, system), marks(a, system)]).toEqual([
      ['✓ chosen, unless its DMA moves words'],
      ['stale-setting 2 6A01h'],
    ]);
  });

  it('has a place for each stock card, or says that it has none', () => {
    const a = card('a', '6A01', '');
    expect(Object.fromEntries(on386xt({ 4: a }).isa!.stockSlots)).toEqual({ 3: 'multi-I/O card', 5: 'VGA card' });
    expect(unfiledProblems(on386xt({ 1: a, 2: a, 3: a, 5: a })).map(({ message }) => message)).toEqual([
      'The cards leave no slot for the stock VGA card.',
    ]);
    expect(marks(a, on386xt({ 6: a }))).toEqual(['not-on-isa 1 6A01h']);
  });
});
