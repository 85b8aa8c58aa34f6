// The words after a command. Numbers are hexadecimal, as in DEBUG.
import type { BenchBase } from '@mca-kit/adapter-kit';
import { type AddressRange, formatHex, quote, type Space } from '@mca-kit/sim';

/** The user typed something wrong. */
export class CommandError extends Error {}

export const LAST_ADDRESS: Readonly<Record<Space, number>> = { io: 0xffff, memory: 0xffff_ffff };

export function parseNumber(word: string, what: string, most: number, least: number = 0): number {
  const [, digits] = /^(?:0x)?([\da-f]+)h?$/i.exec(word) ?? [];
  if (!digits) throw new CommandError(`${quote(word)} is no ${what}. Numbers are hexadecimal, such as 5A.`);
  const value = Number.parseInt(digits, 16);
  if (value < least || value > most)
    throw new CommandError(`The ${what} must be from ${least} to ${formatHex(most)}, not ${word}.`);
  return value;
}

/** The ranges that the card's present choices claim, in the order of the ADF. */
export function rangesOf({ adf, choices = [] }: BenchBase, kind: 'io' | 'mem'): AddressRange[] {
  return [adf.fixed, ...choices].flatMap((settings) => settings?.[kind] ?? []);
}

/** `io`, `io2` and so on. */
export function nthName(name: string, index: number): string {
  return index === 0 ? name : `${name}${index + 1}`;
}

/** `300`, `io+1`, `mem2+10`, or for memory `C800:0010`. */
export function parseAddress(word: string, space: Space, bench: BenchBase): number {
  const [kind, what] = space === 'io' ? (['io', 'port'] as const) : (['mem', 'address'] as const);
  const [, segment, offset] = (space === 'memory' && /^(\w+):(\w+)$/.exec(word)) || [];
  if (segment) return 16 * parseNumber(segment, 'segment', 0xffff) + parseNumber(offset, 'offset', 0xffff);
  const [, name, nth, added = '0'] = /^(io|mem)([1-9]\d*)?(?:\+(.+))?$/i.exec(word) ?? [];
  if (!name) return parseNumber(word, what, LAST_ADDRESS[space]);
  if (name.toLowerCase() !== kind)
    throw new CommandError(`${name} is no ${what}. Use in and out with io, and read and write with mem.`);
  const range = rangesOf(bench, kind)[Number(nth ?? 1) - 1];
  if (!range)
    throw new CommandError(`The card's choices claim no ${name}${nth ?? ''}. Type card to see what they do claim.`);
  return range.start + parseNumber(added, 'offset', LAST_ADDRESS[space] - range.start);
}
