// A name is all that the user sees of a choice. Names are free text, so a number in one counts only if it is plainly
// an address or a level, or if the choices beside it use theirs so.

import { quote } from '@mca-kit/sim';
import { describeClaims } from '../model/describe.ts';
import { hasResources } from '../model/queries.ts';
import type { Choice, Item } from '../model/types.ts';
import { card, item } from './examples.ts';
import {
  type Agreement,
  contradictedLevel,
  hasStandardBase,
  hasStandardIrq,
  isPlainlyRight,
  namesAnotherAddress,
  namesItsAddresses,
  namesItsLevel,
  namesItsSize,
  namesItsSpan,
  nameTheirBases,
} from './name-numbers.ts';
import type { CheckedRule, ResourceKey } from './rule.ts';
import { formOf, groupsOf } from './siblings.ts';

const RANGES: readonly ResourceKey[] = ['io', 'mem'];
const LEVELS: readonly ResourceKey[] = ['irq', 'arb'];

const hasRanges = ({ io, mem }: Choice): boolean => io.length + mem.length > 0;
const hasLevels = ({ irq, arb }: Choice): boolean => irq.length + arb.length > 0;

/** A way to name choices, which binds one of them once enough of the others keep to it. */
interface Convention {
  readonly about: readonly ResourceKey[];
  readonly isKeptBy: (choice: Choice) => Agreement;
  /** How many must keep it for each that breaks it. */
  readonly odds: number;
  /** More than this many that break it have a convention of their own. */
  readonly maxBreakers?: number;
}

const CONVENTIONS: readonly Convention[] = [
  { about: RANGES, isKeptBy: (choice) => (hasRanges(choice) ? namesItsAddresses(choice) : undefined), odds: 1 },
  { about: ['mem'], isKeptBy: namesItsSize, odds: 1 },
  { about: ['io'], isKeptBy: hasStandardBase, odds: 1, maxBreakers: 1 },
  { about: ['irq'], isKeptBy: hasStandardIrq, odds: 1, maxBreakers: 1 },
  // Beside ports, a small number mostly counts connectors.
  {
    about: LEVELS,
    isKeptBy: (choice) => (hasLevels(choice) && !hasRanges(choice) ? namesItsLevel(choice) : undefined),
    odds: 2,
  },
];

function breakersOf({ isKeptBy, odds, maxBreakers = Infinity }: Convention, choices: readonly Choice[]): Choice[] {
  if (!choices.some((choice) => isKeptBy(choice) === false)) return [];
  return groupsOf(choices, formOf).flatMap((alike) => {
    const breakers = alike.filter((choice) => isKeptBy(choice) === false);
    return breakers.length <= maxBreakers && alike.filter(isKeptBy).length >= odds * breakers.length ? breakers : [];
  });
}

const misleadingName: CheckedRule = {
  id: 'misleading-name',
  severity: 'warning',
  summary: 'The name of a choice says one number, and its resources another.',
  explanation:
    'The user sets a driver by the name, and the Setup program looks for conflicts by the resources, so one of them is misled. Usually a row was copied and only half changed. Names such as "IRQ 5", "Level D", "220h", "Segment C800" and "D0000-D1FFF" are understood; IRQ 2 and IRQ 9 agree. Sizes such as "16 KB", the standard ports such as "SERIAL_2", and numbers among any other words count if the other choices of the item agree with theirs.',
  wrong: card(item('Interrupt', '"IRQ 5" pos[0]=XXXXXX0Xb int 5', '"IRQ 7" pos[0]=XXXXXX1Xb int 5')),
  right: card(item('Interrupt', '"IRQ 5" pos[0]=XXXXXX0Xb int 5', '"IRQ 7" pos[0]=XXXXXX1Xb int 7')),
  check({ adf, siblings, trimmed, blamed }, report): void {
    const misnamed = new Set<Choice>();
    const blame = (choice: Choice, about: readonly ResourceKey[]): void => {
      if (misnamed.has(choice)) return;
      misnamed.add(choice);
      blamed.add(choice);
      const message = `this choice is named ${quote(choice.name)}, but it claims ${describeClaims(choice, about)}`;
      report({ message, source: choice.nameSource });
    };
    const doubtful = new Set<Item>();
    for (const current of adf.items) {
      const { prompt, choices } = current;
      let areBases: boolean | undefined;
      for (const choice of choices) {
        if (!hasResources(choice) || isPlainlyRight(choice)) continue;
        doubtful.add(current);
        const level = hasLevels(choice) && contradictedLevel(choice, prompt);
        if (level) blame(choice, [level]);
        if (!hasRanges(choice) || trimmed.has(choice) || !/[0-9a-f]{3}/i.test(choice.name)) continue;
        if (namesItsSpan(choice) === false) blame(choice, RANGES);
        if (!namesAnotherAddress(choice, prompt)) continue;
        areBases ??= nameTheirBases(choices);
        if (!areBases) blame(choice, RANGES);
      }
    }
    for (const { item: current, choices } of siblings) {
      if (!doubtful.has(current)) continue;
      for (const convention of CONVENTIONS) {
        for (const choice of breakersOf(convention, choices)) blame(choice, convention.about);
      }
    }
  },
};

const repeatedName: CheckedRule = {
  id: 'repeated-name',
  severity: 'warning',
  summary: 'Two choices of an item have the same name.',
  explanation:
    'The user cannot tell them apart, and a setting that is saved by name finds only the first. Usually a row was copied and its name not changed. It is a note if the name holds no number, as with "Reserved", or if several names recur.',
  wrong: card(item('Burst', '"8 words" pos[0]=XXXXXX0Xb', '"8 words" pos[0]=XXXXXX1Xb')),
  right: card(item('Burst', '"8 words" pos[0]=XXXXXX0Xb', '"16 words" pos[0]=XXXXXX1Xb')),
  check({ siblings, blamed }, report): void {
    for (const { item: current, choices } of siblings) {
      if (new Set(choices.map(({ name }) => name)).size === choices.length) continue;
      const namesakes = groupsOf(choices, ({ name }) => name);
      const isOnePair = namesakes.length === choices.length - 1;
      for (const [first, second] of namesakes) {
        if (!second || blamed.has(first) || blamed.has(second)) continue;
        const isNote = !isOnePair || !(formOf(first).includes('#') || choices.length === 2);
        if (!isNote) blamed.add(second);
        report({
          message: `two choices of ${quote(current.prompt)} are named ${quote(first.name)}`,
          source: second.nameSource,
          related: { message: 'the same name', source: first.nameSource },
          habit: current,
          isNote,
        });
      }
    }
  },
};

export const CHOICE_NAME_RULES: readonly CheckedRule[] = [misleadingName, repeatedName];
