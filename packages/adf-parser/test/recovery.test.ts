import { describe, expect, it } from 'vitest';
import { applyFixes, check, parse } from '../src/index.ts';
import { HEADER, item, meaning, messages, ruleIds, WHOLE_LANGUAGE } from './support.ts';

const faults = (text: string) => check(parse(text)).map(({ rule }) => rule);
const splice = (start: number, end: number, text: string) =>
  WHOLE_LANGUAGE.slice(0, start) + text + WHOLE_LANGUAGE.slice(end);
const TOKENS = parse(WHOLE_LANGUAGE).tokens.filter(({ kind }) => kind !== 'comment');

describe('one fault costs one diagnostic', () => {
  it('for an unknown word before any token', () => {
    const counts = TOKENS.map(({ text, source }) => [
      text,
      faults(splice(source.start, source.start, ' frobnicate ')).length,
    ]);
    expect(counts.filter(([, count]) => count !== 1)).toEqual([]);
  });

  it('for a wrong letter in any keyword, and the file is read as meant', () => {
    for (const { source } of TOKENS.filter(({ kind, text }) => kind === text && text.length > 2)) {
      const text = splice(source.start + 1, source.start + 1, 'q');
      expect(faults(text), text).toEqual(['misspelt-keyword']);
      expect(meaning(text)).toEqual(meaning(WHOLE_LANGUAGE));
    }
  });

  it('for the loss of either quote of any string', () => {
    for (const { source } of TOKENS.filter(({ kind }) => kind === 'string')) {
      for (const quote of [source.start, source.end - 1]) {
        const text = splice(quote, quote + 1, '');
        expect(faults(text), text).toEqual(['unclosed-string']);
        expect(meaning(text)).toEqual(meaning(WHOLE_LANGUAGE));
      }
    }
  });

  it('for the loss of any bracket, sign, pattern or string', () => {
    const counts = TOKENS.filter(({ kind }) =>
      ['[', ']', '=', '-', '(', ')', '}', 'bits', 'string'].includes(kind),
    ).map(({ text, source }) => [
      `${text} on line ${source.line}`,
      faults(splice(source.start, source.end, ' ')).length,
    ]);
    expect(counts.filter(([, count]) => count !== 1)).toEqual([]);
  });

  it('for the loss of any keyword that the file cannot do without', () => {
    const counts = TOKENS.filter(({ kind, text }) => kind === text && /^[a-z]/i.test(text)).map(({ text, source }) => [
      `${text} on line ${source.line}`,
      faults(splice(source.start, source.end, ' ')).length,
    ]);
    expect(counts.filter(([, count]) => count > 1)).toEqual([]);
  });

  it.each(['AdapterId', 'AdapterName', 'NumBytes', 'If', 'Begin', 'ADPItem', 'pos', 'io', 'mem'])(
    'for the loss of %s, and the file is read and fixed as meant',
    (keyword) => {
      const text = WHOLE_LANGUAGE.replace(new RegExp(`\\b${keyword}\\b ?`), '');
      expect(check(parse(text))).toMatchObject([{ message: `${keyword} is missing before this` }]);
      expect(meaning(text)).toEqual(meaning(WHOLE_LANGUAGE));
      expect(applyFixes(parse(text), { unsafe: true }).parsed.text).toBe(WHOLE_LANGUAGE);
    },
  );

  it('for the loss of the first line of an item, or of the whole header', () => {
    const second = 'Choice "B" pos[2]=XXXXXXX1b Help "H"';
    expect(ruleIds(item('First', '"A" pos[1]=XXXXXXX1b') + second)).toEqual(['misplaced-part']);
    expect(faults(item('First', '"A" pos[1]=XXXXXXX1b'))).toEqual(['missing-part']);
  });

  it.each([
    ['This card uses int 5 and ends at address 300\n', 'unknown-text'],
    ['Frob 1 { 2 "x" }\nFrob2 (a)\n', 'unknown-text'],
    ['NamedItem Prompt "P" Choice "A" pos[0]=XXXXXXXXb Help "Use the "fast" mode."', 'unknown-text'],
    ['Widget Prompt "P" Help "H"', 'unknown-text'],
    ['// a "comment\n', 'syntax'],
    ['pos[0]=0000000Xb io 300h-30Fh', 'missing-part'],
    ['Prompt "P" Choice "A" pos[0]=XXXXXXXXb Help "H"', 'missing-part'],
    ['NamedItem "P" Choice "A" pos[0]=XXXXXXXXb Help "H"', 'missing-part'],
    ['NamedItem Prompt "P" Choice "A" pos[1]=XXXXXXX0b "B" pos[1]=XXXXXXX1b Help "H"', 'missing-part'],
    ['NamedItem Prompt "P" Choice "A" pos[0]=XXXXXXXXb "Help."', 'missing-part'],
    ['NamedItem Prompt "P" Help "H"', 'missing-part'],
    ['NamedItem Prompt "P" Choice "A" pos[0]=XXXXXXXXb', 'missing-part'],
    ['NamedItem Prompt "P" Help "H" Choice "A"', 'misplaced-part'],
    ['Begin Device 1', 'missing-part'],
    ['End', 'syntax'],
    ['NumBytes 4', 'misplaced-part'],
    ['Input Prompt "Address" pos[1]=XXXXXXXXb Range 0-255 Help "H"', 'unsupported-keyword'],
    ['NamedItem Prompt "Address" Input 6 pos[1] Hex Help "H"', 'unsupported-keyword'],
    ['LockEnable pos[1]=XXXXXXX1b\n', 'unsupported-keyword'],
  ])('for %j, and the next item is still checked', (body, rule) => {
    expect(ruleIds(`${body}\n${item('Next', '"IRQ 8" pos[2]=XXXXXXX1b int 8')}`).sort()).toEqual(
      [rule, 'irq-without-line'].sort(),
    );
  });

  it('for a file with nothing of the language in it', () => {
    expect([faults('Dear reader,\nthis is a letter.'), faults('; only a comment\n')]).toEqual([
      ['unknown-text'],
      ['missing-part'],
    ]);
  });

  it('for nesting without end', () => {
    for (const opening of ['(', '{', 'If (a) ']) {
      expect(ruleIds(`FixedResources If (a) If ${opening === '(' ? '' : '(a)'}${opening.repeat(50_000)}`)).toEqual([
        'nesting-too-deep',
      ]);
    }
  });
});

