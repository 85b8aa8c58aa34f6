// Who may write which POS bit.

import { quote } from '@mca-kit/sim';
import { CARD_ENABLE } from '../architecture.ts';
import { NONE } from '../lists.ts';
import { formatBits, formatPattern } from '../model/notation.ts';
import { differingBits, isUnconditional } from '../model/queries.ts';
import type { Choice, Condition, Item, PosSetting } from '../model/types.ts';
import { replacing } from '../source.ts';
import { card, item } from './examples.ts';
import type { CheckedRule, RuleContext, RuleFinding } from './rule.ts';

const BITS: readonly number[] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01];

/** The items whose choices differ in some of these bits. Without the bits, the card could not tell them apart. */
function itemsThatVary({ claimants }: RuleContext, index: number, bits: number): Set<Item | undefined> {
  const first = new Map<Item | undefined, number>();
  const varying = new Set<Item | undefined>();
  for (const { settings, item: owner } of claimants) {
    const value = (settings.pos.find((pos) => pos.index === index && pos.mask & bits)?.value ?? 0) & bits;
    if ((first.get(owner) ?? value) !== value) varying.add(owner);
    first.set(owner, value);
  }
  return varying;
}

/** Bits that the architecture keeps for itself. */
interface ReservedBits {
  readonly index: number;
  readonly bits: number;
  /** Those in which a 0 does harm. */
  readonly activeLow: number;
  readonly purpose: string;
  readonly harm: string;
}

function reservedBits(
  context: RuleContext,
  { index, bits, activeLow, purpose, harm }: ReservedBits,
): readonly RuleFinding[] {
  const offends = (pos: PosSetting): boolean => pos.index === index && (pos.mask & bits) !== 0;
  if (!context.posSettings.some(offends)) return NONE;
  const varying = itemsThatVary(context, index, bits);
  return context.claimants.flatMap(({ settings, item: owner }) =>
    settings.pos.filter(offends).map(({ mask, value, source }) => {
      const mended = `pos[${index}]=${formatPattern({ mask: mask & ~bits, value })}`;
      const fix = { title: `Write ${mended}`, safe: false, edits: [replacing(source, mended)] };
      const isNote = (mask & ~value & activeLow) === 0;
      const message = `pos[${index}] ${formatBits(mask & bits)} should be X: ${isNote ? purpose : harm}`;
      return { message, source, fix: varying.has(owner) ? undefined : fix, habit: varying.has(owner), isNote };
    }),
  );
}

const CARD_ENABLE_BIT: ReservedBits = {
  index: 0,
  bits: CARD_ENABLE,
  activeLow: CARD_ENABLE,
  purpose: 'it is card enable, which the Setup program sets',
  harm: 'it is card enable, and a 0 leaves the whole card disabled',
};

const cardEnableBit: CheckedRule = {
  id: 'card-enable-bit',
  severity: 'warning',
  summary: 'A setting writes bit 0 of pos[0], which is card enable.',
  explanation:
    'The Setup program sets this bit, and clears it to disable a card that is in conflict. The manual says that it should always be X. A 0 leaves the whole card disabled. A 1 changes nothing, and is a note. There is no fix where the bit tells choices apart.',
  wrong: card('FixedResources pos[0]=00000000b'),
  right: card('FixedResources pos[0]=0000000Xb'),
  adaptersOnly: true,
  check(context, report): void {
    reservedBits(context, CARD_ENABLE_BIT).forEach(report);
  },
};

const CHANNEL_CHECK_BITS: ReservedBits = {
  index: 3,
  bits: 0xc0,
  activeLow: 0x80,
  purpose: 'bits 7 and 6 of port 105h report a channel check',
  harm: 'a 0 in bit 7 of port 105h says that this card raised a channel check',
};

