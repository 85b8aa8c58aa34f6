// Whether the numbers in a choice's name are those of its resources. Each verdict is undefined if the name is silent.

import { contains, KB, MB } from '@mca-kit/sim';
import { irqLine, LAST_LEVEL } from '../architecture.ts';
import { sizeOf } from '../model/queries.ts';
import type { AdfRange, Choice } from '../model/types.ts';
import { shownWords } from './siblings.ts';

export type Agreement = boolean | undefined;

const IRQ = /\b(?:irq|int|interrupt) *(?:level *)?#?(\d{1,2})\b/gi;
const ARBITRATION = /\b(?:arb|arbitration|dma) *(?:level *)?#?(\d{1,2})\b/gi;
const LEVEL = /\blevel *(\d{1,2}\b|(?<= )0?[0-9a-f]h?\b)/gi;
const SMALL_NUMBER = /(?<![0-9])(\d{1,2}(?![0-9a-z])|\b0?[0-9a-f]h?\b)/gi;
const BARE_LEVEL = /^\s*(\d{1,2}|0?[0-9a-f]h?)\s*$/i;
const LEVEL_WORD = /irq|int|arb|dma|level/i;
const LEVEL_PROMPT = /interrupt|irq|arbitration|dma/i;

const ADDRESS = /\b(?:0x)?((?=[a-f]*\d)[0-9a-f]{3,9}|[c-f][a-f]{0,6}ff)(?: ?h(?:ex)?)?\b(?! ?[km]b?\b|\.\d)/gi;
const SPAN = new RegExp(`${ADDRESS.source} *(?:-+|\\.\\.+|to|thru|through|bis) *${ADDRESS.source}`, 'gi');
const MARKED_ADDRESS = /\b(?:0x[0-9a-f]{3,9}|[0-9a-f]{3,9} ?h(?:ex)?)\b/i;
const ADDRESS_WORDS = /address|i\/o|\bports?\b|base|segment|location|\brom\b/gi;
const MEMORY_WORD = /\b(?:rom|ram|bios|segment)\b/i;
const SIZE = /\b(?<!(?:above|below|over|under|[<>]) ?)(\d{1,5}) ?([km])(?:b|bytes?)?\b/gi;

/** A name may give a base that the card's first port lies just above. */
const BASE_ALIGNMENT = 8;

/** Memory is also named by its segment, or by the high part of its address. */
const MEMORY_SCALES: readonly number[] = [1, 0x10, 0x100, 0x1000, 0x10000];

const STANDARD_PORT = /^\s*(serial|parallel|com|lpt) *(\d)\s*$/i;

/** The bases that each number may stand for: IBM's on a PS/2, and then the AT's, which other makers kept. */
const SERIAL_BASES = [[0x3f8], [0x2f8], [0x3220, 0x3e8], [0x3228, 0x2e8], [0x4220], [0x4228], [0x5220], [0x5228]];
const STANDARD_BASES: Readonly<Record<string, readonly (readonly number[])[]>> = {
  serial: SERIAL_BASES,
  com: SERIAL_BASES,
  parallel: [[0x3bc], [0x378], [0x278]],
  lpt: [
    [0x3bc, 0x378],
    [0x378, 0x278],
    [0x278, 0x3bc],
  ],
};

/** Words without a number, then one number. */
const ONE_NUMBER = /^(?:[a-f]*[g-z][a-z]*[ _])*([0-9a-f]+)h?$/i;

/** Most names are like "Level 5" or "Segment C800", and right. They need no closer reading. */
export function isPlainlyRight(choice: Choice): boolean {
  const { name, io, mem, irq, arb } = choice;
  if (io.length + mem.length + irq.length + arb.length !== 1 || name.length > 40) return false;
  const digits = ONE_NUMBER.exec(name)?.[1];
  if (digits === undefined) return false;
  const level = irq[0] ?? arb[0];
  return level ? Number(digits) === level.level : digits.length > 2 && startsAt(choice, Number.parseInt(digits, 16));
}

