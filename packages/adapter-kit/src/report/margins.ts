// How near a card comes to each limit, and which PS/2s it is fit for.
import { fitOf } from '../verify/families.ts';
import { type CheckResult, FAMILIES, type Family, type FamilyFit, type Margin } from '../verify/report.ts';
import { columns } from './layout.ts';
import type { CardVerdict, JudgedCheck, JudgedFamily } from './verdict.ts';

const FAMILY_NAMES: Record<Family, string> = {
  '200ns': '200 ns cycles',
  '250ns': '250 ns cycles',
  'matched-memory': 'matched memory',
};

/** A wait that never ended has no figure. */
export function nsFigure(ns: number): string {
  return Number.isFinite(ns) ? String(Math.round(ns * 10) / 10) : 'never';
}

/** Has a heading, and then one row for each margin. Columns are left out, the least telling first, to fit the width. */
export function marginTable(margins: readonly Margin[], width: number): string[] {
  if (margins.length === 0) return [];
  const rows = [
    ['Timing', 'in ns', 'limit', 'worst', 'margin', 'pin', 'corner'],
    ...margins.map(({ parameter, what, bound, limitNs, measuredNs, marginNs, pin, corner }) => [
      parameter,
      what,
      `${bound} ${nsFigure(limitNs)}`,
      nsFigure(measuredNs),
      Number.isFinite(marginNs) ? nsFigure(marginNs) : 'none',
      pin,
      corner,
    ]),
  ];
  const tables = ['llrrrll', 'llrrrl', 'llrrr'].map((align) =>
    columns(
      rows.map((row) => row.slice(0, align.length)),
      align,
    ),
  );
  const excess = (table: string[]): number => Math.max(...table.map((row) => row.length)) - width;
  const fitting = tables.find((table) => excess(table) <= 0);
  if (fitting) return fitting;
  const room = Math.max(12, Math.max(...rows.map(([, what]) => what.length)) - excess(tables[2]));
  const cut = (text: string): string => (text.length > room ? `${text.slice(0, room - 3)}...` : text);
  return columns(
    rows.map(([parameter, what, ...figures]) => [parameter, cut(what), ...figures.slice(0, 3)]),
    'llrrr',
  );
}

/** The fit of each family once the waivers have been applied. */
export function judgeFamilies(found: readonly FamilyFit[], checks: readonly JudgedCheck[]): JudgedFamily[] {
  const fitWith = (faultsOf: (check: JudgedCheck) => CheckResult['faults']): FamilyFit[] =>
    fitOf(
      checks.flatMap((check) =>
        check.id === 'waivers' || check.id === 'engine' ? [] : { ...check, id: check.id, faults: faultsOf(check) },
      ),
    );
  const waived = fitWith((check) => check.waived ?? []);
  return fitWith(({ faults }) => faults)
    .map((fit, index) => ({ ...fit, models: FAMILIES[fit.family], waived: waived[index].reasons }))
    .filter(({ family }) => found.some((each) => each.family === family));
}

export interface FamilyLine {
  readonly label: 'fit' | 'UNFIT' | 'not tested';
  readonly text: string;
  readonly reasons: readonly string[];
}

/** One for each family, or one for all if the card's timing was not tested. */
export function familyLines({ families, checks, model, endedEarly, machine }: CardVerdict): FamilyLine[] {
  if (!model || machine || model.kind === 'stock card') return [];
  if (families.length === 0) {
    const cause =
      model.pinMap || endedEarly ? 'no timing was measured' : `a model in ${model.kind} has no pins to time`;
    return [{ label: 'not tested', text: `which PS/2s the card is fit for: ${cause}`, reasons: [] }];
  }
  const gaps = checks.filter(({ status, basis }) => status === 'not-tested' && !basis).map(({ id }) => id);
  return families.map(({ family, models, verdict, reasons, waived }, index) => {
    const text = `${FAMILY_NAMES[family]}: ${models}`;
    const waivers = waived.map((reason) => `waived: ${reason}`);
    if (verdict === 'fit') {
      return { label: 'fit', text: gaps.length > 0 ? `${text}, as far as it was tested` : text, reasons: waivers };
    }
    const repeats = reasons.join() === families[index - 1]?.reasons.join();
    return {
      label: 'UNFIT',
      text,
      reasons: [...(repeats ? [`for the same reason${reasons.length > 1 ? 's' : ''}`] : reasons), ...waivers],
    };
  });
}