it('reports every fault of a file in one run, in the terms of the language', () => {
  const body = `FixedResources pos[0]=000000Xb io 0x300-30Fh int 3, 4
NamedItem Promt "Ports"
  Choice "A" pos[1]=XXXXXXO0b
  Choice "B" pos[1]=0B2h io 310h
  Choice "C" pos[1]=XXXX 0010b irq 5 mem 0C8000h–0CBFFFh
  Help “Text.”
`;
  expect(messages(body)).toEqual([
    'this bit pattern has 7 bits; it needs 8, and the Setup program takes it as 000000XXb',
    '"0x300" is not a number: hex is written with an h at its end, as in 300h',
    'values are separated by spaces, not commas',
    '"Promt" is not a keyword; did you mean Prompt?',
    'this bit pattern holds "O"; each of its 8 bits must be 0, 1 or X',
    'a POS byte is set by a pattern of 8 bits, not by a number: 0B2h is 10110010b',
    'a range needs a start, a hyphen and an end; one address is written 0220h-0220h',
    'a bit pattern is written without gaps',
    '"irq" is not a keyword; did you mean int?',
    'this en dash (U+2013) looks like a hyphen, but a range needs a plain one (-)',
    'this string has a curly quote (U+201C) where it needs a straight one (")',
  ]);
});

it('mends a file that was pasted from a web page', () => {
  const clean = HEADER + item('Ports', '"300h" pos[1]=XXXXXXX0b io 0300h-030Fh');
  const pasted = clean
    .replace(/"(.*?)"/g, '“$1”')
    .replace('-', '–')
    .replaceAll(' ', '\u00a0');
  expect(meaning(pasted)).toEqual(meaning(clean));
  expect(applyFixes(parse(pasted))).toMatchObject({ parsed: { text: clean }, diagnostics: [] });
});

it('takes keywords and settings inside a help text as prose', () => {
  expect(
    ruleIds(
      'NamedItem Prompt "Help" Choice "Choice" pos[0]=XXXXXXXXb Help "Set pos[0]=1 with a\n;NamedItem or\nChoice"\n',
    ),
  ).toEqual([]);
});

it('lists a thousand faults of one rule at most, and never lets them crowd out another', () => {
  const found = check(parse(`${HEADER}FixedResources pos[0]=XXXXXXXXb io${' 0220-022Fh'.repeat(1200)} int 16`));
  expect(found).toHaveLength(1001);
  expect(found.slice(-2)).toMatchObject([
    { rule: 'mixed-radix-range', message: expect.stringContaining('(200 more are not listed)') },
    { rule: 'level-out-of-range' },
  ]);
});