function matchesOf(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) matches.push(match);
  return matches;
}

function levelsIn(name: string, pattern: RegExp): number[] {
  return matchesOf(name, pattern)
    .map(([, digits]) => Number.parseInt(digits, /^\d+$/.test(digits) ? 10 : 16))
    .filter((level) => level <= LAST_LEVEL);
}

function hasIrq({ irq }: Choice, said: number): boolean {
  return irq.some(({ level }) => irqLine(level) === irqLine(said));
}

function hasArb({ arb }: Choice, said: number): boolean {
  return arb.some(({ level }) => level === said);
}

/**
 * The kind of level that the name plainly calls something else. A name may hold several numbers, as "INT 13 support,
 * IRQ 11" does, and it is enough that one agrees.
 */
export function contradictedLevel(choice: Choice, prompt: string): 'irq' | 'arb' | undefined {
  const { irq, arb } = choice;
  const name = shownWords(choice.name);
  if (!LEVEL_WORD.test(name) && !BARE_LEVEL.test(name)) return undefined;
  const irqs = levelsIn(name, IRQ);
  const arbs = levelsIn(name, ARBITRATION);
  if (irqs.length > 0 && irq.length > 0 && !irqs.some((said) => hasIrq(choice, said))) return 'irq';
  if (arbs.length > 0 && arb.length > 0 && !arbs.some((said) => hasArb(choice, said))) return 'arb';
  if (irqs.length + arbs.length > 0) return undefined;
  const levels = levelsIn(name, BARE_LEVEL.test(name) && LEVEL_PROMPT.test(shownWords(prompt)) ? SMALL_NUMBER : LEVEL);
  if (levels.length === 0 || levels.some((said) => hasIrq(choice, said) || hasArb(choice, said))) return undefined;
  return arb.length > 0 ? 'arb' : 'irq';
}

/** The name gives a level of this kind, as "IRQ 5 (printer)" does. */
export function namesALevel({ name }: Choice, resource: 'irq' | 'arb'): boolean {
  return levelsIn(shownWords(name), resource === 'irq' ? IRQ : ARBITRATION).length > 0;
}

/** In any language: some small number of the name is the level. */
export function namesItsLevel(choice: Choice): Agreement {
  const levels = levelsIn(shownWords(choice.name), SMALL_NUMBER);
  return levels.length > 0 ? levels.some((said) => hasIrq(choice, said) || hasArb(choice, said)) : undefined;
}

/** The ranges of a choice, each with the factors by which a name may shorten its addresses. */
function someRange({ io, mem }: Choice, test: (range: AdfRange, scale: number) => boolean): boolean {
  return io.some((range) => test(range, 1)) || mem.some((range) => MEMORY_SCALES.some((scale) => test(range, scale)));
}

function startsAt(choice: Choice, address: number): boolean {
  return someRange(choice, ({ start }, scale) => start === address * scale);
}

function endsAt(choice: Choice, address: number): boolean {
  return someRange(choice, ({ end }, scale) => end + 1 === (address + 1) * scale);
}

function holds(choice: Choice, address: number): boolean {
  return someRange(
    choice,
    (range, scale) =>
      contains(range, address * scale) || address * scale === range.start - (range.start % BASE_ALIGNMENT),
  );
}

/** Every address in the name is the first or the last of a range. */
export function namesItsAddresses(choice: Choice): Agreement {
  const addresses = matchesOf(shownWords(choice.name), ADDRESS);
  if (addresses.length === 0) return undefined;
  return addresses.every(([, digits], index) => {
    const address = Number.parseInt(digits, 16);
    // The offset of C800:0000 is no address.
    return startsAt(choice, address) || (index > 0 && (address === 0 || endsAt(choice, address)));
  });
}

