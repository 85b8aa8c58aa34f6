// Draws the few pins of a fault in text, one row for each.
import type { Plot } from '@mca-kit/mca-bus';

type Signal = Plot['signals'][number];

const WIDEST_TRACE = 90;
const NARROWEST_TRACE = 24;
const LEVELS: Readonly<Record<string, string>> = { 0: '_', 1: '‾', x: 'x', z: '-' };

/** The rows are at most `width` long, if the names leave room. Times count from the first mark. */
export function drawPlot({ fromNs, toNs, signals, marks }: Plot, width: number): string[] {
  const gutter = Math.max(...signals.map(({ name }) => name.length)) + 2;
  const count = Math.max(NARROWEST_TRACE, Math.min(WIDEST_TRACE, width - gutter));
  const columnOf = (ns: number): number => Math.floor(((ns - fromNs) * count) / (toNs - fromNs || 1));
  const inOrder = marks.toSorted((a, b) => a.ns - b.ns);
  const zeroNs = marks[0]?.ns ?? fromNs;
  const labels = inOrder.map(({ ns, label }) => ({
    column: Math.max(0, Math.min(count - 1, columnOf(ns))),
    text: `${Math.round((ns - zeroNs) * 10) / 10} ns: ${label}`,
  }));
  return [
    ...signals.map((signal) => signal.name.padEnd(gutter) + traceOf(signal, count, columnOf)),
    ...markRows(labels, count).map((row) => ' '.repeat(gutter) + row),
  ];
}

function traceOf({ bits, changes }: Signal, count: number, columnOf: (ns: number) => number): string {
  const [first, ...rest] = changes;
  const stretches = [{ column: 0, level: first?.level ?? 'x', edge: '' }];
  for (const { ns, level } of rest) {
    const last = stretches[stretches.length - 1];
    const column = Math.max(0, columnOf(ns));
    if (column >= count || level === last.level) continue;
    // A pulse that is narrower than a column must still show.
    if (column === last.column && last.edge) Object.assign(last, { level, edge: '|' });
    else stretches.push({ column, level, edge: edgeOf(last.level, level, bits) });
  }
  return stretches
    .map(({ column, level, edge }, index) => {
      const length = (stretches[index + 1]?.column ?? count) - column;
      return edge + bodyOf(level, bits, Math.max(0, length - edge.length));
    })
    .join('');
}

function edgeOf(from: string, to: string, bits: number): string {
  if (bits > 1 || /[xz]/.test(from + to)) return '|';
  return to === '1' ? '/' : '\\';
}

function bodyOf(level: string, bits: number, length: number): string {
  if (bits === 1 || /^(x+|z+)$/.test(level)) return LEVELS[level[0]].repeat(length);
  const value = hexOf(level);
  return (value.length <= length ? value : '').padEnd(length, '=');
}

/** Floating lanes at the top are left out, and a digit with an unknown or floating bit is x or z. */
function hexOf(level: string): string {
  const nibbles = level.padStart(Math.ceil(level.length / 4) * 4, '0').match(/.{4}/g) ?? [];
  const digits = nibbles.map((nibble) => {
    if (/^[01]+$/.test(nibble)) return Number.parseInt(nibble, 2).toString(16).toUpperCase();
    return /^z+$/.test(nibble) ? 'z' : 'x';
  });
  return `${digits.join('').replace(/^(zz)+|^(00)+(?=..)/, '')}h`;
}

/** A row for each mark, the last first, so that no label covers the bar of another. */
function markRows(labels: readonly { column: number; text: string }[], count: number): string[] {
  const rows = labels.map(({ column, text }, index) => {
    const cells = Array.from({ length: column }, (_, at): string =>
      labels.slice(0, index).some((earlier) => earlier.column === at) ? '|' : ' ',
    ).join('');
    const fitsOnLeft = column > text.length && column + 2 + text.length > count;
    return fitsOnLeft ? `${cells.slice(0, column - text.length - 1)}${text} ^` : `${cells}^ ${text}`;
  });
  return rows.reverse();
}
