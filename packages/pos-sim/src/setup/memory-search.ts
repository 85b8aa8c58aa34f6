// IBM's program tries every order of the movable units, and keeps the first order in which the fewest fail. This gets
// the same result by visiting only the orders that change something: those that beat the best so far, and those that
// make the program drop a claim. Two prefixes that leave the same candidates free have the same future, so each such
// state is examined once.
import type { Budget } from '../budget.ts';
import { type Claim, collide } from '../claims.ts';

/** A unit that the search may move. */
export interface Mover {
  /** The claims of its first choice, which it shows when it fails. */
  readonly first: readonly Claim[];
  readonly candidates: readonly (readonly Claim[])[];
}

export interface SearchResult {
  /** For each mover the index of its candidate, or -1. Absent if no order beats the first pass. */
  readonly picks?: readonly number[];
  /** The other units' claims, less those that the program drops. */
  readonly held: Claim[];
  readonly movers: number;
  /** How many orders IBM's program tries. Absent if the budget ran out, and `picks` may then differ from IBM's. */
  readonly orders?: number;
}

/** The search recurses once for each unit. */
const MAX_MOVERS = 256;

/** The cost of visiting a state, for each candidate, on the scale of the solver's budget. */
const WORK_PER_CANDIDATE = 4;

/**
 * When the program releases a choice, it looks each claim up in the card's own record: ports by their start, memory by
 * both ends, levels by number. That also finds an equal claim of another unit of the card.
 */
export function isDroppedWith(held: Claim, released: Claim): boolean {
  const { slot, kind, start, end, shared } = released;
  if (kind === 'irq' || (shared && held.shared)) return false;
  return held.slot === slot && held.kind === kind && held.start === start && (kind === 'io' || held.end === end);
}

/** One bit for each candidate of each mover, in 16-bit words: 1 while the mover waits and the candidate is free. */
type State = readonly number[];

function stateOf(bits: readonly boolean[]): State {
  const words: number[] = new Array((bits.length + 15) >> 4).fill(0);
  for (const [at, bit] of bits.entries()) words[at >> 4] |= Number(bit) << (at & 15);
  return words;
}

function isFree(state: State, candidate: number): boolean {
  return (state[candidate >> 4] & (1 << (candidate & 15))) !== 0;
}

function keyOf(state: State): string {
  return String.fromCharCode(...state);
}

/** The first memory range of a candidate. */
interface Range {
  readonly mover: number;
  readonly candidate: number;
  readonly start: number;
  readonly end: number;
}

class OutOfBudget extends Error {}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The place of an order in the lexicographic list, from 1. */
function rankOf(order: readonly number[]): number {
  const smallerAfter = (index: number): number => order.slice(index).filter((later) => later < order[index]).length;
  return order.reduce((rank, _, index) => rank + smallerAfter(index) * factorial(order.length - 1 - index), 1);
}

class Search {
  private readonly candidates: readonly (readonly Claim[])[];
  /** Where each mover's candidates begin in a state, and where the last one's end. */
  private readonly offsets: number[] = [0];
  /** By candidate, those that are still possible once it is taken. */
  private readonly survivors: State[] = [];
  private readonly byStart: readonly Range[];
  private readonly bySize: readonly Range[];
  /** By mover, the nearest earlier one with the same candidates. */
  private readonly twins: readonly number[];
  /** By state, what is known of the most movers that any order places. */
  private readonly bounds: Map<string, { atLeast: number; atMost: number }> = new Map();
  private readonly dropping: Map<string, boolean> = new Map();
  /** The movers whose failure would drop a claim. */
  private droppers: number[] = [];
  private picks?: number[];

  constructor(
    private readonly movers: readonly Mover[],
    private held: Claim[],
    private failures: number,
    private readonly exclusiveIrq: boolean,
    private readonly budget: Budget,
  ) {
    this.candidates = movers.flatMap(({ candidates }) => candidates);
    for (const [mover, { candidates }] of movers.entries()) this.offsets.push(this.offsets[mover] + candidates.length);
    const ranges = movers.flatMap(({ candidates }, mover) =>
      candidates.map((claims, index) => {
        const [{ start, end }] = claims.filter(({ kind }) => kind === 'mem');
        return { mover, candidate: this.offsets[mover] + index, start, end };
      }),
    );
    this.byStart = ranges.toSorted((a, b) => a.start - b.start);
    this.bySize = ranges.toSorted((a, b) => a.end - a.start - (b.end - b.start));
    const shapes = movers.map(({ candidates }) => JSON.stringify(candidates, ['kind', 'start', 'end', 'shared']));
    this.twins = shapes.map((shape, mover) => shapes.slice(0, mover).lastIndexOf(shape));
  }

  run(): SearchResult {
    const movers = this.movers.length;
    let orders: number | undefined;
    try {
      if (movers <= MAX_MOVERS) orders = this.tryOrders();
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
    }
    return { picks: this.picks, held: this.held, movers, orders };
  }

  private tryOrders(): number {
    const all = [...this.movers.keys()];
    let start = this.startState();
    for (let order = this.nextOrder(start, all, 0); order; order = this.nextOrder(start, all, 0, order)) {
      const picks = this.picksOf(start, order);
      const failed = all.filter((mover) => picks[mover] < 0);
      if (failed.length < this.failures) [this.picks, this.failures] = [picks, failed.length];
      if (failed.length === 0) return rankOf(order);
      this.held = this.held.filter((held) => !failed.some((mover) => this.drops(mover, held)));
      start = this.startState();
    }
    return factorial(all.length);
  }

