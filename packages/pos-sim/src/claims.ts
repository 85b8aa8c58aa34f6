import { irqLine, type Settings, type SourceRange } from '@mca-kit/adf-parser';
import { overlaps } from '@mca-kit/sim';

export type ResourceKind = 'io' | 'mem' | 'irq' | 'arb';

/** A range of addresses with both ends included, or one level, whose `start` and `end` are equal. */
export interface Resource {
  readonly kind: ResourceKind;
  readonly start: number;
  readonly end: number;
  /** A `SharedArb` level. */
  readonly shared: boolean;
  readonly source: SourceRange;
  /** @internal IRQ 9, written as `int 2`. */
  readonly isInt2?: true;
}

/** Who asks for something. FixedResources has no item and no choice. */
export interface Claimant {
  /** 0 is the system board. */
  readonly slot: number;
  readonly file: string;
  readonly itemIndex?: number;
  readonly item?: string;
  readonly choice?: string;
}

export interface Claim extends Resource, Claimant {
  /** @internal Memory that Set Configuration keeps for the board, and that no line of a file names. */
  readonly isReserved?: true;
}

/** Two claims that cannot both be met. */
export interface Clash {
  readonly wanted: Claim;
  readonly held: Claim;
  /** @internal `held` was given up later, and the choice was not tried again. */
  readonly isPast?: true;
}

/** What settings claim. `int 2` is IRQ 9, and a reversed range claims what lies between its ends. */
export function resourcesOf(settings: Settings): Resource[] {
  const resources: Resource[] = [];
  for (const kind of ['io', 'mem'] as const) {
    for (const { start, end, source } of settings[kind]) {
      resources.push({ kind, start: Math.min(start, end), end: Math.max(start, end), shared: false, source });
    }
  }
  for (const { level, source } of settings.irq) {
    const line = irqLine(level);
    resources.push({ kind: 'irq', start: line, end: line, shared: false, source, isInt2: line !== level || undefined });
  }
  for (const { level, shared, source } of settings.arb) {
    resources.push({ kind: 'arb', start: level, end: level, shared, source });
  }
  return resources;
}

export function claimsOf(settings: Settings, { slot, file, itemIndex, item, choice }: Claimant): Claim[] {
  return resourcesOf(settings).map(({ kind, start, end, shared, source, isInt2 }) => {
    return { kind, start, end, shared, source, isInt2, slot, file, itemIndex, item, choice };
  });
}

export function collide(a: Resource, b: Resource, exclusiveIrq: boolean): boolean {
  if (!overlaps(a, b) || a.kind !== b.kind) return false;
  return a.kind === 'irq' ? exclusiveIrq : !(a.shared && b.shared);
}

export function findClashes(wanted: readonly Claim[], held: readonly Claim[], exclusiveIrq: boolean): Clash[] {
  const clashes: Clash[] = [];
  for (const claim of wanted) {
    for (const other of held) if (collide(claim, other, exclusiveIrq)) clashes.push({ wanted: claim, held: other });
  }
  return clashes;
}

export function sameClaimant(a: Claimant, b: Claimant): boolean {
  return a.slot === b.slot && a.itemIndex === b.itemIndex;
}
