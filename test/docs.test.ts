import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { ROOT } from './support/mca.ts';

const DOCS = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const prose = (page) => readFileSync(join(ROOT, page), 'utf8').replace(/^```[\s\S]*?^```/gm, '');
const links = (page) => [...prose(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, target]) => target);

function anchors(page) {
  const headings = prose(page).match(/(?<=^#+ ).*/gm);
  const slugs = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

const isShipped = (path) =>
  ['README.md', 'LICENSE', ...manifest.files].some((file) => `${path}/`.startsWith(`${file}/`));

it.for(['README.md', 'CONTRIBUTING.md', 'examples/README.md', ...DOCS])(
  '%s has no broken link, even in the tarball',
  (page) => {
    const broken = links(page).filter((link) => {
      const [path, anchor] = link.split('#');
      const target = path ? posix.join(posix.dirname(page), path) : page;
      return !isShipped(target) || !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
    });
    expect(broken).toEqual([]);
  },
);

it('lists every page of the manual in the README', () => {
  expect(links('README.md')).toEqual(expect.arrayContaining(DOCS));
});
