import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import schema from '../../../schemas/adf-check.schema.json' with { type: 'json' };
import { mca, ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const CASES = join(ROOT, 'test/fixtures/advice');
type Found = Record<string, string>[];
const validate = new Ajv().compile<{ files: { diagnostics: Found; notes?: Found }[] }>(schema);

/** Checks a case from inside its folder, with no path. */
function check(name: string, ...flags: string[]) {
  const { status, stdout } = mca(['check', '--strict', '--format', 'json', ...flags], { cwd: join(CASES, name) });
  const report = JSON.parse(stdout);
  if (!validate(report)) throw new Error(JSON.stringify(validate.errors));
  const { diagnostics, notes = [] } = report.files[0];
  return {
    status,
    warnings: diagnostics.map(({ line }) => line),
    notes: notes.map(({ line }) => line),
    messages: [...diagnostics, ...notes].map(({ message }) => message),
  };
}

function copyOf(name: string) {
  const cwd = scratch();
  cpSync(join(CASES, name), cwd, { recursive: true });
  return cwd;
}

it('notes a card that claims nothing', () => {
  expect(check('claims-nothing')).toMatchObject({ status: 0, messages: [expect.stringContaining('no conflict')] });
});

it('notes the ports, the level and the ROM address that are not choices', () => {
  expect(check('nothing-programmable')).toMatchObject({
    status: 0,
    messages: [/ports.*choice/, /level.*choice/, /choice.*ROM address/].map((words) => expect.stringMatching(words)),
  });
});

it('warns of each slip', () => {
  expect(check('missed-slips')).toMatchObject({ status: 1, warnings: [6, 7, 12, 15, 20] });
});

it('passes harmless habits under --strict', () => {
  expect(check('harmless-habits')).toMatchObject({ status: 0, warnings: [], notes: [4, 4, 6, 10] });
});

it('blames the odd choice alone', () => {
  expect(check('uneven-blames-majority')).toMatchObject({ warnings: [12, 12], notes: [] });
});

it('does not blank a bit that tells choices apart', () => {
  const cwd = copyOf('fix-breaks-choices');
  expect(mca(['check', '--fix', '--unsafe', '.'], { cwd }).stdout).not.toMatch(/Fixed|mends/);
  expect(readFileSync(join(cwd, '@6B05.ADF'))).toEqual(readFileSync(join(CASES, 'fix-breaks-choices/@6B05.ADF')));
});

it('selects and ignores rules', () => {
  const flags = [
    '--select',
    'odd-size,missing-resource',
    '--select',
    'misleading-name',
    '--ignore',
    'missing-resource',
  ];
  expect(check('missed-slips', ...flags)).toMatchObject({ warnings: [6, 12, 15, 20], notes: [] });
});

it('fixes only the selected rules', () => {
  const cwd = copyOf('harmless-habits');
  mca(['check', '--fix', '--unsafe', '--select', 'channel-check-bits'], { cwd });
  expect(readFileSync(join(cwd, '@6B0A.ADF'), 'utf8')).toContain('pos[0]=XXXXXXX1b pos[1]=000000XXb pos[3]=XXXXXXXXb');
});

it('refuses a wrong name, and never hides an error of syntax', () => {
  const refusal = (words: string) => ({ status: 2, stderr: expect.stringContaining(words) });
  expect(mca(['check', '--select', 'odd-sise'])).toMatchObject(refusal('did you mean odd-size?'));
  expect(mca(['check', '--ignore', 'syntax'])).toMatchObject(refusal('cannot be ignored'));
  expect(mca(['check', '-', '--select', 'odd-size'], { input: 'AdapterId' }).status).toBe(1);
});

it.each([
  ['text', /4:1: note: .*no problems; 1 note\./s],
  ['github', /^::notice file=/],
  ['sarif', /"ruleId": "claims-nothing",.*?"level": "note"/s],
])('prints a note as %s', (format, expected) => {
  expect(mca(['check', '--format', format], { cwd: join(CASES, 'claims-nothing') }).stdout).toMatch(expected);
});
