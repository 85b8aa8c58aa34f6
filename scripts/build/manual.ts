// The docs as pages of the workbench's site: the README, and every file that can be reached from it by links.
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { buildSync } from 'esbuild';
import { Marked } from 'marked';
import { ROOT } from './paths.ts';

const HOME = 'README.md';
const SOURCES = 'packages/editor/src';
const IMAGE = /\.(png|svg)$/;
const POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'";

type Link = readonly [title: string, target: string];

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8');
const isFolder = (path: string): boolean =>
  statSync(join(ROOT, path), { throwIfNoEntry: false })?.isDirectory() ?? false;
const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function buildManual(folder: string): void {
  const contents = [...read(HOME).matchAll(/^\| \[(.+?)\]\((.+?\.md)\)/gm)].map(
    ([, title, path]): Link => [title, path],
  );
  const reached = new Set([HOME]);
  for (const path of reached) {
    const destination = join(folder, pageOf(path));
    mkdirSync(dirname(destination), { recursive: true });
    if (IMAGE.test(path)) cpSync(join(ROOT, path), destination);
    else writeFileSync(destination, render(path, [['Overview', HOME], ...contents], reached));
  }
  writeFileSync(join(folder, 'manual.css'), read(`${SOURCES}/ui/theme.css`) + read(`${SOURCES}/docs/manual.css`));
  buildSync({
    entryPoints: [join(ROOT, SOURCES, 'docs/manual.ts')],
    bundle: true,
    format: 'esm',
    minify: true,
    outfile: join(folder, 'manual.js'),
  });
}

/** No name has a character that an address would have to escape. */
function pageOf(path: string): string {
  return IMAGE.test(path) ? path : `${path.replace(/\.md$/, '').replace(/[^\w./-]/g, '_')}.html`;
}

/** A folder is a list of its files, and any other file that is no Markdown is a listing. */
function markdownOf(path: string): string {
  if (path.endsWith('.md')) return read(path);
  if (!isFolder(path)) return `# ${path}\n\n\`\`\`\`\`\n${read(path)}\`\`\`\`\`\n`;
  const isText = (name: string): boolean => !readFileSync(join(ROOT, path, name)).includes(0);
  const names = readdirSync(join(ROOT, path)).filter((name) =>
    /^(\.|waveforms$|node_modules$)/.test(name) ? false : isFolder(`${path}/${name}`) || isText(name),
  );
  return `# ${path}\n\n${names.map((name) => `- [${name}](<${posix.basename(path)}/${name}>)\n`).join('')}`;
}

/** Adds to `reached` what the page links to. */
function render(path: string, contents: readonly Link[], reached: Set<string>): string {
  const from = (target: string): string => posix.relative(posix.dirname(path), target);
  const slugs: string[] = [];
  const sections: Link[] = [];
  let title: string | undefined;
  const marked = new Marked({
    walkTokens(token): void {
      if ((token.type !== 'link' && token.type !== 'image') || /^(\w+:|#)/.test(token.href)) return;
      const [file, anchor] = token.href.split('#');
      const target = posix.join(posix.dirname(path), file).replace(/\/$/, '');
      // A broken link is for the docs' own test to report.
      if (statSync(join(ROOT, target), { throwIfNoEntry: false })) reached.add(target);
      token.href = from(pageOf(target)) + (anchor ? `#${anchor}` : '');
    },
    renderer: {
      // The anchors are GitHub's.
      heading({ tokens, depth, text }): string {
        const slug = text
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-');
        const earlier = slugs.filter((other) => other === slug).length;
        const id = earlier > 0 ? `${slug}-${earlier}` : slug;
        slugs.push(slug);
        title ??= text;
        if (depth === 2) sections.push([text.replaceAll('`', ''), `#${id}`]);
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
    },
  });
  // What scrolls sideways must take the arrow keys.
  const body = (marked.parse(markdownOf(path)) as string).replace(/<(pre|table)>/g, '<$1 tabindex="0">');
  const anchor = ([name, target]: Link, attribute: string = ''): string =>
    `<a href="${target}"${attribute}>${escaped(name)}</a>`;
  const list = contents.flatMap(([name, target]) =>
    target === path
      ? [anchor([name, '#'], ' aria-current="page"'), ...sections.map((section) => anchor(section, ' class="section"'))]
      : anchor([name, from(pageOf(target))]),
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escaped(title ?? path)} · mca-kit</title>
<link rel="icon" href="${posix.join(from('manual.css'), '../../icon.svg')}">
<link rel="stylesheet" href="${from('manual.css')}">
<script src="${from('manual.js')}"></script>
<nav aria-label="Pages"><details open><summary>mca-kit docs</summary>${list.join('\n')}</details></nav>
<main>${body}</main>
</html>
`;
}
