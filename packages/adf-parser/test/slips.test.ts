import { describe, expect, it } from 'vitest';
import { checkWithNotes, parse } from '../src/index.ts';
import { HEADER, item } from './support.ts';

const ABOUT_THE_CARD = ['claims-nothing', 'required-field', 'id-range'];

/** Each finding as `row severity rule`, where the first choice of the first item is row 1. */
function found(body: string) {
  return checkWithNotes(parse(HEADER + body), { ignore: ABOUT_THE_CARD }).map(
    ({ source, severity, rule }) => `${source.line - 4} ${severity} ${rule}`,
  );
}

/** An item whose rows are `name|resources` or `name|resources|bits`; without bits they are counted. */
function rows(...choices: string[]) {
  return item(
    'Option',
    ...choices.map((choice, row) => {
      const [name, resources, bits = `XXXX${row.toString(2).padStart(4, '0')}`] = choice.split('|');
      return `"${name}" pos[1]=${bits}b ${resources}`;
    }),
  );
}

describe('a slip costs one warning, on its own row', () => {
  it.each([
    ['misleading-name', 2, 'Segment C800|mem 0C8000h-0C9FFFh', 'Segment CA00|mem 0C8000h-0C9FFFh'],
    ['misleading-name', 1, 'CA000 to CBFFF|mem 0CA000h-0CDFFFh'],
    ['misleading-name', 1, '3540h-3547h|io 3541h-3547h'],
    ['misleading-name', 1, 'Level_D|arb 12'],
    ['misleading-name', 2, 'Adresse 300|io 300h-30Fh', 'Adresse 318|io 310h-31Fh'],
    ['misleading-name', 2, '16 KB at C800|mem 0C8000h-0CBFFFh', '8 KB at D000|mem 0D0000h-0D3FFFh'],
    ['misleading-name', 3, 'Niveau 5|arb 5', 'Niveau 6|arb 6', 'Niveau 7|arb 3'],
    ['misleading-name', 2, 'SERIAL_1|io 3F8h-3FFh int 4', 'SERIAL_2|io 2E8h-2EFh int 3'],
    ['misleading-name', 2, 'SERIAL_1|io 3F8h-3FFh int 4', 'SERIAL_2|io 2F8h-2FFh int 4'],
    ['misleading-name', 3, 'COM1|io 3F8h-3FFh int 4', 'COM2|io 2F8h-2FFh int 3', 'COM3|io 3220h-3227h int 5'],
    ['misleading-name', 2, 'LPT1|io 3BCh-3BFh', 'LPT2|io 380h-383h', 'LPT3|io 278h-27Bh'],
    ['missing-resource', 2, 'PARALLEL_1|io 3BCh-3BFh 1278h-127Fh', 'PARALLEL_2|', 'PARALLEL_3|io 278h-27Fh'],
    ['missing-resource', 2, 'IRQ 5 (spare)|int 5', 'IRQ 12 (mouse)|', 'IRQ 14 (disk)|int 14'],
    ['repeated-name', 2, 'Port 1|io 300h-307h', 'Port 1|io 310h-317h'],
    ['missing-resource', 2, 'Port 1|io 300h-307h int 5', 'Port 2|io 310h-317h'],
    ['missing-resource', 1, 'Primary|', 'Alternate|io 0A24h-0A27h'],
    ['missing-resource', 3, 'Link 1|int 3 4', 'Link 2|int 5 7', 'Link 3|int 10'],
    ['repeated-resource', 3, 'Port 1|io 300h-307h', 'Port 2|io 310h-317h', 'Port 3|io 310h-317h'],
    ['odd-size', 1, 'Port 1|io 300h-308h', 'Port 2|io 310h-317h'],
    ['odd-size', 2, 'Link 1|io 380h-38Ch', 'Link 2|io 3A0h-3ADh'],
    ['odd-size', 2, 'ROM 1|mem 0C0000h-0C1FFFh', 'ROM 2|mem 0C8000h-0CBFFFh', 'ROM 3|mem 0D0000h-0D1FFFh'],
    ['ragged-range', 1, 'On|io 200h-208h', 'Off|'],
    ['ragged-range', 1, 'On|mem 0C8000h-0CA000h', 'Off|'],
    [
      'out-of-step',
      2,
      'P1|io 300h-307h',
      'P2|io 310h-317h|XXXX1001',
      'P3|io 320h-327h',
      'P4|io 330h-337h',
      'P5|io 340h-347h',
    ],
    ['out-of-step', 3, 'P1|io 300h-307h', 'P2|io 310h-317h', 'P3|io 230h-237h', 'P4|io 330h-337h', 'P5|io 340h-347h'],
    ['uneven-bits', 1, 'One||XXXXX00X', 'Two||XXXXXX01', 'Three||XXXXXX10'],
    ['uneven-bits', 3, 'One||XXXXXX00', 'Two||XXXXXX01', 'Three||X1XXXX10'],
  ])('%s on row %d: %s, %s', (rule, row, ...choices) => {
    expect(found(rows(...choices))).toEqual([`${row} warning ${rule}`]);
  });

  it('unless every name is a row off', () => {
    expect(found(rows('300h|io 310h-317h', '310h|io 320h-327h'))).toEqual(
      [1, 2].map((row) => `${row} warning misleading-name`),
    );
  });

  it('also where a pattern has slid into card enable', () => {
    const choices = ['"One" pos[0]=XXXXX00Xb', '"Two" pos[0]=XXXXX01Xb', '"Three" pos[0]=XXXXX10Xb'];
    expect(found(item('Mode', ...choices, '"Four" pos[0]=XXXXXX11b'))).toContain('4 warning uneven-bits');
  });

  it('blames the item in which one choice strays, though it comes first', () => {
    const strays = rows('One||XXXXXX00', 'Two||XXX0XX01', 'Three||XXXXXX10');
    expect(found(strays + item('Speed', '"Fast" pos[1]=XXX1XXXXb', '"Slow" pos[1]=XXX0XXXXb'))).toEqual([
      '2 note uneven-bits',
      '2 warning bit-in-two-items',
    ]);
  });
});

