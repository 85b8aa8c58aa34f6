// The docs as the build has made them for the workbench's site.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TOPICS } from '@mca-kit/explain';
import { expect, it } from 'vitest';
import { ROOT } from '../../../test/support/mca.ts';
import { docsAddress, pageAbout } from '../src/docs/open.ts';

const SITE = join(ROOT, 'dist/editor');
const PAGES = new Map(
  readdirSync(join(SITE, 'manual'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.html'))
    .map((name) => join(SITE, 'manual', name))
    .map((path) => [path, readFileSync(path, 'utf8')]),
);

function leadsSomewhere(from: string, link: string) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(from), file) : from;
  return existsSync(target) && (!anchor || PAGES.get(target)?.includes(`id="${anchor}"`));
}

it('has every page, and no broken link or picture', () => {
  const sources = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  expect(sources.filter((name) => !PAGES.has(join(SITE, docsAddress(name))))).toEqual([]);
  const links = [...PAGES].flatMap(([page, html]) =>
    [...html.matchAll(/<[^>]* (?:href|src)="(?!https?:)([^"]*)"/g)].map(([, link]) => [page, link]),
  );
  expect(links.length).toBeGreaterThan(sources.length);
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link))).toEqual([]);
});

it('has the place that each explanation leads to', () => {
  const lost = TOPICS.filter((topic) => !leadsSomewhere(join(SITE, 'index.html'), docsAddress(pageAbout(topic))));
  expect(lost.map(({ id, kind }) => `${kind} ${id}`)).toEqual([]);
});
