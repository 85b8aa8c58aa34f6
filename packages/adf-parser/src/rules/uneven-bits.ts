// A choice that writes other bits than most of its item do. A bit that nothing writes is 0.

import { quote } from '@mca-kit/sim';
import { CARD_ENABLE } from '../architecture.ts';
import { formatBits } from '../model/notation.ts';
import { hasResources, mergePos, type PosBits } from '../model/queries.ts';
import type { Choice } from '../model/types.ts';
import { card, item } from './examples.ts';
import type { CheckedRule, RuleFinding } from './rule.ts';
import { groupsOf, isNamedOff, largest, type Siblings } from './siblings.ts';

/** With more exceptions than this an item has no usual bits. */
const MAX_ODD_CHOICES = 8;

interface Pattern {
  readonly choice: Choice;
  readonly bytes: PosBits;
}

function writeSameBits(a: Choice, b: Choice): boolean {
  return (
    a.pos.length === b.pos.length &&
    a.pos.every(({ index, mask }, at) => index === b.pos[at].index && mask === b.pos[at].mask)
  );
}

/** The bits that one pattern writes and the other does not. */
function surplus({ bytes }: Pattern, other: Pattern): { index: number; mask: number; value: number }[] {
  return [...bytes].flatMap(([index, bits]) => {
    const mask = bits.mask & ~(other.bytes.get(index)?.mask ?? 0);
    return mask === 0 ? [] : { index, mask, value: bits.value & mask };
  });
}

/** No bit that both write tells them apart. */
function overlap(a: Pattern, b: Pattern): boolean {
  return [...a.bytes].every(([index, { mask, value }]) => {
    const other = b.bytes.get(index);
    return !other || ((value ^ other.value) & mask & other.mask) === 0;
  });
}

function isAfter(a: Pattern, b: Pattern): boolean {
  return a.choice.source.start > b.choice.source.start;
}

function setsNoBit({ bytes }: Pattern): boolean {
  return [...bytes.values()].every(({ value }) => value === 0);
}

function judge(odd: Pattern, usual: readonly Pattern[], isException: boolean, prompt: string): RuleFinding | undefined {
  const [model] = usual;
  const [lacking] = surplus(model, odd);
  const isOff = !hasResources(odd.choice) && (hasResources(model.choice) || isNamedOff(odd.choice));
  // Card enable has a rule of its own, but a pattern that is off by a place may run into it.
  const mayBeShifted = lacking?.index === 0 && !isOff;
  const extras = surplus(odd, model).filter(({ index, mask }) => mayBeShifted || index !== 0 || mask !== CARD_ENABLE);
  const [extra] = extras;
  const isAmbiguous = usual.some((other) => overlap(odd, other));
  // A choice that turns a function off may leave out the bits that no longer matter.
  if (!extra && (!lacking || (isOff && odd.bytes.size > 0 && !isAmbiguous))) return undefined;

  let isSlip: boolean;
  if (!isException) isSlip = Boolean(extra && lacking) && isAmbiguous && (setsNoBit(odd) || setsNoBit(model));
  else if (isOff) isSlip = Boolean(extra && lacking) && isAmbiguous && setsNoBit(odd);
  else if (extra) isSlip = Boolean(lacking) || (!isAmbiguous && extras.some(({ value }) => value !== 0));
  else isSlip = odd.bytes.size > 0 && usual.some((other) => isAfter(other, odd) && overlap(odd, other));

  const bits = ({ index, mask }: { index: number; mask: number }): string => `pos[${index}] ${formatBits(mask)}`;
  const others = usual.length > 1 ? `other choices of ${quote(prompt)} write` : `${quote(model.choice.name)} writes`;
  let what = extra ? `writes ${bits(extra)}, where ${others} X` : `leaves ${bits(lacking)} unset, which ${others}`;
  if (extra && lacking) what = `writes ${bits(extra)} in place of ${bits(lacking)}, which ${others}`;
  return { message: `${quote(odd.choice.name)} ${what}`, source: odd.choice.source, isNote: !isSlip };
}

function unevenChoices({ item: current, choices }: Siblings): [Choice, RuleFinding][] {
  if (choices.every((choice) => writeSameBits(choice, choices[0]))) return [];
  const patterns = choices
    .map((choice) => ({ choice, bytes: mergePos(choice.pos) }))
    // Those that claim resources without any bit have a rule of their own.
    .filter(({ choice, bytes }) => bytes.size > 0 || (choice.pos.length > 0 && !hasResources(choice)));
  const groups = groupsOf(patterns, ({ bytes }) => `${[...bytes].map(([at, { mask }]) => at * 0x100 + mask).sort()}`);
  // Among equals, the one that leaves bits out is the odd one.
  if (groups.length === 2 && surplus(groups[0][0], groups[1][0]).length === 0) groups.reverse();
  const usual = largest(groups);
  const odd = groups.flatMap((group) => (group === usual ? [] : group));
  const rivals = odd.filter(({ choice }) => !isNamedOff(choice));
  const isException = usual.length > 1 && rivals.length <= Math.max(1, usual.length / 3);
  return odd.slice(0, MAX_ODD_CHOICES).flatMap((pattern): [Choice, RuleFinding][] => {
    const finding = judge(pattern, usual, isException, current.prompt);
    return finding ? [[pattern.choice, { ...finding, habit: current }]] : [];
  });
}

const unevenBits: CheckedRule = {
  id: 'uneven-bits',
  severity: 'warning',
  summary: 'A choice writes other bits than most choices of its item.',
  explanation:
    'It is a warning if the pattern seems to be off by a place, sets a bit that the item has no other use for, or has an X that lets the value of a later choice be read back as this one. An X for a bit that does not matter to the choice changes nothing, and is a note. A choice that turns a function off may leave such bits out.',
  wrong: card(item('Cable', '"Thick" pos[0]=XXXXX01Xb', '"Thin" pos[0]=XXXXX1XXb', '"Twisted" pos[0]=XXXXX11Xb')),
  right: card(item('Cable', '"Thick" pos[0]=XXXXX01Xb', '"Thin" pos[0]=XXXXX10Xb', '"Twisted" pos[0]=XXXXX11Xb')),
  check({ siblings, blamed }, report): void {
    for (const [choice, finding] of siblings.flatMap(unevenChoices)) {
      if (!finding.isNote) blamed.add(choice);
      report(finding);
    }
  },
};

export const UNEVEN_BIT_RULES: readonly CheckedRule[] = [unevenBits];
