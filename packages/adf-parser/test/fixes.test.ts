import fc from 'fast-check';
import { expect, it } from 'vitest';
import { applyEdits, applyFixes, checkWithNotes, checkWithTriedFixes, harmlessFixes, parse } from '../src/index.ts';
import { damagedText, soundText } from './arbitrary.ts';
import { HEADER, item } from './support.ts';

/** The findings of the second text that the first does not have. */
function added(before: string, after: string) {
  const rules = (text: string) => checkWithNotes(parse(text)).map(({ rule }) => rule);
  const old = rules(before);
  return rules(after).filter((rule) => !old.includes(rule) || !old.splice(old.indexOf(rule), 1));
}

const bits = fc.stringMatching(/^[01X]{2}XXXX[01X]{2}$/);
const range = fc.constantFrom('', 'io 0220-022Fh', 'io 0100-0107', 'io 030Fh-0300h', 'io 0300h-030Fh');
const choice = fc.tuple(fc.constantFrom(0, 3), bits, range).map(([at, pattern, io]) => `pos[${at}]=${pattern}b ${io}`);
const fixableText = fc
  .array(fc.array(choice, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 })
  .map((items) => HEADER + items.map((rows) => item('P', ...rows.map((row, n) => `"Mode ${n}" ${row}`))).join(''));

it('never adds a finding, with all fixes or with one', () => {
  const tally = { made: 0, refused: 0 };
  fc.assert(
    fc.property(fc.oneof(fixableText, fixableText, soundText, damagedText), (text) => {
      const parsed = parse(text);
      for (const unsafe of [false, true]) expect(added(text, applyFixes(parsed, { unsafe }).parsed.text)).toEqual([]);
      for (const fix of checkWithNotes(parsed)
        .flatMap(({ fix }) => fix ?? [])
        .slice(0, 3)) {
        const isMade = harmlessFixes(parsed, [fix]).length > 0;
        tally[isMade ? 'made' : 'refused']++;
        if (isMade) expect(added(text, applyEdits(text, fix.edits))).toEqual([]);
      }
    }),
    { seed: 1987, numRuns: 80 },
  );
  expect(Math.min(tally.made, tally.refused)).toBeGreaterThan(10);
});

it('makes the harmless fixes of a file, and neither makes nor offers the other', () => {
  // With its h, the second range lies on the POS registers.
  const parsed = parse(`${HEADER}FixedResources pos[1]=XXXXXXX1b io 0220-022Fh 0100-0107 0240-024Fh`);
  expect(applyFixes(parsed, { unsafe: true }).parsed.text).toContain('io 0220h-022Fh 0100-0107 0240h-024Fh');
  expect(checkWithTriedFixes(parsed).flatMap(({ fix }) => fix?.title ?? [])).toEqual(['Write 0220h', 'Write 0240h']);
});

it('mends a misspelt keyword in a file that has an unused suppression', () => {
  const text = `; mca-ignore-file board-ports\n${HEADER.replace('NumBytes', 'NumByte')}`;
  expect(applyFixes(parse(text)).parsed.text).toBe(HEADER);
});
