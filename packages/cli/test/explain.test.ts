import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKS, STATUSES } from '@mca-kit/adapter-kit';
import { RULES } from '@mca-kit/adf-parser';
import { AT_POST_ERRORS } from '@mca-kit/at';
import { findTopics } from '@mca-kit/explain';
import { ISA_RULES } from '@mca-kit/isa-bus';
import { MONITOR_RULES } from '@mca-kit/mca-bus';
import { CHECKPOINTS } from '@mca-kit/pc';
import { POST_ERRORS } from '@mca-kit/ps2';
import { expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';

/** Names that no table holds at run time are read from the sources. */
function namesIn(folder: string, extension: string, pattern: RegExp) {
  const path = join(ROOT, 'packages', folder, 'src');
  return readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(extension))
    .flatMap((file) => [...readFileSync(join(path, file), 'utf8').matchAll(pattern)].map(([, name]) => name));
}

const quoted = (union: string) => union.match(/(?<=')[a-z-]+(?=')/g) ?? [];

it.each([
  ['check rule', RULES.map(({ id }) => id)],
  ['verify check', Object.keys(CHECKS)],
  ['verify result', STATUSES],
  ['monitor finding', Object.keys(MONITOR_RULES)],
  ['ISA monitor finding', Object.keys(ISA_RULES)],
  ['config note', namesIn('pos-sim', '.ts', /type NoteKind =([^;]+)/g).flatMap(quoted)],
  ['config note', namesIn('system', '.ts', /\bkind: '([a-z-]+)', slot/g)],
  ['POST error', Object.keys(POST_ERRORS)],
  ['POST error', Object.keys(AT_POST_ERRORS)],
  ['POST error', namesIn('ps2', '.asm', /(?:show_error|error_checkpoint) (\d+)/g)],
  ['POST error', namesIn('pos-sim', '.ts', /\bcode: (\d+)/g)],
  ['POST checkpoint', Object.values(CHECKPOINTS).flatMap((value) => (value < 0x80 ? `${value.toString(16)}h` : []))],
  ['POST checkpoint', ['81h', '82h', '83h', '86h']],
])('explains every %s', (kind, names) => {
  expect(names.length).toBeGreaterThan(1);
  const sentence = expect.stringMatching(/\w.+\.$/);
  for (const name of names) {
    expect(findTopics(name), name).toContainEqual(
      expect.objectContaining({ kind, summary: sentence, explanation: sentence }),
    );
  }
});

it.each([
  ['[odd-size]', 'odd-size'],
  ['Error 165:', '165'],
  ['0165', '165'],
  ['not tested', 'not-tested'],
  ['two beeps', 'beeps'],
  ['6 beeps', '9006'],
  ['0x0b', '0Bh'],
])('takes %s as a report prints it', (name, id) => {
  expect(findTopics(name)[0].id).toBe(id);
});

it('prints a POST error, and says which numbers it cannot know', () => {
  expect(mca(['explain', '165']).stdout).toMatch(/^165 \(POST error\): The adapters differ.*Reference/s);
  expect(mca(['explain', '8602'])).toMatchObject({ status: 2, stderr: expect.stringContaining('no POST error') });
});