it.each([
  [
    'sizes that the names give',
    '8 KB|mem 0C8000h-0C9FFFh',
    '16 KB|mem 0D0000h-0D3FFFh',
    '16 KB high|mem 0D8000h-0DBFFFh',
  ],
  ['the first parallel port', 'PARALLEL_1|io 3BCh-3BFh', 'PARALLEL_2|io 378h-37Fh', 'PARALLEL_3|io 278h-27Fh'],
  [
    'a window that the ROM area cuts short',
    'W 1|mem 0D0000h-0D3FFFh',
    'W 2|mem 0D4000h-0D7FFFh',
    'W 3|mem 0DE000h-0DFFFFh',
  ],
  ['a table of interrupts', 'IRQ 3|int 3', 'IRQ 4|int 4', 'IRQ 5|int 5', 'IRQ 6|int 6', 'IRQ 7|int 7', 'IRQ 9|int 9'],
  ['a table of addresses', ...[30, 31, 32, 33, 35].map((base) => `${base}0h|io ${base}0h-${base}7h`)],
  [
    'one interrupt for many ports',
    'Port 1|io 300h-307h int 4',
    'Port 2|io 310h-317h int 3',
    'Port 3|io 320h-327h int 3',
  ],
  [
    'one address with two interrupts',
    '300h IRQ 3|io 300h-307h int 3',
    '300h IRQ 5|io 300h-307h int 5',
    '310h IRQ 3|io 310h-317h int 3',
  ],
  ['choices that are off', 'Level 1|arb 1', 'Level 3|arb 3', 'Level 15|', 'Aus|', 'DMA_Disabled|'],
  ["the processor's level, in any language", 'Ebene 1|arb 1', 'Ebene 3|arb 3', 'Ebene 15|'],
  ['transfers without DMA', 'Level 1|arb 1', 'Level 3|arb 3', 'PIO|'],
  ['a port without an interrupt', 'IRQ 5|int 5', 'IRQ 7|int 7', 'Polled|'],
  ['three registers of each parallel port', 'LPT1|io 3BCh-3BEh', 'LPT2|io 378h-37Ah', 'LPT3|io 278h-27Ah'],
  ["the AT's parallel ports", 'LPT1|io 378h-37Bh int 7', 'LPT2|io 278h-27Bh int 5', 'LPT3|io 3BCh-3BFh int 7'],
  [
    "the AT's serial ports",
    'SERIAL_1|io 3F8h-3FFh int 4',
    'SERIAL_2|io 2F8h-2FFh int 3',
    'SERIAL_3|io 3E8h-3EFh int 4',
    'SERIAL_4|io 2E8h-2EFh int 3',
  ],
  ['bases below the first port', '200h|io 208h-20Bh', '220h|io 228h-22Bh'],
  ['a bound that is no size', 'Above 1M (E00000)|mem 0E00000h-0EFFFFFh', 'Above 16M (2000000)|mem 2000000h-20FFFFFh'],
  [
    "a maker's own interrupts for the serial ports",
    ...['3F8', '2F8', '3220', '3228', '4220', '4228'].map((base, at) => {
      const end = (Number.parseInt(base, 16) + 7).toString(16);
      return `SERIAL_${at + 1}|io ${base}h-${end}h int ${4 - (at % 2)}`;
    }),
  ],
  ['an end that is the next address', 'C8000-CC000|mem 0C8000h-0CBFFFh', 'CC000-D0000|mem 0CC000h-0CFFFFh'],
  ['segments and offsets', 'C800:0000|mem 0C8000h-0CBFFFh', 'D000-D3FF|mem 0D0000h-0D3FFFh'],
  [
    'two kinds of port',
    'SDLC 1|io 380h-38Ch int 3 4',
    'SDLC 2|io 3A0h-3ACh int 3 4',
    'SERIAL 1|io 3F8h-3FFh int 4',
    'SERIAL 2|io 2F8h-2FFh int 3',
  ],
])('finds nothing in %s', (_, ...choices) => {
  expect(found(rows(...choices))).toEqual([]);
});

