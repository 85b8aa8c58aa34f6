// Between choices and the bytes of the POS registers. Byte 0 is port 102h. The ADF has its `If` resolved.
import {
  type Adf,
  type BytePattern,
  CARD_ENABLE,
  type Choice,
  type Item,
  itemMasks,
  MAX_POS_BYTES,
  mergePos,
  OPTION_BYTES,
  type Settings,
} from '@mca-kit/adf-parser';
import { type Resource, resourcesOf } from './claims.ts';

/** For each item the index of its choice; undefined where there is none. */
export type Selection = readonly (number | undefined)[];

export interface DecodedPos {
  readonly enabled: boolean;
  /** For each item, the choice that the bytes select; undefined when no choice has those bits. */
  readonly choices: readonly (Choice | undefined)[];
  /** FixedResources and the selected choices, whether or not the card is enabled. */
  readonly resources: readonly Resource[];
}

export function posLength(adf: Adf): number {
  return Math.min(Math.max(adf.numBytes, 1), MAX_POS_BYTES);
}

/** A slot's saved bytes, with the zeros after them. */
export function wholeRecord(pos: readonly number[]): number[] {
  return Array.from({ length: MAX_POS_BYTES }, (_, index) => pos[index] ?? 0);
}

/** One pattern for each byte that the settings name, without card enable. */
export function patternsOf(settings: Settings): BytePattern[] {
  const { pos } = settings;
  const merged = pos.length === 1 ? pos : Array.from(mergePos(pos), ([index, bits]) => ({ index, ...bits }));
  return merged.map(({ index, mask, value }) => {
    const kept = index === 0 ? ~CARD_ENABLE : ~0;
    return { index, mask: mask & kept, value: value & kept };
  });
}

/** What settings write to card enable, if they name it. */
export function cardEnableOf({ pos }: Settings): boolean | undefined {
  const setting = pos.find(({ index, mask }) => index === 0 && mask & CARD_ENABLE);
  return setting && (setting.value & CARD_ENABLE) !== 0;
}

/** A choice such as "Disabled" that clears card enable and claims nothing. No enabled card ever sees it. */
export function turnsCardOff(settings: Settings): boolean {
  return cardEnableOf(settings) === false && resourcesOf(settings).length === 0;
}

export function withCardEnable(pos: readonly number[], enabled: boolean): number[] {
  return pos.with(0, enabled ? pos[0] | CARD_ENABLE : pos[0] & ~CARD_ENABLE);
}

/**
 * The bytes as IBM's program makes them. They start as `saved`, or as 0, with card enable set. FixedResources applies,
 * and then each item, so the later wins. Any of them may clear card enable, and NumBytes is no limit.
 */
export function storedPos(adf: Adf, selection: Selection, saved?: readonly number[]): number[] {
  const pos = [...(saved ?? [0])];
  // What the card's own program stored stays, but no bit of an earlier choice.
  for (const item of saved ? adf.items : []) {
    for (const [index, mask] of itemMasks(item)) if (index < pos.length) pos[index] &= ~mask;
  }
  pos[0] |= CARD_ENABLE;
  const chosen = selection.flatMap((choice, item) => (choice === undefined ? [] : adf.items[item].choices[choice]));
  for (const settings of [adf.fixed, ...chosen]) {
    for (const [index, { mask, value }] of mergePos(settings.pos)) {
      if (index < MAX_POS_BYTES) pos[index] = (pos[index] & ~mask) | value;
    }
  }
  return Array.from({ length: Math.max(pos.length, posLength(adf)) }, (_, index) => pos[index] ?? 0);
}

/** NumBytes of the bytes, and any more up to port 105h that are not 0. */
export function shownLength(adf: Adf, stored: readonly number[]): number {
  const named = stored.findLastIndex((byte, index) => index < OPTION_BYTES && byte !== 0) + 1;
  return Math.max(posLength(adf), named);
}

/** The bytes to write to a card, with card enable as given. */
export function encodePos(adf: Adf, selection: Selection, enabled: boolean): number[] {
  const stored = withCardEnable(storedPos(adf, selection), enabled);
  return stored.slice(0, shownLength(adf, stored));
}

/** Breaks a tie between choices with the same bits. Clearing card enable accounts for a disabled card. */
function cardEnableScore(choice: Choice, enabled: boolean): number {
  const written = cardEnableOf(choice);
  return written === false ? (enabled ? 0 : 2) : 1;
}

/** The choices that agree with `pos` outside the ignored bits; of those, the ones that account for most of it. */
function bestMatches(item: Item, pos: ArrayLike<number>, base: readonly number[], ignored: number[]): number[] {
  const scores = item.choices.map((choice) => {
    let explained = 0;
    for (const { index, mask, value } of patternsOf(choice)) {
      if (index >= pos.length) continue;
      const visible = mask & ~(ignored[index] ?? 0);
      if ((pos[index] ^ value) & visible) return -1;
      explained += (((base[index] ?? 0) ^ value) & visible).toString(2).replaceAll('0', '').length;
    }
    return 3 * explained + cardEnableScore(choice, (pos[0] & CARD_ENABLE) !== 0);
  });
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return scores.flatMap((score, choice) => (score === best ? choice : []));
}

/** For each item, the choices that could have given `pos`: none, one, or several that set the same bits. */
export function matchingChoices(adf: Adf, pos: ArrayLike<number>): number[][] {
  const base = storedPos(adf, []);
  const overwritten: number[] = [];
  const matches: number[][] = [];
  for (const item of adf.items.toReversed()) {
    const exact = bestMatches(item, pos, base, []);
    const found = exact.length > 0 ? exact : bestMatches(item, pos, base, overwritten);
    matches.push(found);
    if (found.length === 0) continue;
    for (const { index, mask } of patternsOf(item.choices[found[0]])) {
      if (index < pos.length) overwritten[index] = (overwritten[index] ?? 0) | mask;
    }
  }
  return matches.reverse();
}

/**
 * What register values mean. Pass the ADF through `resolveConditions(adf, machine.symbols)` first. Settings of bytes
 * beyond the end of `pos` are not compared. Of choices with the same bits, the first is taken.
 */
export function decodePos(adf: Adf, pos: ArrayLike<number>): DecodedPos {
  const choices = matchingChoices(adf, pos).map((found, item) =>
    found.length > 0 ? adf.items[item].choices[found[0]] : undefined,
  );
  const resources = [adf.fixed, ...choices].flatMap((settings) => (settings ? resourcesOf(settings) : []));
  return { enabled: (pos[0] & CARD_ENABLE) !== 0, choices, resources };
}
