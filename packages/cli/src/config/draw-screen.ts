// Draws the Set Configuration screen as lines of a terminal.
import type { ScreenRow, ScreenView } from '@mca-kit/pos-sim';
import { paint, printable, wrapped } from '../terminal.ts';

const MAX_COLUMNS = 100;
const VALUE_COLUMN = 44;
const STATUS_LINES = 3;

/** The title and its rule; a rule, the status and the keys. */
const FRAME_LINES = 2 + 1 + STATUS_LINES + 1;

const KEYS: Record<ScreenView['mode'], string> = {
  change: 'F1/?=Help  F5/-=Previous  F6/+=Next  F10/s=Save  Tab=View  Esc/q=Exit',
  view: 'F1/?=Help  Tab=Change  Esc/q=Exit',
};

function paragraphs(text: string, width: number): string[] {
  return text
    .split(/\n\s*\n/)
    .flatMap((paragraph) => ['', ...wrapped(printable(paragraph.replace(/\s+/g, ' ').trim()), width)])
    .slice(1);
}

function drawRow({ kind, label, value, conflict, selected }: ScreenRow, width: number): string {
  const mark = conflict ? ` ${paint('red', '*')}` : '';
  const room = width - 2;
  if (kind === 'heading') return paint('bold', printable(label).slice(0, room)) + mark;
  const lead = `${selected ? ' >' : '  '} ${printable(label)}`;
  if (value === undefined) return lead.slice(0, width);
  const field = (kind === 'field' ? `[${printable(value)}]` : value).slice(0, room);
  const leader = `${lead} `.padEnd(VALUE_COLUMN, '.').slice(0, Math.max(0, room - field.length - 1));
  return `${leader} ${selected ? paint('inverse', field) : field}${mark}`;
}

/** The first row to show, so that the selected one is near the middle. */
function topRow(rows: readonly ScreenRow[], height: number): number {
  const selected = rows.findIndex((row) => row.selected);
  const isLastField = !rows.slice(selected + 1).some(({ kind }) => kind === 'field');
  const above = isLastField ? 1 : height >> 1;
  return Math.max(0, Math.min(selected - above, rows.length - height));
}

/** A rule that says how many rows lie beyond it, and whether a conflict is among them. */
function ruleOver(hidden: readonly ScreenRow[], width: number): string {
  const mark = hidden.some(({ conflict }) => conflict) ? ' *' : '';
  return (hidden.length > 0 ? ` ${hidden.length} more${mark} --` : '').padStart(width, '-');
}

function padded(lines: readonly string[], height: number): string[] {
  return Array.from({ length: height }, (_, index) => lines[index] ?? '');
}

export function drawScreen(view: ScreenView, columns: number, rows: number): string[] {
  const width = Math.max(Math.min(columns - 1, MAX_COLUMNS), 10);
  const height = Math.max(rows - FRAME_LINES, 2);
  const flag = view.conflicts ? '* Conflicts' : '';
  const title = paint('bold', view.title.padEnd(width - flag.length)) + paint('red', flag);
  const rule = '-'.repeat(width);
  if (view.help) {
    const text = [
      paint('bold', printable(`Help: ${view.help.title}`).slice(0, width)),
      ...paragraphs(view.help.text, width),
    ];
    return [title, rule, ...padded(text, height + STATUS_LINES), rule, 'Press any key to go back.'];
  }
  const top = topRow(view.rows, height);
  const [above, below] = [view.rows.slice(0, top), view.rows.slice(top + height)].map((rest) => ruleOver(rest, width));
  const body = view.rows.slice(top, top + height).map((row) => drawRow(row, width));
  const status = padded(paragraphs(view.status, width), STATUS_LINES);
  return [title, above, ...padded(body, height), below, ...status, KEYS[view.mode].slice(0, width)];
}
