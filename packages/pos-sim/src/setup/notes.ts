// What an owner should know of the way that IBM's program went, as opposed to the configuration that it left.

import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { capitalised, counted, joined, quote } from '@mca-kit/sim';
import type { Clash } from '../claims.ts';
import { type Note, placeOf, type SlotConfiguration } from '../configuration.ts';
import { describeClaimant, describeHolder, describeResource, slotsName } from '../describe.ts';
import type { SetupVersion } from '../system.ts';
import type { ResourceTable } from './ledger.ts';
import type { SearchResult } from './memory-search.ts';
import { isMovable } from './setup-1989.ts';

/** On a 16 MHz Model 80, all the orders of seven units took 35 seconds, and those of nine 42 minutes. */
const SECONDS_PER_ORDER = 0.007;
const LONGEST_RECORDED_SEARCH_UNITS = 9;
const SECONDS_IN: readonly (readonly [string, number])[] = [
  ['year', 365 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

function describeSeconds(seconds: number): string {
  const [unit, length] = SECONDS_IN.find((entry) => seconds >= 2 * entry[1]) ?? ['minute', 60];
  return seconds / length > 1000 ? 'centuries' : `about ${counted(Math.round(seconds / length), unit)}`;
}

export function searchNotes({ movers, orders }: SearchResult, { placements }: ResourceTable): Note[] {
  const stuck = placements.filter(({ unit, failed }) => failed && isMovable(unit));
  const blamed = stuck.length > 0 ? stuck : placements.filter(({ unit }) => isMovable(unit)).slice(-1);
  const places = blamed.slice(0, 1).map(({ unit, choice }) => placeOf(unit.claimsOf(choice)[0]));
  const search = `search through the orders of ${movers} memory items`;
  if (orders === undefined) {
    const message =
      `The budget ran out in the ${search}, so IBM's program may store other bytes than these, and would take ` +
      'very long to do it. A larger --budget goes further.';
    return [{ kind: 'search-unfinished', message, places }];
  }
  const seconds = orders * SECONDS_PER_ORDER;
  if (seconds < 60) return [];
  const doubt = movers > LONGEST_RECORDED_SEARCH_UNITS ? ', if it ends at all' : '';
  const message =
    `IBM's program would ${search} for ${describeSeconds(seconds)} at 16 MHz${doubt}. ` +
    'To spare that, set the addresses in Change Configuration instead of running Automatic Configuration.';
  return [{ kind: 'slow-search', message, places }];
}

export function otherSetupNote(
  ours: readonly SlotConfiguration[],
  other: readonly SlotConfiguration[],
  setup: SetupVersion,
): Note | undefined {
  const differing = other.filter(({ enabled }, index) => enabled !== ours[index].enabled);
  if (differing.length === 0) return undefined;
  const effects = [true, false].flatMap((state) => {
    const slots = differing.filter(({ enabled }) => enabled === state).map(({ slot }) => slot);
    return slots.length > 0 ? `${state ? 'enable' : 'disable'} ${slotsName(slots)}` : [];
  });
  const program = setup === '1987' ? 'A program that follows the manual of 1987' : "IBM's program of 1989";
  const message = `${program} would ${joined(effects)} (--setup ${setup}). An owner may have either.`;
  return { kind: 'other-setup', message, places: differing.map(({ slot, file }) => ({ slot, file })) };
}

export function boardMemoryNote({ wanted, held }: Clash): Note {
  const message =
    `${capitalised(describeHolder(wanted))}, but the system board has its own ${describeResource(held)}. ` +
    "The manual of 1987 does not keep a card from there; IBM's program of 1989 does (--setup 1989).";
  return { kind: 'other-setup', message, places: [placeOf(wanted)] };
}

/** For each disabled card that keeps another card from working. */
export function stillHeldNotes(slots: readonly SlotConfiguration[], clashes: readonly Clash[]): Note[] {
  return slots.flatMap(({ slot, stillHeld = [] }): Note[] => {
    const caused = clashes.filter(({ wanted, held }) => wanted.slot !== slot && stillHeld.includes(held));
    if (caused.length === 0) return [];
    const claims = [...new Set(caused.map(({ held }) => held))];
    const losers = slotsName([...new Set(caused.map(({ wanted }) => wanted.slot))]);
    const message =
      `Slot ${slot} is disabled, but IBM's program still holds ${joined(claims.map(describeResource))} for it, ` +
      `and so refuses ${losers}.`;
    return [{ kind: 'still-held', message, places: claims.map(placeOf) }];
  });
}

export function unnoticedConflictNote({ wanted, held }: Clash): Note {
  const message =
    `${capitalised(describeHolder(wanted))}, and ${describeClaimant(held)} takes ${describeResource(held)} too. ` +
    "IBM's program lost the first claim in its memory search, and leaves both enabled.";
  return { kind: 'unnoticed-conflict', message, places: [placeOf(wanted), placeOf(held)] };
}

/** For a card whose own ADF turns it off. */
export function clearedEnableNote({ slot, file, adf, items }: SlotConfiguration): Note {
  const chosen = items.flatMap(({ prompt, choice = '', choiceIndex, passedOver }, index) => {
    const settings = choiceIndex === undefined ? undefined : adf?.items[index].choices[choiceIndex];
    return settings ? { name: `${quote(prompt)} = ${quote(choice)}`, pos: settings.pos, passedOver } : [];
  });
  const [{ name, source, passedOver }] = [
    { name: 'FixedResources', pos: adf?.fixed.pos ?? [], passedOver: [] },
    ...chosen,
  ]
    .reverse()
    .flatMap(({ pos, ...unit }) =>
      pos.filter(({ index, mask }) => index === 0 && mask & CARD_ENABLE).map(({ source }) => ({ ...unit, source })),
    );
  const clash = passedOver.at(0)?.clashes[0];
  const cause = clash
    ? ` It was taken because ${quote(passedOver[0].choice)} (${file}:${clash.wanted.source.line}) needs ` +
      `${describeResource(clash.wanted)} and ${describeHolder(clash.held)}.`
    : '';
  const message = `Slot ${slot} is disabled: ${name} (${file}:${source.line}) clears card enable.${cause}`;
  return { kind: 'card-off', message, places: [{ slot, file, source }] };
}