const channelCheckBits: CheckedRule = {
  id: 'channel-check-bits',
  severity: 'warning',
  summary: 'A setting writes bit 7 or 6 of pos[3], which report a channel check.',
  explanation:
    'After an NMI the handler reads port 105h of each card. A 0 in bit 7 says that this card raised the channel check, so that bit cannot hold an option. A 1 there changes nothing, and is a note. So is any value in bit 6, which says whether ports 106h and 107h hold a status: the manual leaves it free on a card that never raises a channel check. There is no fix where the bits tell choices apart.',
  wrong: card('FixedResources pos[3]=00000001b'),
  right: card('FixedResources pos[3]=XX000001b'),
  adaptersOnly: true,
  check(context, report): void {
    reservedBits(context, CHANNEL_CHECK_BITS).forEach(report);
  },
};

const byteSetTwice: CheckedRule = {
  id: 'byte-set-twice',
  severity: 'warning',
  summary: 'One choice, or FixedResources, sets the same POS byte twice.',
  explanation:
    'Usually the second setting was meant for another byte. If both are meant, write them as one pattern. It is a note if no bit gets two values.',
  wrong: card('FixedResources pos[0]=0000000Xb pos[0]=11110XXXb'),
  right: card('FixedResources pos[0]=0000000Xb pos[1]=11110XXXb'),
  check({ claimants }, report): void {
    for (const { settings } of claimants) {
      if (settings.pos.length < 2) continue;
      const branches = new Map<Condition | undefined, Map<number, PosSetting>>();
      for (const pos of settings.pos) {
        const seen = branches.get(pos.conditions.at(-1)) ?? new Map<number, PosSetting>();
        branches.set(pos.conditions.at(-1), seen);
        const first = seen.get(pos.index);
        seen.set(pos.index, pos);
        if (!first) continue;
        const clash = differingBits(first, pos);
        const message = `pos[${pos.index}] is set twice here${clash ? `, with different values for ${formatBits(clash)}` : ''}`;
        const related = { message: 'first set here', source: first.source };
        report({ message, source: pos.source, related, isNote: clash === 0 });
      }
    }
  },
};

/** How FixedResources or one item uses one bit. */
interface Writers {
  /** Absent for FixedResources. */
  readonly item?: Item;
  /** The first setting that writes a 0, and the first that writes a 1. */
  readonly settings: (PosSetting | undefined)[];
  count: number;
  /** Two uses that are both under conditions may be for different machines. */
  isCertain: boolean;
}

/** The uses of each bit that has any, in file order. Card enable has a rule of its own. */
function usesOfBits({ claimants }: RuleContext): Map<number, Writers[]> {
  const uses = new Map<number, Writers[]>();
  for (const { settings, item: owner } of claimants) {
    for (const pos of settings.pos) {
      for (const bit of BITS) {
        if (!(pos.mask & bit) || (pos.index === 0 && bit === CARD_ENABLE)) continue;
        const list = uses.get(pos.index * 0x100 + bit) ?? [];
        uses.set(pos.index * 0x100 + bit, list);
        if (list.length === 0 || list[list.length - 1].item !== owner) {
          list.push({ item: owner, settings: [], count: 0, isCertain: false });
        }
        const use = list[list.length - 1];
        use.settings[pos.value & bit ? 1 : 0] ??= pos;
        use.count++;
        use.isCertain ||= isUnconditional(pos) && !('conditions' in settings && !isUnconditional(settings as Choice));
      }
    }
  }
  return uses;
}

/** The share of its item's choices that write the bit. */
function shareOf({ item: owner, count }: Writers): number {
  return owner ? count / owner.choices.length : 1;
}

/** The bits that one setting writes, and that another part of the file has a better right to. */
interface Rewrite {
  readonly item?: Item;
  readonly rival: Writers;
  readonly rivalPos: PosSetting;
  mask: number;
}

