import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { rulesPage } from '../../../scripts/rules-page.ts';
import {
  applyFixes,
  checkWithNotes,
  DecodeError,
  decode,
  encode,
  parse,
  RULES,
  type RuleExample,
  unreadable,
} from '../src/index.ts';

/** Examples are short, so they may earn the notes of other rules. */
function diagnose(id: string, { text, options, savedAs = 'utf-8' }: RuleExample) {
  try {
    const file = decode(encode(text, { encoding: savedAs, bom: false, tail: new Uint8Array() }).bytes);
    const found = checkWithNotes(parse(file.text, file), options);
    return found.filter(({ rule, severity }) => rule === id || severity !== 'note');
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return [unreadable(error)];
  }
}

describe.each(RULES)('$id', ({ id, severity, wrong, right }) => {
  it('is the only rule that its wrong example breaks', () => {
    expect(new Set(diagnose(id, wrong).map((found) => `${found.severity} ${found.rule}`))).toEqual(
      new Set([`${severity} ${id}`]),
    );
  });

  it('has a right example that breaks no rule', () => {
    expect(diagnose(id, right)).toEqual([]);
  });

  if (!diagnose(id, wrong)[0]?.fix) return;

  it('has a fix that mends its wrong example', () => {
    const { text } = applyFixes(parse(wrong.text), { ...wrong.options, unsafe: true }).parsed;
    expect(diagnose(id, { ...wrong, text })).toEqual([]);
  });
});

it('has docs/rules.md as `npm run generate` writes it', () => {
  expect(readFileSync(new URL('../../../docs/rules.md', import.meta.url), 'utf8')).toBe(rulesPage());
});
