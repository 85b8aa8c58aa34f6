import { CLAIM_NOUNS } from '../../adapter/claims.ts';
import type { CaseClaim } from '../cases.ts';
import type { CheckId } from '../report.ts';
import type { Stimulus } from '../script.ts';
import type { SessionBase } from '../session-base.ts';

export function listOf<T extends Stimulus>(stimuli: T | readonly T[] | undefined): readonly T[] {
  return [stimuli ?? []].flat() as T[];
}

/** Marks checks as not tested unless every claim of this kind, in every choice, is among those that were tried. */
export function requireTried(
  { cases, ledger }: SessionBase,
  kind: 'irq' | 'arb',
  tried: readonly CaseClaim[],
  ids: readonly CheckId[],
  noun: string = CLAIM_NOUNS[kind],
): void {
  const missed = cases
    .flatMap(({ claims }) => claims)
    .find((claim) => claim.kind === kind && !tried.some(({ source }) => source === claim.source));
  if (!missed) return;
  const reason = `no script provokes the ${noun} of ${missed.choice} (ADF line ${missed.line})`;
  for (const id of ids) ledger.notTested(id, reason);
}
