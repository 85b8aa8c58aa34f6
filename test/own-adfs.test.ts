// Every ADF that the kit hands to a user is one that IBM's program of 1989 reads.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STOCK_CARDS } from '@mca-kit/adapter-kit';
import { check, decode, hasErrors, parse, RULES, setupFindings, setupStop } from '@mca-kit/adf-parser';
import { MACHINES } from '@mca-kit/pos-sim';
import { expect, it } from 'vitest';
import { HEADER_SNIPPET, KEYWORD_HELP } from '../packages/adf-language/src/keyword-help.ts';
import { EXAMPLE, newCardText } from '../packages/editor/src/workspace/example.ts';
import { mca, ROOT } from './support/mca.ts';
import { scratch } from './support/scratch.ts';

const HEADER = 'AdapterId 6A10h AdapterName "Card" NumBytes 4\n';

const snippet = (keyword: keyof typeof KEYWORD_HELP) => KEYWORD_HELP[keyword].snippet;
const expanded = (text: string) => text.replace(/\$\{\d+:([^}]*)\}|\$\d+/g, '$1');

const examples = readdirSync(join(ROOT, 'examples'), { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.adf$/i.test(path) && !path.includes('node_modules'))
  .map((path) => [path, decode(readFileSync(join(ROOT, 'examples', path))).text]);

/** docs/rules.md shows faults on purpose. A sample without a header is a part of a file. */
const samples = readdirSync(join(ROOT, 'docs'))
  .filter((page) => page.endsWith('.md') && page !== 'rules.md')
  .flatMap((page) =>
    [...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/^```adf\n(.*?)^```/gms)].map(([, text]) => [
      page,
      /AdapterId/.test(text) ? text : HEADER + text,
    ]),
  );

const resources = (['pos', 'io', 'int', 'arb', 'mem'] as const).map(snippet).join(' ');

it.each([
  ...examples,
  ...samples,
  ...Object.entries(STOCK_CARDS).map(([name, card]) => [name, card.adfText({ boardMemoryMb: 2 })]),
  ...Object.entries(MACHINES).map(([name, machine]) => [name, machine.planarAdf]),
  ...EXAMPLE.files.map(({ name, text }) => [name, text]),
  ['a new card in the editor', newCardText('E123')],
  ['the snippets', expanded(`${HEADER_SNIPPET}${snippet('FixedResources')} ${resources}\n${snippet('NamedItem')}`)],
])('%s', (_, text) => {
  expect(setupStop(parse(text))).toBeUndefined();
});

it('mca new, for an ID that starts with a letter', () => {
  const cwd = scratch();
  expect(mca(['new', 'card', '--id', 'E123'], { cwd }).status).toBe(0);
  const path = readdirSync(join(cwd, 'card')).find((name) => /\.adf$/i.test(name))!;
  const file = decode(readFileSync(join(cwd, 'card', path)));
  expect(hasErrors(check(parse(file.text, file), { dialect: '1989', fileName: path }))).toBe(false);
});

it('the right example of each rule', () => {
  expect(RULES.flatMap(({ right }) => setupFindings(parse(right.text)))).toEqual([]);
});
