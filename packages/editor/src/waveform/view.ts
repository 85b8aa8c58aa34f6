// The arithmetic of looking at a capture: which rows, which stretch of time, and what each signal is at a moment.
import { hexDigits, sequence } from '@mca-kit/sim';
import type { Capture, Level, SignalTrace, TimeSpan } from './capture.ts';
import { TRIGGERS } from './triggers.ts';

const NARROWEST_NS = 20;
const NIBBLE_BITS = 4;
const WORD_BITS = 32;

/** The trigger's own signals, then every other that ever changes. A line that fired the trigger comes first. */
export function rowsOf({ traces, trigger, slot }: Pick<Capture, 'traces' | 'trigger' | 'slot'>): SignalTrace[] {
  const names = TRIGGERS[trigger].signals.map((name) => (name.endsWith('_') ? `${name}${slot}` : name));
  const story = names.flatMap((name) => traces.find((trace) => trace.name === name) ?? []);
  const others = traces.filter((trace) => !story.includes(trace) && (trace.levels.length > 1 || isHeld(trace)));
  const fired = others.filter(({ name, levels }) => /^-?IRQ/.test(name) && levels.some(({ atNs }) => atNs === 0));
  const grants = others.filter(({ name }) => trigger === 'arbitration' && /^(DRQ|-DACK|-MREQ|-MAK)/.test(name));
  return [...new Set([...fired, ...grants, ...story, ...others])];
}

function isHeld({ name, levels }: SignalTrace): boolean {
  return name.startsWith(levels[0].value ? 'IRQ' : '-IRQ');
}

/** The index of the level that holds at a moment. */
export function levelIndexAt(levels: readonly Level[], atNs: number): number {
  let [low, high] = [0, levels.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (levels[middle].atNs <= atNs) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function isFloating({ bits }: SignalTrace, { floating }: Level): boolean {
  return floating !== 0 && ~floating << (WORD_BITS - Math.min(bits, WORD_BITS)) === 0;
}

/** A narrow bus is read bit by bit, and a wide one in hex without its undriven or leading digits. */
export function formatLevel(trace: SignalTrace, level: Level): string {
  if (isFloating(trace, level)) return 'Z';
  if (level.text !== undefined) return level.text;
  const { value, floating, unknown = 0 } = level;
  const digitBits = trace.bits <= NIBBLE_BITS ? 1 : NIBBLE_BITS;
  const digits = sequence(Math.ceil(trace.bits / digitBits) - 1, 0)
    .map((place) => {
      const digitOf = (word: number): number => (word >>> (place * digitBits)) & ((1 << digitBits) - 1);
      return digitOf(unknown) ? 'x' : digitOf(floating) ? 'z' : hexDigits(digitOf(value));
    })
    .join('');
  if (/^x+$/.test(digits)) return 'X';
  if (digitBits === 1) return digits;
  if (!floating) return `${digits.replace(/^(00)+(?=....)/, '')}h`;
  // A byte that is steered onto a second lane is shown once.
  return `${digits.replace(/^z+/, '').replace(/^(\w\w)(?:zz)+\1/, '$1')}h`;
}

/** The nearest edge of any row after a moment (`direction` 1) or before it (-1). */
export function nextEdge(rows: readonly SignalTrace[], atNs: number, direction: 1 | -1): number | undefined {
  const times = rows.flatMap(({ levels }) => {
    const index = levelIndexAt(levels, atNs);
    const level = levels[direction > 0 ? index + 1 : index - Number(levels[index].atNs === atNs)];
    return level && Number.isFinite(level.atNs) ? level.atNs * direction : [];
  });
  return times.length > 0 ? times.reduce((a, b) => Math.min(a, b)) * direction : undefined;
}

/** Scales a view about a fixed moment; a factor below 1 zooms in. */
export function zoomed(view: TimeSpan, factor: number, aboutNs: number, whole: TimeSpan): TimeSpan {
  const oldNs = view.endNs - view.startNs;
  const wholeNs = whole.endNs - whole.startNs;
  const newNs = Math.min(Math.max(oldNs * factor, Math.min(NARROWEST_NS, wholeNs / 100)), wholeNs);
  const startNs = aboutNs - ((aboutNs - view.startNs) * newNs) / oldNs;
  return panned({ startNs, endNs: startNs + newNs }, 0, whole);
}

export function panned(view: TimeSpan, byNs: number, whole: TimeSpan): TimeSpan {
  const shiftNs = Math.max(whole.startNs - view.startNs, Math.min(byNs, whole.endNs - view.endNs));
  return { startNs: view.startNs + shiftNs, endNs: view.endNs + shiftNs };
}

/** Round times for the ruler: 1, 2 or 5 times a power of ten apart, and at least `leastNs`. */
export function rulerTimes({ startNs, endNs }: TimeSpan, leastNs: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(leastNs));
  const stepNs = decade * ([1, 2, 5].find((multiple) => multiple * decade >= leastNs) ?? 10);
  const first = Math.ceil(startNs / stepNs);
  return Array.from({ length: Math.floor(endNs / stepNs) - first + 1 }, (_, index) => (first + index) * stepNs);
}

const UNITS: readonly (readonly [name: string, ns: number])[] = [
  ['s', 1e9],
  ['ms', 1e6],
  ['µs', 1e3],
];

export function formatTime(ns: number): string {
  const [unit, unitNs] = UNITS.find(([, size]) => Math.abs(ns) >= size) ?? ['ns', 1];
  // Down to a picosecond, as far as that many digits are easy to read.
  return `${Number((ns / unitNs).toFixed(Math.min(9, 3 + Math.log10(unitNs))))} ${unit}`;
}
