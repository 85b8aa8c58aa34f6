import { LineMap, type Remark, type SourceRange } from '@mca-kit/adf-parser';
import { paint, type Style, safePath, safeText } from '../terminal.ts';

/** A longer line is cut down to the part round the place. */
const MAX_LINE_COLUMNS = 120;
const COLUMNS_BEFORE_PLACE = 40;

/** Nobody reads more about one file. */
const MAX_SHOWN = 500;

const COLOURS: Record<Remark['severity'], Style> = { error: 'red', warning: 'yellow', note: 'blue' };

/** `path:line:column`, which editors and terminals open on a click. */
export function location(path: string, { line, column }: SourceRange): string {
  return `${safePath(path)}:${line}:${column}`;
}

/** The first line of a place, numbered, with the place underlined and labelled. Two lines, with no final newline. */
function codeFrame(lines: LineMap, source: SourceRange, style: Style = 'red', label: string = ''): string {
  const text = lines.lineText(source.line).split('\x1a', 1)[0];
  const place = source.column - 1;
  const from = text.length > MAX_LINE_COLUMNS ? Math.max(0, place - COLUMNS_BEFORE_PLACE) : 0;
  const to = Math.min(text.length, from + MAX_LINE_COLUMNS);
  const lead = from > 0 ? '...' : '';
  const shown = lead + safeText(text.slice(from, to)) + (to < text.length ? '...' : '');
  const end = Math.min(source.endLine === source.line ? source.endColumn - 1 : to, to);
  const marks = `${'^'.repeat(Math.max(1, end - place))} ${safeText(label)}`.trimEnd();
  const gutter = (number: string): string => paint('dim', `${number.padStart(5)} |`);
  return `${gutter(String(source.line))} ${shown}\n${gutter('')} ${' '.repeat(lead.length + place - from)}${paint(style, marks)}`;
}

/** `path:line:column: severity: message [rule]` */
function headline(path: string, { source, severity, message, rule }: Remark): string {
  const place = paint('bold', `${location(path, source)}:`);
  return `${place} ${paint(COLOURS[severity], `${severity}:`)} ${safeText(message)} ${paint('dim', `[${rule}]`)}`;
}

/** Each diagnostic with its code frame and its fix, and an empty line after it. */
export function renderDiagnostics(path: string, text: string, diagnostics: readonly Remark[]): string {
  if (diagnostics.length === 0) return '';
  const lastOffset = diagnostics.reduce(
    (last, { source, related }) => Math.max(last, source.end, related?.source.end ?? 0),
    0,
  );
  const lines = new LineMap(text.slice(0, lastOffset + 2 * MAX_LINE_COLUMNS));
  const blocks = diagnostics.slice(0, MAX_SHOWN).map((diagnostic) => {
    const { source, severity, related, fix } = diagnostic;
    const block = [headline(path, diagnostic)];
    if (text !== '') block.push(codeFrame(lines, source, COLOURS[severity]));
    if (related) block.push(codeFrame(lines, related.source, 'cyan', related.message));
    if (fix) block.push(`      = ${fix.safe ? 'fix' : 'unsafe fix'}: ${safeText(fix.title)}`);
    return `${block.join('\n')}\n\n`;
  });
  const hidden = diagnostics.length - blocks.length;
  if (hidden > 0)
    blocks.push(`${safePath(path)}: ${hidden} more are not shown; mca check --format json lists them\n\n`);
  return blocks.join('');
}