/** Each item that writes a bit which FixedResources (or else another item) writes too. */
function rewrittenBits(context: RuleContext, ofFixed: boolean): RuleFinding[] {
  const [clashes, echoes] = [new Map<PosSetting, Rewrite>(), new Map<PosSetting, Rewrite>()];
  for (const [key, all] of usesOfBits(context)) {
    const uses = ofFixed ? all : all.filter((use) => use.item);
    const first = uses.findIndex(({ isCertain }) => isCertain);
    if (first < 0 || (ofFixed && uses[first].item)) continue;
    for (const later of uses.slice(first + 1)) {
      // A bit that few choices of an item write is there by mistake.
      const [rival, odd] =
        shareOf(later) > shareOf(uses[first]) && !ofFixed ? [later, uses[first]] : [uses[first], later];
      const clash = [0, 1].find((value) => odd.settings[value] && rival.settings[1 - value]);
      const value = clash ?? (odd.settings[0] ? 0 : 1);
      const [pos, rivalPos] = [odd.settings[value], rival.settings[clash === undefined ? value : 1 - value]];
      if (!pos || !rivalPos) continue;
      const rewrites = clash === undefined ? echoes : clashes;
      const rewrite = rewrites.get(pos) ?? { item: odd.item, rival, rivalPos, mask: 0 };
      if (rewrite.rival.item === rival.item) rewrite.mask |= key & 0xff;
      rewrites.set(pos, rewrite);
    }
  }
  const inFileOrder = (rewrites: Map<PosSetting, Rewrite>): [PosSetting, Rewrite][] =>
    [...rewrites].sort(([a], [b]) => a.source.start - b.source.start);
  return [
    ...inFileOrder(clashes).map(([pos, rewrite]) => describeRewrite(pos, rewrite, false)),
    ...inFileOrder(echoes).map(([pos, rewrite]) => describeRewrite(pos, rewrite, true)),
  ];
}

function describeRewrite(
  pos: PosSetting,
  { item: owner, rival, rivalPos, mask }: Rewrite,
  isNote: boolean,
): RuleFinding {
  const other = rival.item ? `the item ${quote(rival.item.prompt)}` : 'FixedResources';
  return {
    message: `${quote(owner?.prompt ?? '')} writes pos[${pos.index}] ${formatBits(mask)}, which ${other} writes too${isNote ? ', with the same value' : ''}`,
    source: pos.source,
    related: { message: 'also written here', source: rivalPos.source },
    habit: owner,
    isNote,
  };
}

const SPEED: string = item('Speed', '"Fast" pos[0]=XXXXXX0Xb', '"Slow" pos[0]=XXXXXX1Xb');

const bitInTwoItems: CheckedRule = {
  id: 'bit-in-two-items',
  severity: 'warning',
  summary: 'Two items write the same POS bit.',
  explanation:
    'The screen shows two independent options, but the card sees only one of them. Usually a pattern is off by one place. It is a note if both always write the same value.',
  wrong: card(SPEED, item('Parity', '"On" pos[0]=XXXXXX1Xb', '"Off" pos[0]=XXXXXX0Xb')),
  right: card(SPEED, item('Parity', '"On" pos[0]=XXXXX1XXb', '"Off" pos[0]=XXXXX0XXb')),
  check(context, report): void {
    if (context.sharesBits) rewrittenBits(context, false).forEach(report);
  },
};

const fixedBitInItem: CheckedRule = {
  id: 'fixed-bit-in-item',
  severity: 'warning',
  summary: 'An item writes a POS bit that FixedResources writes too.',
  explanation:
    'The choice wins, so the bit is not fixed after all. Write X for it in FixedResources. It is a note if every choice repeats the fixed value.',
  wrong: card('FixedResources pos[0]=0000000Xb', SPEED),
  right: card('FixedResources pos[0]=000000XXb', SPEED),
  check(context, report): void {
    if (context.sharesBits) rewrittenBits(context, true).forEach(report);
  },
};

export const POS_BIT_RULES: readonly CheckedRule[] = [
  cardEnableBit,
  channelCheckBits,
  byteSetTwice,
  bitInTwoItems,
  fixedBitInItem,
];
