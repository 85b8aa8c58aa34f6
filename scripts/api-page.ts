import { parseSync } from 'vite';
import type { EntryDeclarations } from './api-declarations.ts';
import { declaredNames } from './build/prune-types.ts';

const INTRODUCTION = `# API reference

<!-- Written by \`npm run generate\` from the built declarations. -->

Every export of the library, by entry point. [The command line](command-line.md#the-library) lists the page that explains
each entry point. A type that several of them use is printed once, and then linked to.
`;

interface Declared {
  readonly isExported: boolean;
  /** Overloads and all. */
  readonly text: string;
}

function declarationsIn(source: string): [string, Declared][] {
  const found = new Map<string, Declared>();
  let start = 0;
  for (const statement of parseSync('entry.d.ts', source).program.body) {
    const text = source
      .slice(start, statement.end)
      .replace(/^(export )?(declare )?/gm, '')
      .replace(/^ *(\/\*\*((?!\*\/)[\s\S])*\*\/\s*)?(private .*|#private;)\n/gm, '')
      .replace(/^ *\/\* Excluded from this release type.*\n/gm, '')
      .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2))
      .trim();
    start = statement.end;
    for (const name of declaredNames(statement)) {
      const isExported = statement.type === 'ExportNamedDeclaration';
      found.set(name, { isExported, text: `${found.get(name)?.text ?? ''}${text}\n` });
    }
  }
  return [...found].sort(([a], [b]) => a.localeCompare(b, 'en'));
}

/** The text of docs/api.md. */
export function apiPage(entries: readonly EntryDeclarations[]): string {
  const anchors = new Map<string, string>();
  const headingCounts = new Map<string, number>();
  const sections = entries.map(({ name: entry, commented }) => {
    const all = declarationsIn(commented);
    const links: string[] = [];
    let body = '';
    for (const [name, { text }] of all.filter(([, { isExported }]) => isExported)) {
      if (!anchors.has(text)) {
        // GitHub numbers the anchors of headings that differ only in case.
        const anchor = name.toLowerCase();
        const count = headingCounts.get(anchor) ?? 0;
        headingCounts.set(anchor, count + 1);
        anchors.set(text, count > 0 ? `${anchor}-${count}` : anchor);
        body += `\n### ${name}\n\n\`\`\`ts\n${text}\`\`\`\n`;
      }
      links.push(`[${name}](#${anchors.get(text)})`);
    }
    return { text: `\n## ${entry}\n\n${links.join(', ')}\n${body}`, all };
  });
  const exported = new Set([...anchors.keys()].map(withoutSuffixes));
  const mentioned = new Map(
    sections.flatMap(({ all }) => all.map(([, { text }]): [string, string] => [withoutSuffixes(text), text])),
  );
  const others = [...mentioned].flatMap(([key, text]) => (exported.has(key) ? [] : [text]));
  const appendix = `\n## Other types\n\nThe exports mention these, but they cannot be imported.\n\n\`\`\`ts\n${others.join('\n')}\`\`\`\n`;
  return INTRODUCTION + sections.map(({ text }) => text).join('') + appendix;
}

/** API Extractor adds `_2` to the second of two equal names. */
function withoutSuffixes(text: string): string {
  return text.replace(/(?<=[a-z])_\d\b/g, '');
}
