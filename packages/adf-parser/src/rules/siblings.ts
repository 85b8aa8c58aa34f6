// What the rules that compare a choice with the others of its item have in common.
import { groupBy } from '@mca-kit/sim';
import { isUnconditional } from '../model/queries.ts';
import type { Adf, Choice, Item, Settings } from '../model/types.ts';

/** Choices that one machine offers side by side, and whose settings the text shows in full. */
export interface Siblings {
  readonly item: Item;
  readonly choices: readonly Choice[];
}

/** The screen shows no more of a name or a prompt. */
const SHOWN_CHARACTERS = 80;

const SWITCHED_OFF =
  /disa[bct]|d[eé]s?a[ck]tiv|desha?bil|ina[ck]ti[vf]|without|\b(off|none|no|not|unused|aus|kein\w*|nein|non|aucun\w*)\b/i;

/** Names for one of several places of the same function. */
const PLACE_WORD = /\b(primary|secondary|alternate|first|second|low|high)\b/i;

const NUMBER = /\b(?:0x)?(?:[0-9a-f]*\d[0-9a-f]*|[a-f]|[c-f][a-f]*ff)h?\b|\d+/g;

/** `trimmed` are the choices that have lost a faulty range. */
export function siblingsOf({ items }: Adf, trimmed: ReadonlySet<Settings>): Siblings[] {
  const isPlain = (choice: Choice): boolean =>
    choice.exec.length === 0 &&
    choice.pos.every(isUnconditional) &&
    choice.io.every(isUnconditional) &&
    choice.mem.every(isUnconditional) &&
    choice.irq.every(isUnconditional) &&
    choice.arb.every(isUnconditional) &&
    !trimmed.has(choice);
  const siblings: Siblings[] = [];
  for (const item of items) {
    const plain = item.choices.filter(isPlain);
    const branches = plain.every(isUnconditional) ? [plain] : groupsOf(plain, ({ conditions }) => conditions.at(-1));
    for (const choices of branches) if (choices.length > 1) siblings.push({ item, choices });
  }
  return siblings;
}

/** In the order of their first members. */
export function groupsOf<T>(members: readonly T[], keyOf: (member: T) => unknown): T[][] {
  return [...groupBy(members, keyOf).values()];
}

/** The first of the largest. */
export function largest<T>(groups: readonly T[][]): T[] {
  return groups.reduce((best, group) => (group.length > best.length ? group : best), []);
}

/** What the user reads of a name or a prompt. IBM joins words with underscores. */
export function shownWords(text: string): string {
  return text.slice(0, SHOWN_CHARACTERS).replaceAll('_', ' ');
}

/** The name without its numbers: the same for "Level 9" and "Level A", and for "220h" and "240h". */
export function formOf({ name }: Choice): string {
  return shownWords(name).toLowerCase().replace(NUMBER, '#').replaceAll(' ', '');
}

export function isNamedOff({ name }: Choice): boolean {
  return SWITCHED_OFF.test(shownWords(name));
}

export function isNamedAsPlace({ name }: Choice): boolean {
  return PLACE_WORD.test(shownWords(name));
}

/** Kin are choices whose names differ only in their numbers, or only say which place is meant. */
export function kinOf(choices: readonly Choice[]): Choice[][] {
  return groupsOf(choices, (choice) => isNamedAsPlace(choice) || formOf(choice));
}

/** The choices that have no kin. */
export function lonersOf(kin: readonly Choice[][]): Set<Choice> {
  return new Set(kin.flatMap((group) => (group.length === 1 ? group : [])));
}
