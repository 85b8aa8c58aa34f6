// The checker against the second reader, on the neighbours of the recorded files.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, decode, format, hasErrors, mendForSetup, parse, setupStop, toDosForm } from '../src/index.ts';
import { readAsSetup } from './setup-reader.ts';
import { HEADER, meaning } from './support.ts';

const RUNS = { seed: 1989, numRuns: 300 };

const POS = 'pos [ 0 ] = XXXXX01Xb';
const RESOURCES = ['io 300h - 307h 310h - 317h', 'int 5 7', 'arb 5', 'mem 0C8000h - 0C9FFFh'];
const MISHAPS = [POS, 'io 320h - 327h', 'int Ah', 'arb 6', 'mem D0000h - D1FFFh'];

const inOrder = fc.subarray(RESOURCES).map((resources) => [POS, ...resources]);
const inAnyOrder = fc.shuffledSubarray([POS, ...RESOURCES, ...MISHAPS], { minLength: 1, maxLength: 5 });

function words(settings: fc.Arbitrary<string[]>) {
  const list = settings.map((parts) => parts.join(' '));
  const item = fc
    .array(list, { minLength: 1, maxLength: 2 })
    .map((choices) => `NamedItem Prompt "P" ${choices.map((one) => `Choice "C" ${one}`).join(' ')} Help "a;b"`);
  return fc
    .tuple(fc.option(list), fc.array(item, { maxLength: 2 }))
    .map(([fixed, items]) => `${HEADER} ${fixed ? `FixedResources ${fixed}` : ''} ${items.join(' ')}`)
    .map((text) => text.trim().split(/\s+/));
}

/** Each change puts a word before, in place of, or directly against another. */
function changed(list: fc.Arbitrary<string[]>, noise: string[], gaps: string[]) {
  const change = fc.tuple(fc.nat(), fc.constantFrom('before', 'instead', 'against'), fc.constantFrom(...noise));
  const spacing = fc.array(fc.constantFrom(...gaps), { minLength: 7, maxLength: 7 });
  return fc.tuple(list, fc.array(change, { maxLength: 2 }), spacing).map(([original, changes, between]) => {
    const spaced = original.map((word, index) => word + between[index % between.length]);
    for (const [place, how, word] of changes) {
      const at = place % spaced.length;
      spaced[at] = { before: `${word} ${spaced[at]}`, instead: `${word} `, against: original[at] + word }[how];
    }
    return spaced.join('');
  });
}

const GAPS = [' ', ' ', ' ', '\t', '\r\n', '\n', ' ; a "b\r\n', '\n; own line\n'];
const NOISE = [
  ...'\0\f\v\r\x1a\xff";,{}-=[',
  ...['', '', '', '; c', '; a\rb\n', '"a\0b"', `"${'x'.repeat(1024)}"`, `"${'x'.repeat(1025)}"`, '"see Help "'],
  ...['5', '33', '15d', 'Fh', '2A8', '0x5', '100000000h', `${'0'.repeat(256)}5`, '1b', 'XXXXXXXXXb', 'XXXXX02Xb'],
  ...['pos', 'io', 'int', 'Help', 'Choice', 'FixedResources', 'VCheck', 'Address 24', 'SharedArb 5', 'End', 'junk'],
];

const file = (latin1: string) => decode(Buffer.from(latin1, 'latin1'), 'cp437');
const parsed = (latin1: string) => parse(file(latin1).text, file(latin1));

it('stops at just the files at which the second reader stops', () => {
  const texts = changed(words(fc.oneof({ arbitrary: inOrder, weight: 9 }, inAnyOrder)), NOISE, GAPS);
  const verdicts = new Set<string>();
  fc.assert(
    fc.property(texts, (text) => {
      fc.pre(/AdapterId/.test(text.split('\x1a')[0]));
      const verdict = readAsSetup(text);
      verdicts.add(verdict);
      expect(setupStop(parsed(text)) === undefined).toBe(verdict === 'reads');
      if (verdict !== 'reads') expect(hasErrors(check(parsed(text), { dialect: '1989' }))).toBe(true);
    }),
    RUNS,
  );
  expect(verdicts.size).toBe(3);
});

it('formats and converts a file into one that the program reads, or says why not', () => {
  const texts = changed(words(fc.oneof(inOrder, inAnyOrder)), ['', '\f', '\0', '\r', '; c', '; a\rb\n'], GAPS);
  let mendedFiles = 0;
  fc.assert(
    fc.property(texts, (text) => {
      fc.pre(/AdapterId/.test(text));
      const { parsed: mended, remaining } = mendForSetup(parsed(text));
      if (readAsSetup(text) === 'reads') expect(remaining).toEqual([]);
      if (hasErrors(remaining)) return;
      const onDiskette = Buffer.from(toDosForm({ ...file(text), text: mended.text }).bytes).toString('latin1');
      // The formatter keeps the line ends of a file that has only CRs, with a warning.
      for (const result of remaining.length > 0 ? [onDiskette] : [format(text)!, onDiskette]) {
        expect(readAsSetup(result)).toBe('reads');
        expect(meaning(result)).toEqual(meaning(text));
      }
      expect(format(format(text)!)).toBe(format(text));
      if (mended.text !== text) mendedFiles++;
    }),
    RUNS,
  );
  expect(mendedFiles).toBeGreaterThan(RUNS.numRuns / 10);
});

it('mends any order of settings, and loses no comment', () => {
  const comments = (text: string) => text.match(/ ; a|\n; own/g)?.length;
  const texts = changed(words(inAnyOrder.map((settings) => [...settings, POS])), [''], GAPS);
  fc.assert(
    fc.property(texts, (text) => {
      fc.pre(parse(text).diagnostics.length === 0 && !check(parse(text)).some(({ rule }) => rule === 'missing-pos'));
      const mended = mendForSetup(parse(text)).parsed.text;
      expect(readAsSetup(mended)).toBe('reads');
      expect(mended.match(/; a|; own/g)?.length).toBe(comments(text));
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 3 },
  );
});
