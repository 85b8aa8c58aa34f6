// Whether the parts of one card can be set so that they do not clash.

import { overlaps, quote } from '@mca-kit/sim';
import { NONE } from '../lists.ts';
import { isUnconditional } from '../model/queries.ts';
import type { Adf, Conditional, Settings } from '../model/types.ts';
import type { SourceRange } from '../source.ts';

/** Comparisons of two claims. No real card needs a hundredth of this; a hostile file gets no verdict. */
const WORK_LIMIT = 300_000;

export interface OwnClaim {
  readonly space: 'I/O' | 'memory' | 'arbitration level';
  readonly start: number;
  readonly end: number;
  readonly shared: boolean;
  readonly source: SourceRange;
  readonly owner: Owner;
}

/** FixedResources or an item, with the claims of each way to set it. */
export interface Owner {
  readonly name: string;
  readonly ways: (readonly OwnClaim[])[];
}

type Clash = readonly [earlier: OwnClaim, later: OwnClaim];

function ownerOf(name: string, ways: readonly Settings[]): Owner {
  const owner: Owner = { name, ways: [] };
  for (const { io, mem, arb } of ways) {
    const claims: OwnClaim[] = [];
    const add = (space: OwnClaim['space'], setting: Conditional, start: number, end: number, shared: boolean): void => {
      if (isUnconditional(setting)) claims.push({ space, start, end, shared, source: setting.source, owner });
    };
    for (const range of io) add('I/O', range, range.start, range.end, false);
    for (const range of mem) add('memory', range, range.start, range.end, false);
    for (const setting of arb) add('arbitration level', setting, setting.level, setting.level, setting.shared);
    owner.ways.push(claims);
  }
  return owner;
}

class Search {
  private work: number = 0;

  get exhausted(): boolean {
    return this.work > WORK_LIMIT;
  }

  clash(held: readonly OwnClaim[], wanted: readonly OwnClaim[]): Clash | undefined {
    for (const later of wanted) {
      this.work += held.length + 1;
      if (this.exhausted) return undefined;
      const earlier = held.find(
        (claim) =>
          claim.space === later.space &&
          claim.owner !== later.owner &&
          overlaps(claim, later) &&
          !(claim.shared && later.shared),
      );
      if (earlier) return [earlier, later];
    }
    return undefined;
  }

  /** The clashes when each owner takes its first way. */
  defaultClashes(owners: readonly Owner[]): Clash[] {
    const held: OwnClaim[] = [];
    const clashes: Clash[] = [];
    for (const { ways } of owners) {
      const clash = this.clash(held, ways[0]);
      if (clash) clashes.push(clash);
      for (const claim of ways[0]) held.push(claim);
    }
    return clashes;
  }

  /** Whether some way of each owner fits with the others. True when the work runs out. */
  fits(owners: readonly Owner[], held: readonly OwnClaim[] = []): boolean {
    this.work += owners.length + held.length;
    if (owners.length === 0 || this.exhausted) return true;
    const rest = owners.slice(1);
    return owners[0].ways.some((way) => !this.clash(held, way) && this.fits(rest, held.concat(way)));
  }

  /** The fewest owners that cannot be set together; none if all can. */
  deadlock(owners: readonly Owner[]): readonly Owner[] {
    const all = owners.flatMap(({ ways }) => ways.flat());
    let core = owners.filter(({ ways }) => ways.every((way) => this.clash(all, way)));
    if (this.fits(core)) return [];
    for (const owner of core) {
      const without = core.filter((other) => other !== owner);
      if (!this.fits(without)) core = without;
    }
    return core;
  }
}

export interface SelfConflicts {
  readonly clashes: readonly Clash[];
  readonly deadlock: readonly Owner[];
}

export const NO_CONFLICTS: SelfConflicts = { clashes: NONE, deadlock: NONE };

/** With no more than `ways` choices of each item. */
function ownersOf({ fixed, items }: Adf, ways: number): Owner[] {
  const owners = [ownerOf('FixedResources', [fixed])];
  for (const { prompt, choices } of items) {
    if (choices.some(isUnconditional)) owners.push(ownerOf(quote(prompt), choices.slice(0, ways)));
  }
  return owners;
}

export function findSelfConflicts(adf: Adf): SelfConflicts {
  // Most cards are settled by their first choices alone.
  if (new Search().defaultClashes(ownersOf(adf, 1)).length === 0) return NO_CONFLICTS;
  const owners = ownersOf(adf, Infinity);
  const search = new Search();
  const clashes = search.defaultClashes(owners);
  const deadlock = search.deadlock(owners);
  return { clashes: deadlock.length > 0 ? new Search().defaultClashes(deadlock) : clashes, deadlock };
}