  private drops(mover: number, held: Claim): boolean {
    return this.movers[mover].first.some((claim) => isDroppedWith(held, claim));
  }

  private startState(): State {
    this.droppers = [...this.movers.keys()].filter((mover) => this.held.some((held) => this.drops(mover, held)));
    this.dropping.clear();
    this.spend(this.candidates.length * this.held.length);
    return stateOf(this.candidates.map((claims) => !this.collides(claims, this.held)));
  }

  private picksOf(start: State, order: readonly number[]): number[] {
    const picks: number[] = [];
    let state = start;
    for (const mover of order) {
      const candidate = this.firstFree(state, mover);
      picks[mover] = candidate < 0 ? -1 : candidate - this.offsets[mover];
      state = this.after(state, mover);
    }
    return picks;
  }

  /** The first order of the waiting movers that changes something, of those that come after `last`. */
  private nextOrder(
    state: State,
    waiting: readonly number[],
    placed: number,
    last?: readonly number[],
    hasDropped: boolean = false,
  ): number[] | undefined {
    const drops = hasDropped || this.droppers.some((mover) => waiting.includes(mover) && !this.hasRoom(state, mover));
    const toBeat = this.movers.length - this.failures - placed;
    if (!drops && !this.canPlace(state, toBeat + 1) && !this.canDrop(state)) return undefined;
    if (waiting.length === 0) return last ? undefined : [];
    for (const mover of waiting) {
      if (last && mover < last[0]) continue;
      const rest = this.nextOrder(
        this.after(state, mover),
        waiting.filter((other) => other !== mover),
        placed + Number(this.hasRoom(state, mover)),
        mover === last?.[0] ? last.slice(1) : undefined,
        drops,
      );
      if (rest) return [mover, ...rest];
    }
    return undefined;
  }

  /** Whether some order places this many more movers. */
  private canPlace(state: State, count: number): boolean {
    if (count <= 0) return true;
    const key = keyOf(state);
    let bound = this.bounds.get(key);
    if (!bound) {
      bound = { atLeast: 0, atMost: this.capacity(state) };
      this.bounds.set(key, bound);
    }
    if (count <= bound.atLeast || count > bound.atMost) return count <= bound.atLeast;
    const can = this.twins.some(
      (twin, mover) =>
        this.hasRoom(state, mover) &&
        !(twin >= 0 && this.hasRoom(state, twin)) &&
        this.canPlace(this.after(state, mover), count - 1),
    );
    if (can) bound.atLeast = count;
    else bound.atMost = count - 1;
    return can;
  }

  /** How many movers would fit if each took its smallest candidate, and the free addresses could be cut anywhere. */
  private capacity(state: State): number {
    let room = 0;
    let counted = 0;
    for (const { candidate, start, end } of this.byStart) {
      if (!isFree(state, candidate) || end < counted) continue;
      room += end + 1 - Math.max(start, counted);
      counted = end + 1;
    }
    const isCounted: boolean[] = new Array(this.movers.length).fill(false);
    let count = 0;
    for (const { candidate, mover, start, end } of this.bySize) {
      if (isCounted[mover] || !isFree(state, candidate)) continue;
      room -= end + 1 - start;
      if (room < 0) break;
      isCounted[mover] = true;
      count++;
    }
    return count;
  }

  /** Whether some order makes a dropper fail that still has room. */
  private canDrop(state: State): boolean {
    const atRisk = this.droppers.filter((mover) => this.hasRoom(state, mover));
    if (atRisk.length === 0) return false;
    const key = keyOf(state);
    const can =
      this.dropping.get(key) ??
      this.movers.some((_, mover) => {
        if (!this.hasRoom(state, mover)) return false;
        const next = this.after(state, mover);
        return atRisk.some((other) => other !== mover && !this.hasRoom(next, other)) || this.canDrop(next);
      });
    this.dropping.set(key, can);
    return can;
  }

  private firstFree(state: State, mover: number): number {
    for (let at = this.offsets[mover]; at < this.offsets[mover + 1]; at++) if (isFree(state, at)) return at;
    return -1;
  }

  private hasRoom(state: State, mover: number): boolean {
    return this.firstFree(state, mover) >= 0;
  }

  private after(state: State, mover: number): State {
    this.spend(this.candidates.length * WORK_PER_CANDIDATE);
    const taken = this.firstFree(state, mover);
    if (taken < 0) return state;
    this.survivors[taken] ??= this.survivorsOf(mover, this.candidates[taken]);
    const survivors = this.survivors[taken];
    return state.map((word, index) => word & survivors[index]);
  }

  private survivorsOf(mover: number, claims: readonly Claim[]): State {
    this.spend(this.candidates.reduce((work, { length }) => work + length * claims.length, 0));
    const survives = (other: readonly Claim[], owner: number): boolean =>
      owner !== mover && !this.collides(claims, other);
    return stateOf(this.movers.flatMap(({ candidates }, owner) => candidates.map((other) => survives(other, owner))));
  }

  private collides(claims: readonly Claim[], others: readonly Claim[]): boolean {
    return claims.some((claim) => others.some((other) => collide(claim, other, this.exclusiveIrq)));
  }

  private spend(work: number): void {
    this.budget.spend(work);
    if (this.budget.left < 0) throw new OutOfBudget();
  }
}

/** `held` is what the other units hold, and `failures` the number of movers that failed in the first pass. */
export function searchMemory(
  movers: readonly Mover[],
  held: Claim[],
  failures: number,
  exclusiveIrq: boolean,
  budget: Budget,
): SearchResult {
  return new Search(movers, held, failures, exclusiveIrq, budget).run();
}
