// A waiver accepts one finding, exactly as it was when its author looked at it.
import { counted, quote } from '@mca-kit/sim';
import { faultSummary } from '../verify/ledger.ts';
import type { Fault } from '../verify/report.ts';
import { type JudgedCheck, RULES_OF_CHECKS, type WaivedFault } from './verdict.ts';

/** The fields that tell one finding from every other. */
export interface FindingKey {
  readonly check: string;
  readonly choice?: string;
  /** In the ADF. Needed only where two findings are alike in all else. */
  readonly line?: number;
  readonly expected?: string;
  readonly seen?: string;
  /** For a fault of timing, these three stand in place of the four above. */
  readonly parameter?: string;
  readonly pin?: string;
  /** The worst figure that is accepted. */
  readonly measuredNs?: number;
}

export interface Waiver extends FindingKey {
  readonly reason: string;
  /** `waivers.json:4` */
  readonly place: string;
}

/** A terminal breaks long lines, and people copy from it. */
function isSameText(a: string | undefined, b: string | undefined): boolean {
  return (a ?? '').replace(/\s+/g, ' ').trim() === (b ?? '').replace(/\s+/g, ' ').trim();
}

function fits(key: FindingKey, { id }: JudgedCheck, fault: Fault): boolean {
  if (key.check !== id || (key.line !== undefined && key.line !== fault.line)) return false;
  if (key.measuredNs !== undefined) {
    if (!fault.timing) return false;
    const { parameter, pin, limitNs, measuredNs } = fault.timing;
    const isNoWorse =
      Math.min(limitNs, key.measuredNs) <= measuredNs && measuredNs <= Math.max(limitNs, key.measuredNs);
    return isNoWorse && isSameText(key.parameter, parameter) && isSameText(key.pin, pin);
  }
  return (['choice', 'expected', 'seen'] as const).every((field) => isSameText(key[field], fault[field]));
}

/** Why no waiver is taken for this fault, if none is. */
function refusalOf(check: JudgedCheck, fault: Fault): string | undefined {
  if (check.id === 'model' || check.id === 'waivers') return `a finding of ${check.id} cannot be waived`;
  if (check.id === 'adf' && fault.status === 'fail') return 'an error in the ADF cannot be waived';
  if (check.hasMore) return `${check.id} does not list all its findings, so a waiver might hide one`;
  if (/ and more\b/.test(fault.seen)) return 'that finding stands for more addresses than it lists';
  return undefined;
}

/** What a waiver of this fault must say, beside its reason. Undefined if it cannot be waived. */
export function keyOf(check: JudgedCheck, fault: Fault): FindingKey | undefined {
  if (refusalOf(check, fault)) return undefined;
  const { choice, line, expected, seen, timing } = fault;
  const inWords = { check: check.id, choice, expected, seen };
  const inFigures =
    timing && Number.isFinite(timing.measuredNs)
      ? [{ check: check.id, parameter: timing.parameter, pin: timing.pin, measuredNs: timing.measuredNs }]
      : [];
  const all = [...new Set([...check.faults, ...(check.waived ?? []), ...(fault.alike ?? [])])];
  const isUnique = (key: FindingKey): boolean => all.filter((other) => fits(key, check, other)).length === 1;
  return [...inFigures, inWords].find(isUnique) ?? { ...inWords, line };
}

/** Moves the waived faults aside, and adds the check `waivers` if any waiver has waived nothing. */
export function applyWaivers(found: readonly JudgedCheck[], waivers: readonly Waiver[]): JudgedCheck[] {
  // A fault stands for those that are like it only until one of them is waived.
  const checks = found.map((check) => ({
    ...check,
    faults: check.faults.flatMap((fault) => {
      const all = [fault, ...(fault.alike ?? [])];
      return all.some((each) => waivers.some((waiver) => fits(waiver, check, each))) ? all : [fault];
    }),
  }));
  const reasons = new Map<Fault, string>();
  const unused = waivers.flatMap((waiver): Fault[] => {
    const trouble = applyWaiver(waiver, checks, reasons);
    return trouble ? [{ status: 'warn', expected: `a finding for the waiver at ${waiver.place}`, seen: trouble }] : [];
  });
  const judged = checks.map((check) => without(check, reasons));
  if (unused.length > 0) judged.push({ id: 'waivers', status: 'warn', message: faultSummary(unused), faults: unused });
  return judged;
}

/** Gives the reason if the waiver is of no use. */
function applyWaiver(waiver: Waiver, checks: readonly JudgedCheck[], reasons: Map<Fault, string>): string | undefined {
  const check = checks.find(({ id }) => id === waiver.check);
  const fitting = check?.faults.filter((fault) => fits(waiver, check, fault)) ?? [];
  if (!check || fitting.length === 0) {
    if (check?.faults.length) return `it is unused: each finding of ${check.id} is another one, or a worse one`;
    const isNamed = Object.hasOwn(RULES_OF_CHECKS, waiver.check);
    return `it is unused: ${isNamed ? `${waiver.check} has no finding` : `there is no check ${quote(waiver.check)}`}`;
  }
  // Findings that not even a line tells apart take one waiver each.
  const areAlike = fitting.every(({ line, seen }) => line === fitting[0].line && seen === fitting[0].seen);
  if (!areAlike)
    return `it fits ${counted(fitting.length, 'finding')}, so it waives none; --format json gives the waiver of each`;
  const fault = fitting.find((each) => !reasons.has(each));
  if (!fault) return 'it is unused: an earlier waiver is for the same finding';
  const refusal = refusalOf(check, fault);
  if (!refusal) reasons.set(fault, waiver.reason);
  return refusal;
}

function without(check: JudgedCheck, reasons: ReadonlyMap<Fault, string>): JudgedCheck {
  const waived = check.faults.flatMap((fault): WaivedFault[] => {
    const reason = reasons.get(fault);
    return reason === undefined ? [] : [{ ...fault, reason }];
  });
  if (waived.length === 0) return check;
  const faults = check.faults.filter((fault) => !reasons.has(fault));
  if (faults.length > 0) return { ...check, status: faults[0].status, message: faultSummary(faults), faults, waived };
  const message = `waived: ${waived.map(({ reason }) => reason).join('; ')}`;
  return { ...check, status: 'not-tested', basis: 'waived', message, faults, waived };
}
