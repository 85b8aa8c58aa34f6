import { type CheckResult, FAMILIES, type Family, type FamilyFit, type Fault } from './report.ts';

/** Whether the card suits each family of PS/2s. */
export function fitOf(checks: readonly CheckResult[]): FamilyFit[] {
  return (Object.keys(FAMILIES) as Family[]).map((family) => {
    const reasons = checks.flatMap(({ id, faults }) =>
      faults
        .filter(({ status, families }) => status === 'fail' && (families?.includes(family) ?? true))
        .map((fault) => reasonOf(id, fault)),
    );
    return { family, verdict: reasons.length > 0 ? 'unfit' : 'fit', reasons: [...new Set(reasons)] };
  });
}

function reasonOf(id: string, { timing }: Fault): string {
  if (!timing) return `it fails the check ${id}`;
  const { parameter, what, measuredNs, bound, limitNs } = timing;
  if (id === 'corners') return `${parameter} (${what}): it needs ${measuredNs} ns, and may get ${limitNs}`;
  return `${parameter} (${what}) is ${measuredNs} ns; the ${bound === 'min' ? 'least' : 'most'} is ${limitNs}`;
}
