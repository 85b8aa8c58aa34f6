// Interrupt levels, arbitration levels, and how many resources a card may have.
import { LAST_LEVEL } from '../architecture.ts';
import { NONE } from '../lists.ts';
import { isUnconditional } from '../model/queries.ts';
import type { Conditional, InterruptLevel, Item, Settings } from '../model/types.ts';
import { card, item } from './examples.ts';
import type { CheckedRule, ResourceKey, SettingsHolder } from './rule.ts';

const PROCESSOR_LEVEL = 15;
const DISKETTE_LEVEL = 2;

/** The interrupts that have no line on the channel, and who has them. */
const BOARD_IRQS: ReadonlyMap<number, string> = new Map([
  [0, 'timer'],
  [1, 'keyboard'],
  [8, 'real-time clock'],
  [13, 'coprocessor'],
]);

const LIMITS: readonly { list: ResourceKey; most: number; noun: string }[] = [
  { list: 'io', most: 16, noun: 'I/O ranges' },
  { list: 'mem', most: 2, noun: 'memory ranges' },
  { list: 'irq', most: 16, noun: 'interrupt levels' },
  { list: 'arb', most: 16, noun: 'arbitration levels' },
];

/** The longest list of each item, and that of FixedResources. What is under a condition may be for another machine. */
function longestLists(holders: readonly SettingsHolder[], resource: ResourceKey): (readonly Conditional[])[] {
  const lists: (readonly Conditional[])[] = [];
  let owner: Item | undefined;
  for (const { settings, item: current } of holders) {
    if (lists.length === 0 || current !== owner) lists.push(NONE);
    owner = current;
    const list: readonly Conditional[] = settings[resource];
    const longest = lists[lists.length - 1].length;
    const certain = list.length > longest ? list.filter(isUnconditional) : list;
    if (certain.length > longest) lists[lists.length - 1] = certain;
  }
  return lists;
}

const levelOutOfRange: CheckedRule = {
  id: 'level-out-of-range',
  severity: 'error',
  summary: `An interrupt or arbitration level is above ${LAST_LEVEL}.`,
  explanation: 'There are sixteen of each, counted from 0. A common cause is an h on a decimal number: 10h is sixteen.',
  wrong: card('FixedResources pos[0]=0000000Xb int 10h'),
  right: card('FixedResources pos[0]=0000000Xb int 10'),
  check({ holders }, report): void {
    const judge = ({ level, source }: InterruptLevel, noun: string): void => {
      if (level > LAST_LEVEL)
        report({ message: `there is no ${noun} level ${level}; the last is ${LAST_LEVEL}`, source });
    };
    for (const { settings } of holders.irq) for (const irq of settings.irq) judge(irq, 'interrupt');
    for (const { settings } of holders.arb) for (const arb of settings.arb) judge(arb, 'arbitration');
  },
};

const irqWithoutLine: CheckedRule = {
  id: 'irq-without-line',
  severity: 'warning',
  summary: 'An interrupt level has no line on the channel.',
  explanation: 'The connector has IRQ 3 to 7, 9 to 12, 14 and 15. `int 2` is fine: it means the line of IRQ 9.',
  wrong: card('FixedResources pos[0]=0000000Xb int 8'),
  right: card('FixedResources pos[0]=0000000Xb int 9'),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const { settings } of holders.irq) {
      for (const { level, source } of settings.irq) {
        const owner = BOARD_IRQS.get(level);
        if (owner)
          report({
            message: `IRQ ${level} has no line on the channel; it belongs to the ${owner}`,
            source,
            habit: level,
          });
      }
    }
  },
};

const processorLevel: CheckedRule = {
  id: 'processor-level',
  severity: 'warning',
  summary: `A card claims arbitration level ${PROCESSOR_LEVEL}.`,
  explanation:
    'Level 15 is what the arbitration lines read when no card drives them, and gives the channel to the processor.',
  wrong: card('FixedResources pos[0]=0000000Xb arb 15'),
  right: card('FixedResources pos[0]=0000000Xb arb 14'),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const { settings } of holders.arb) {
      for (const { level, source } of settings.arb) {
        if (level !== PROCESSOR_LEVEL) continue;
        report({ message: `arbitration level ${level} is the processor's; a card has 0 to 14`, source, habit: true });
      }
    }
  },
};

const disketteLevel: CheckedRule = {
  id: 'diskette-level',
  severity: 'warning',
  summary: `Arbitration level ${DISKETTE_LEVEL} is fixed, or is the first choice.`,
  explanation:
    "The system board's diskette controller always holds level 2. As a fixed level it disables the card, and as a first choice it is never taken. Offer it later in the list, if at all.",
  wrong: card(item('DMA', '"Level 2" pos[1]=XXXX0010b arb 2', '"Level 3" pos[1]=XXXX0011b arb 3')),
  right: card(item('DMA', '"Level 3" pos[1]=XXXX0011b arb 3', '"Level 2" pos[1]=XXXX0010b arb 2')),
  adaptersOnly: true,
  check({ parsed: { model } }, report): void {
    const judge = ({ arb }: Settings, outcome: string): void => {
      for (const { level, source } of arb) {
        if (level !== DISKETTE_LEVEL) continue;
        report({ message: `arbitration level ${level} belongs to the diskette controller, so ${outcome}`, source });
      }
    };
    judge(model.fixed, 'the card will be disabled');
    for (const { choices } of model.items)
      if (choices.length > 0) judge(choices[0], 'this first choice is never taken');
  },
};

const tooManyResources: CheckedRule = {
  id: 'too-many-resources',
  severity: 'warning',
  summary: 'A card can claim more than the Setup program keeps track of.',
  explanation:
    'The manual allows a card two memory ranges, and sixteen each of I/O ranges, interrupt levels and arbitration levels. FixedResources and the largest choice of each item count together. Later Setup programs take more.',
  wrong: card('FixedResources pos[0]=0000000Xb mem 0C8000h-0C9FFFh 0CA000h-0CBFFFh 0D0000h-0D1FFFh'),
  right: card('FixedResources pos[0]=0000000Xb mem 0C8000h-0CBFFFh 0D0000h-0D1FFFh'),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const { list, most, noun } of LIMITS) {
      const largest = longestLists(holders[list], list);
      if (largest.reduce((count, { length }) => count + length, 0) <= most) continue;
      const claims = largest.flat();
      report({
        message: `this card can claim ${claims.length} ${noun} at once; the limit is ${most}`,
        source: claims[most].source,
      });
    }
  },
};

export const LEVEL_RULES: readonly CheckedRule[] = [
  levelOutOfRange,
  irqWithoutLine,
  processorLevel,
  disketteLevel,
  tooManyResources,
];
