// Whether the bits of an item tell its choices apart.

import { quote } from '@mca-kit/sim';
import { type BytePattern, hasResources, isUnconditional, mergePos, type PosBits } from '../model/queries.ts';
import type { Choice, Item } from '../model/types.ts';
import { card, item } from './examples.ts';
import type { CheckedRule } from './rule.ts';

function writesBits({ pos }: Choice): boolean {
  return pos.some(({ mask }) => mask !== 0);
}

/** The choices whose bits the text shows in full. Those with resources and no bits have a rule of their own. */
function plainChoices({ choices }: Item): Choice[] {
  return choices.filter(
    (choice) =>
      choice.exec.length === 0 && choice.pos.every(isUnconditional) && (writesBits(choice) || !hasResources(choice)),
  );
}

/** The byte and the bits of it that a pattern changes, as one number; 0 if it changes none. */
function changeOf({ index, mask, value }: BytePattern, fixed: PosBits): number {
  const flipped = ((fixed.get(index)?.value ?? 0) ^ value) & mask;
  return flipped && index * 0x100 + flipped;
}

/** Equal for two choices that leave the same values in the card. A bit that nothing writes is 0. */
function signature({ pos, conditions, arb }: Choice, fixed: PosBits): string | number {
  // IBM offers a level twice, shared and plain, with the same bits.
  const shared = arb.some((level) => level.shared);
  const isPlain = conditions.length === 0 && !shared;
  // Nearly every choice is of this kind, and a number is the quicker key.
  if (isPlain && pos.length === 1) return changeOf(pos[0], fixed);
  const changes = [...mergePos(pos)].map(([index, bits]) => changeOf({ index, ...bits }, fixed)).filter(Boolean);
  if (isPlain && changes.length <= 1) return changes[0] ?? 0;
  const branch = conditions.at(-1);
  return `${changes.sort()} ${shared} ${branch?.source.start} ${branch?.negated}`;
}

const indistinctChoices: CheckedRule = {
  id: 'indistinct-choices',
  severity: 'warning',
  summary: 'Two choices of an item leave the same bits in the card.',
  explanation:
    'The POS bits are all that the card and its driver learn of a choice, and all that CMOS keeps of it. A shared and a plain form of one arbitration level may have the same bits.',
  wrong: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"310h" pos[0]=XXXXXX0Xb io 0310h-031Fh')),
  right: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"310h" pos[0]=XXXXXX1Xb io 0310h-031Fh')),
  check({ adf, blamed }, report): void {
    const fixed = mergePos(adf.fixed.pos);
    for (const current of adf.items) {
      const seen = new Map<string | number, Choice>();
      for (const choice of plainChoices(current)) {
        const key = signature(choice, fixed);
        const twin = seen.get(key);
        if (!twin) {
          seen.set(key, choice);
          continue;
        }
        blamed.add(choice).add(twin);
        const message = `${quote(choice.name)} leaves the same bits as ${quote(twin.name)}, so the card cannot tell them apart`;
        report({
          message,
          source: choice.source,
          related: { message: 'the same bits', source: twin.source },
          habit: current,
        });
      }
    }
  },
};

const choiceWithoutBits: CheckedRule = {
  id: 'choice-without-bits',
  severity: 'warning',
  summary: 'A choice claims resources but writes no POS bit.',
  explanation:
    'The Setup program reserves the resources, but nothing tells the card to use them. An item with one choice may use a pattern of eight X to show resources that never change.',
  wrong: card(item('Interrupt', '"IRQ 5" pos[0]=XXXXXX1Xb int 5', '"IRQ 7" pos[0]=XXXXXXXXb int 7')),
  right: card(item('Interrupt', '"IRQ 5" pos[0]=XXXXXX1Xb int 5', '"IRQ 7" pos[0]=XXXXXX0Xb int 7')),
  check({ adf }, report): void {
    for (const current of adf.items) {
      for (const choice of current.choices) {
        if (!hasResources(choice) || writesBits(choice) || choice.exec.length > 0) continue;
        if (current.choices.length === 1 || choice.pos.length === 0) continue;
        const message = `${quote(choice.name)} claims resources but writes no POS bit, so nothing tells the card to use them`;
        report({ message, source: choice.source, habit: current });
      }
    }
  },
};

export const CHOICE_RULES: readonly CheckedRule[] = [indistinctChoices, choiceWithoutBits];
