// A fix never adds a finding: each is tried on a copy of the text, which is then checked again by every rule.
import { type Inspection, inspect, isSelected, shown } from './check.ts';
import { type CheckNote, type Diagnostic, type Fix, isDiagnostic, isNote, type Remark } from './diagnostic.ts';
import { meaningOf } from './model/queries.ts';
import { type ParsedAdf, parse } from './parse.ts';
import type { CheckOptions } from './rules/rule.ts';
import { applyEdits } from './source.ts';

export interface FixOptions extends CheckOptions {
  /** Also apply the fixes that change what the file means. */
  readonly unsafe?: boolean;
}

export interface FixResult {
  /** Of the fixed text. */
  readonly parsed: ParsedAdf;
  /** What remains. */
  readonly diagnostics: readonly Diagnostic[];
  readonly notes?: readonly CheckNote[];
  readonly fixedCount: number;
}

/** Fixes that touch the same text take turns, but never many times over. */
const MAX_PASSES = 8;

/** The text that is read again in search of the fixes that do harm. Those that are then untried are left out. */
const MAX_RETRIED_CHARACTERS = 1_000_000;

/** Applies fixes until none is left. Without `unsafe`, the model stays exactly as it was. */
export function applyFixes(original: ParsedAdf, options: FixOptions = {}): FixResult {
  const trials = new FixTrials(original, options);
  let fixedCount = 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const applied = trials.apply(
      trials.remarks.flatMap(({ rule, fix }) =>
        fix && (fix.safe || options.unsafe) && isSelected(rule, options) ? fix : [],
      ),
    );
    if (applied.length === 0) break;
    fixedCount += applied.length;
  }
  const { parsed, remarks } = trials;
  return { parsed, diagnostics: remarks.filter(isDiagnostic), notes: remarks.filter(isNote), fixedCount };
}

/**
 * What `checkWithNotes` gives, without the fixes that `applyFixes` would refuse. A trial checks the file again, so with
 * `needsEdits` false a file that has only notes gets none: that is for a report that only names the fixes.
 */
export function checkWithTriedFixes(
  parsed: ParsedAdf,
  options: CheckOptions = {},
  needsEdits: boolean = true,
): Remark[] {
  const trials = new FixTrials(parsed, options);
  const { remarks } = trials;
  const fixes = remarks.flatMap(({ fix }) => fix ?? []);
  if (fixes.length === 0 || !(needsEdits || remarks.some(isDiagnostic))) return remarks;
  const harmless = new Set(trials.apply(fixes));
  return remarks.map((remark) => (remark.fix && !harmless.has(remark.fix) ? { ...remark, fix: undefined } : remark));
}

/** As many of the fixes as can be made together without adding a finding. */
export function harmlessFixes(parsed: ParsedAdf, fixes: readonly Fix[], options: CheckOptions = {}): Fix[] {
  return fixes.length > 0 ? new FixTrials(parsed, options).apply(fixes) : [];
}

/** A text that only ever changes for the better. */
class FixTrials {
  private current: Inspection;
  private retriedCharacters: number = 0;

  constructor(
    parsed: ParsedAdf,
    private readonly options: CheckOptions,
  ) {
    this.current = inspect(parsed, options);
  }

  get parsed(): ParsedAdf {
    return this.current.parsed;
  }

  get remarks(): Remark[] {
    return shown(this.current, this.options);
  }

  /** Tries all the fixes at once, and halves a group that does harm. Returns those that it made. */
  apply(fixes: readonly Fix[]): Fix[] {
    const before = this.current;
    const { text } = before.parsed;
    let made: Fix[] = [];
    const attempt = (group: readonly Fix[]): void => {
      const all = [...made, ...group];
      const edits = all.flatMap((fix) => fix.edits);
      const after = inspect(parse(applyEdits(text, edits), before.parsed.form), this.options);
      // In badly broken text, even a plain quote can change how the rest is read.
      const breaksPromise =
        all.every(({ safe }) => safe) && meaningOf(after.parsed.model) !== meaningOf(before.parsed.model);
      if (!breaksPromise && !addsFinding(before, after)) {
        [made, this.current] = [all, after];
        return;
      }
      if (group.length === 1) return;
      for (const half of [group.slice(0, group.length >> 1), group.slice(group.length >> 1)]) {
        if (this.retriedCharacters > MAX_RETRIED_CHARACTERS) return;
        this.retriedCharacters += text.length;
        attempt(half);
      }
    };
    if (fixes.length > 0) attempt(compatible(fixes, text.length));
    return made;
  }
}

/** More findings of some rule, or a note that has become a warning. */
function addsFinding(before: Inspection, after: Inspection): boolean {
  const exceeds = (counts: ReadonlyMap<string, number>, limits: ReadonlyMap<string, number>): boolean =>
    [...counts].some(([rule, count]) => count > (limits.get(rule) ?? 0));
  return (
    exceeds(after.counts, before.counts) ||
    exceeds(countByRule(after.remarks), countByRule(before.remarks)) ||
    exceeds(countByRule(after.remarks.filter(isDiagnostic)), countByRule(before.remarks.filter(isDiagnostic)))
  );
}

function countByRule(remarks: readonly Remark[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { rule } of remarks) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  return counts;
}

/** The fixes that touch no text of an earlier one. The others get their turn in the next pass. */
function compatible(fixes: readonly Fix[], textLength: number): Fix[] {
  const taken = new Uint8Array(textLength + 1);
  return fixes.filter(({ edits }) => {
    const stretches = edits.map(({ start, end }) => taken.subarray(start, Math.max(end, start + 1)));
    if (stretches.some((stretch) => stretch.includes(1))) return false;
    for (const stretch of stretches) stretch.fill(1);
    return true;
  });
}
