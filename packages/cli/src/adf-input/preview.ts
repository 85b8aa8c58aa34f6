import { paint, type Style, safeText } from '../terminal.ts';

/** The search for the shortest patch is quadratic in the lines that differ; beyond this, all lines are shown. */
const MAX_CHANGED_LINES = 2000;

const COLOURS: Record<string, Style> = { '+': 'green', '-': 'red', '@': 'cyan' };

function wholeFileHunk(before: string, after: string): string[] {
  const [removed, added] = [before, after].map((text) => text.replace(/\n$/, '').split('\n'));
  return [`@@ -1,${removed.length} +1,${added.length} @@`].concat(
    removed.map((line) => `-${line}`),
    added.map((line) => `+${line}`),
  );
}

/** Tabs and a final CR stay, so that `patch` can apply the result. */
function safeLine(line: string): string {
  const body = line.replace(/\r$/, '');
  return body.split('\t').map(safeText).join('\t') + line.slice(body.length);
}

/** A unified diff of a change to a file. */
export async function preview(path: string, before: string, after: string): Promise<string> {
  const { structuredPatch } = await import('diff');
  const [older, newer] = [before, after].map((text) => text.replace(/\r(?!\n)/g, '\n'));
  const patch = structuredPatch(path, path, older, newer, '', '', { context: 3, maxEditLength: MAX_CHANGED_LINES });
  const lines =
    patch?.hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]) ?? wholeFileHunk(older, newer);
  const body = lines.map((line) => (COLOURS[line[0]] ? paint(COLOURS[line[0]], safeLine(line)) : safeLine(line)));
  return `--- ${safeText(path)}\n+++ ${safeText(path)}\n${body.join('\n')}\n`;
}
