// What changed between two revisions of a file, in meaning and not in layout.
import { describeConditions } from './conditions.ts';
import { describeBits, describePattern, describeResources } from './describe.ts';
import { formatId } from './notation.ts';
import { isUnconditional, itemMasks, mergePos } from './queries.ts';
import type { Adf, Choice, Item, Settings } from './types.ts';

export interface AdfChange {
  readonly kind: 'added' | 'removed' | 'renamed' | 'changed';
  /** What was added, removed or renamed, or which of its properties changed. */
  readonly what: string;
  /** The prompt of the item and the name of the choice, as the newer file has them if it does. */
  readonly item?: string;
  readonly choice?: string;
  readonly old?: string;
  readonly new?: string;
}

type Place = Pick<AdfChange, 'item' | 'choice'>;

export function compare(before: Adf, after: Adf): AdfChange[] {
  const [oldFacts, newFacts] = [factsOf(before), factsOf(after)];
  const header = Object.keys(oldFacts).flatMap((what) => changed(what, oldFacts[what], newFacts[what], {}));
  const fixed = compareSettings(before.fixed, after.fixed, {}, 'fixed ');
  const pairs = pairUp(before.items, after.items, [
    (item) => `${item.prompt}\0${maskKey(item)}`,
    ({ prompt }) => prompt,
    maskKey,
  ]);
  const items = pairs.flatMap(([older, newer]) => compareItems(older, newer));
  return header.concat(
    fixed,
    orderChange('order of items', before.items, pairs, ({ prompt }) => prompt, {}),
    items,
  );
}

function factsOf({
  id,
  name,
  numBytes,
  sysMem,
  initProgram,
  addressWidth,
  groups,
  board,
}: Adf): Record<string, string> {
  const words = (...parts: readonly (string | number | false | undefined)[]): string =>
    parts.filter((part) => part !== undefined && part !== false).join(' ');
  return {
    ID: `${formatId(id)}h`,
    name,
    NumBytes: String(numBytes),
    SysMem: words(sysMem?.granularity, sysMem?.addressWidth),
    InitProg: words(initProgram && (initProgram.order ?? 'yes')),
    Address: words(addressWidth),
    devices: groups
      .map((group) =>
        words('Device', group.device.join(' '), group.noDma && 'NoDMA', group.dynamicArbitration && 'DynArbAlloc'),
      )
      .join(', '),
    numslots: words(board?.slots),
    'board flags': words(board?.romToRam && 'rom2ram', board?.split640 && 'split640'),
    symbols: board?.symbols.map((symbol) => `${symbol.name}=${symbol.value}`).join(' ') ?? '',
  };
}

function changed(what: string, older: string, newer: string, place: Place): AdfChange[] {
  return older === newer ? [] : [{ kind: 'changed', what, ...place, old: older, new: newer }];
}

/** The same for settings that write the same bits, however they are split and ordered. */
function bitsKey(settings: Settings): string {
  const merged = [...mergePos(settings.pos.filter(isUnconditional))].sort(([a], [b]) => a - b);
  const conditional = describeBits({ ...settings, pos: settings.pos.filter((pos) => !isUnconditional(pos)) });
  return [...merged.map(([index, bits]) => describePattern({ index, ...bits })), ...conditional].join(' ');
}

function resourcesKey(settings: Settings): string {
  return describeResources(settings).sort().join(', ');
}

function maskKey(item: Item): string {
  return [...itemMasks(item)].sort(([a], [b]) => a - b).join(' ');
}

function summaryOf(choice: Choice): string {
  return `${bitsKey(choice)} ${resourcesKey(choice)}`.trim();
}

type Pair<T> = [older: T | undefined, newer: T | undefined];

/** Pairs by each key in turn; an empty key pairs nothing. In the newer order, with what was removed at the end. */
function pairUp<T>(older: readonly T[], newer: readonly T[], keys: readonly ((element: T) => string)[]): Pair<T>[] {
  const unpaired = new Set(older);
  const pairs = newer.map((element): Pair<T> => [undefined, element]);
  for (const keyOf of keys) {
    const candidates = new Map<string, T[]>();
    for (const element of [...unpaired].reverse()) {
      const key = keyOf(element);
      if (!candidates.get(key)?.push(element) && key !== '') candidates.set(key, [element]);
    }
    for (const [index, pair] of pairs.entries()) {
      pair[0] ??= candidates.get(keyOf(newer[index]))?.pop();
      if (pair[0]) unpaired.delete(pair[0]);
    }
  }
  return pairs.concat([...unpaired].map((element): Pair<T> => [element, undefined]));
}

/** Order matters, because Automatic Configuration takes the first choice that fits, item by item. */
function orderChange<T>(
  what: string,
  older: readonly T[],
  pairs: readonly Pair<T>[],
  nameOf: (element: T) => string,
  place: Place,
): AdfChange[] {
  const inNewOrder = pairs.flatMap(([before, after]) => (before && after ? [before] : []));
  const kept = new Set<T>(inNewOrder);
  const list = (elements: readonly T[]): string => elements.map(nameOf).join(', ');
  return changed(what, list(older.filter((element) => kept.has(element))), list(inNewOrder), place);
}

function compareSettings(older: Settings, newer: Settings, place: Place, prefix: string = ''): AdfChange[] {
  return [
    ...changed(`${prefix}bits`, bitsKey(older), bitsKey(newer), place),
    ...changed(`${prefix}resources`, resourcesKey(older), resourcesKey(newer), place),
  ];
}

function compareItems(older: Item | undefined, newer: Item | undefined): AdfChange[] {
  const place = { item: (newer ?? older)?.prompt };
  const keys = [
    (choice: Choice): string => `${choice.name}\0${bitsKey(choice)}`,
    ({ name }: Choice): string => name,
    bitsKey,
  ];
  const pairs = pairUp(older?.choices ?? [], newer?.choices ?? [], keys);
  const choices = pairs.flatMap(([before, after]) => compareChoices(before, after, place));
  if (!older || !newer) return [{ kind: older ? 'removed' : 'added', what: 'item', ...place }, ...choices];

  const renamed: AdfChange[] =
    older.prompt === newer.prompt
      ? []
      : [{ kind: 'renamed', what: 'item', ...place, old: older.prompt, new: newer.prompt }];
  const keepsDefault = pairs[0]?.[0] === older.choices[0];
  const prose = ({ help }: Item): string => help.replace(/\s+/g, ' ').trim();
  return renamed.concat(
    choices,
    keepsDefault ? [] : changed('first choice', older.choices[0]?.name ?? '', newer.choices[0]?.name ?? '', place),
    orderChange('order of choices', older.choices, pairs, ({ name }) => name, place),
    changed('ADPItem', String(older.programItem ?? ''), String(newer.programItem ?? ''), place),
    changed('help', prose(older), prose(newer), place),
  );
}

function compareChoices(older: Choice | undefined, newer: Choice | undefined, { item }: Place): AdfChange[] {
  const place = { item, choice: (newer ?? older)?.name };
  if (!older || !newer) {
    return [
      {
        kind: older ? 'removed' : 'added',
        what: 'choice',
        ...place,
        old: older && summaryOf(older),
        new: newer && summaryOf(newer),
      },
    ];
  }
  const renamed: AdfChange[] =
    older.name === newer.name ? [] : [{ kind: 'renamed', what: 'choice', ...place, old: older.name, new: newer.name }];
  const [before, after] = [older, newer].map(({ conditions }) => describeConditions(conditions));
  return renamed.concat(compareSettings(older, newer, place), changed('condition', before, after, place));
}
