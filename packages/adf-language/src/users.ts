// Who else uses a port, an address or a level.
import type { Adf } from '@mca-kit/adf-parser';
import { collideOnIsa, type Resource, resourcesOf, slotName } from '@mca-kit/pos-sim';
import { capitalised, overlaps } from '@mca-kit/sim';
import type { ConfiguredSystem } from './configured-system.ts';
import type { AdfDocument } from './document.ts';

/** What lies around a document. */
export interface Surroundings {
  readonly system?: ConfiguredSystem;
  /** Other files that are open, in a slot or not. */
  readonly neighbours?: readonly AdfDocument[];
}

export interface User {
  /** `Slot 2`, or the name of a file that is in no slot. */
  readonly place: string;
  /** Absent for the board and the built-in cards, which have no file. */
  readonly uri?: string;
  readonly card: string;
  /** Absent for fixed resources. */
  readonly item?: string;
  readonly choice?: string;
  readonly resource: Resource;
  /** The configurator gave it to them; otherwise it is only on offer. */
  readonly holds: boolean;
  /** They decode ten bits of a port. */
  readonly isOnIsa?: boolean;
}

type Span = Pick<Resource, 'kind' | 'start' | 'end'>;

/** Everything that the other cards and the board could claim, those that hold it first. */
export function otherUsers(document: AdfDocument, { system, neighbours = [] }: Surroundings): User[] {
  const inSlots = (system?.slots ?? []).flatMap(({ slot, adf, claims }) => {
    if (!adf || system?.documentIn(slot) === document) return [];
    const held = new Set(claims.map(({ source }) => source.start));
    return usersIn(adf, capitalised(slotName(slot)), system?.documentIn(slot)?.uri, held).map((user) =>
      system?.isa ? { ...user, isOnIsa: true } : user,
    );
  });
  const loose = neighbours
    .filter((other) => other !== document && !system?.slotsOf(other).length)
    .flatMap(({ model, fileName, uri }) => usersIn(model, fileName ?? uri, uri, new Set()));
  return [...inSlots, ...loose].sort((a, b) => Number(b.holds) - Number(a.holds));
}

export function usersOf(users: readonly User[], wanted: Span): User[] {
  return users.filter(({ resource, isOnIsa }) =>
    isOnIsa ? collideOnIsa(resource, wanted) : resource.kind === wanted.kind && overlaps(resource, wanted),
  );
}

function usersIn(adf: Adf, place: string, uri: string | undefined, heldOffsets: ReadonlySet<number>): User[] {
  const offers = [
    { settings: adf.fixed, item: undefined, choice: undefined },
    ...adf.items.flatMap(({ prompt, choices }) =>
      choices.map((choice) => ({ settings: choice, item: prompt, choice: choice.name })),
    ),
  ];
  return offers.flatMap(({ settings, item, choice }) =>
    resourcesOf(settings).map((resource) => {
      return { place, uri, card: adf.name, item, choice, resource, holds: heldOffsets.has(resource.source.start) };
    }),
  );
}