/** Each name gives a base, and each choice's ports lie the same short way above it. */
export function nameTheirBases(choices: readonly Choice[]): boolean {
  const rows = choices.flatMap(({ name, io }) => {
    const [match] = io.length > 0 ? matchesOf(shownWords(name), ADDRESS) : [];
    return match ? { base: Number.parseInt(match[1], 16), start: io[0].start } : [];
  });
  if (rows.length < 2) return false;
  const offset = rows[0].start - rows[0].base;
  const bases = [...new Set(rows.map(({ base }) => base))].sort((a, b) => a - b);
  const isShort = bases.length > 1 && bases.every((base, at) => at === 0 || offset < base - bases[at - 1]);
  return offset > 0 && isShort && rows.every(({ base, start }) => start - base === offset);
}

/** The name gives what is plainly an address, and the choice claims none of those that it gives. */
export function namesAnotherAddress(choice: Choice, prompt: string): boolean {
  const name = shownWords(choice.name);
  const addresses = matchesOf(name, ADDRESS).map(([, digits]) => digits);
  const agrees = (digits: string): boolean =>
    holds(choice, Number.parseInt(digits, 16)) || holds(choice, Number(digits));
  if (addresses.length === 0 || addresses.some(agrees)) return false;
  // The address of a ROM says nothing about the ports, and a program may claim the ROM.
  if (choice.mem.length === 0 && MEMORY_WORD.test(name)) return false;
  if (MARKED_ADDRESS.test(name)) return true;
  // A number without a mark is an address only if the name has no other subject, and something speaks of one.
  const otherWords = name.replace(SPAN, '').replace(ADDRESS, '').replace(ADDRESS_WORDS, '');
  return !/[a-z]/i.test(otherWords) && `${shownWords(prompt)} ${name}`.search(ADDRESS_WORDS) >= 0;
}

/** A name such as "D0000-D1FFF" that has one end right has the other right too. */
export function namesItsSpan(choice: Choice): Agreement {
  let verdict: Agreement;
  for (const match of matchesOf(shownWords(choice.name), SPAN)) {
    const [first, last] = [Number.parseInt(match[1], 16), Number.parseInt(match[2], 16)];
    // Some write the address after the last.
    const isEnd = endsAt(choice, last) || (last % 2 === 0 && endsAt(choice, last - 1));
    const isStart = startsAt(choice, first);
    if (last > first && (isStart || isEnd)) verdict = isStart && isEnd && verdict !== false;
  }
  return verdict;
}

/** Some size in the name is that of a memory range or of all together, or else is where one starts. */
export function namesItsSize({ name, mem }: Choice): Agreement {
  const sizes = mem.length > 0 ? matchesOf(shownWords(name), SIZE) : [];
  if (sizes.length === 0) return undefined;
  const total = mem.reduce((sum, range) => sum + sizeOf(range), 0);
  return sizes.some(([, digits, unit]) => {
    const bytes = Number(digits) * (unit.toLowerCase() === 'k' ? KB : MB);
    return bytes === total || mem.some((range) => sizeOf(range) === bytes || range.start === bytes);
  });
}

/** The bases that "SERIAL_2" or "LPT1" may have. */
function standardBases({ name }: Choice): readonly number[] | undefined {
  const [, word, digit] = STANDARD_PORT.exec(shownWords(name).toLowerCase()) ?? [];
  return STANDARD_BASES[word]?.[Number(digit) - 1];
}

function standardIrqs(base: number): number[] {
  if (base === 0x3f8) return [4];
  if (base === 0x3e8) return [4, 3];
  if (base === 0x3bc) return [7];
  return base === 0x378 || base === 0x278 ? [7, 5] : [3];
}

export function hasStandardBase(choice: Choice): Agreement {
  return choice.io.length > 0 ? standardBases(choice)?.some((base) => startsAt(choice, base)) : undefined;
}

export function hasStandardIrq(choice: Choice): Agreement {
  const base = choice.irq.length > 0 ? standardBases(choice)?.find((one) => startsAt(choice, one)) : undefined;
  return base === undefined ? undefined : standardIrqs(base).some((level) => hasIrq(choice, level));
}