describe('what changes nothing, or is in doubt, is a note', () => {
  it.each([
    ['missing-resource', rows('IRQ 5|int 5', 'IRQ 7|int 7', 'By the driver|')],
    ['odd-size', rows('Primary|io 1F0h-1F7h 306h-306h', 'Secondary|io 170h-177h 376h-377h')],
    ['repeated-resource', rows('Fast|arb 5', 'Slow|arb 5')],
    ['byte-set-twice', 'FixedResources pos[1]=XXXXXXX1b pos[1]=XXXXXX11b'],
    ['channel-check-bits', 'FixedResources pos[3]=10XXXXXXb'],
    ['bit-in-two-items', rows('On||1XXXXXX1', 'Off||1XXXXXX0') + rows('Fast||1XXXXX1X', 'Slow||1XXXXX0X')],
  ])('%s', (rule, body) => {
    expect(found(body)).toEqual([expect.stringContaining(`note ${rule}`)]);
  });

  it.each([
    ['LPT1|io 3BCh-3BEh', 'LPT2|io 378h-37Fh', 'LPT3|io 278h-27Fh'],
    ['Model 2|mem 0CE000h-0CEFFFh', ...[3, 4, 5].map((model) => `Model ${model}|mem 0CE000h-0CFFFFh`)],
  ])('the size of %s', (...choices) => {
    const findings = found(rows(...choices));
    expect(findings).toContain('1 note odd-size');
    expect(findings.join()).not.toContain('warning');
  });

  it('and does not stand for a harmful value beside it', () => {
    expect(found(item('Mode', '"One" pos[3]=1XXXXXX0b', '"Two" pos[3]=0XXXXXX1b'))).toEqual([
      '1 note channel-check-bits',
      '2 warning channel-check-bits',
    ]);
  });
});

describe("the manual's advice", () => {
  const notes = (rule: string, text: string) => checkWithNotes(parse(text), { select: [rule] }).length;
  const levels = rows('Level 5|arb 5', 'Level 6|arb 6');

  // Figure 2-86, for a card with an arbitration level and for one without.
  it.each([
    ['0A10h', 0, 1],
    ['1A10h', 1, 1],
    ['5A10h', 0, 1],
    ['6A10h', 1, 0],
    ['7A10h', 0, 0],
    ['8A10h', 0, 0],
    ['9A10h', 1, 1],
  ])('on the ID %s', (id, ...counts) => {
    expect([levels, ''].map((body) => notes('id-range', HEADER.replace('6A10h', id) + body))).toEqual(counts);
  });

  it('on fairness, for a card that bursts', () => {
    const burst = item('Burst length', '"8" pos[2]=XXXXXXX0b', '"16" pos[2]=XXXXXXX1b');
    const fairness = (...names: string[]) =>
      item('Fairness', ...names.map((name, n) => `"${name}" pos[0]=XXXXXX${n}Xb`));
    const bodies = ['', fairness('Off', 'On'), fairness('On', 'Off')];
    expect(bodies.map((body) => notes('required-field', HEADER + levels + burst + body))).toEqual([1, 1, 0]);
  });

  it('leaves alone a card whose program claims for it', () => {
    expect(['', 'SysMem 1024'].map((body) => notes('claims-nothing', HEADER + body))).toEqual([1, 0]);
  });
});
