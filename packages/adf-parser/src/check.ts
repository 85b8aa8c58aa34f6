import { type Diagnostic, hasErrors, isDiagnostic, type Remark } from './diagnostic.ts';
import { DiagnosticList } from './diagnostic-list.ts';
import type { ParsedAdf } from './parse.ts';
import { createRuleContext } from './rules/context.ts';
import type { CheckedRule, CheckOptions, RuleContext } from './rules/rule.ts';
import { isSyntaxError, Suppressions } from './rules/suppressions.ts';
import { RULES_BY_ID } from './rules/table.ts';
import { FILE_START, type TextEdit } from './source.ts';
import { fault } from './syntax/faults.ts';
import type { DecodeError } from './text/decode.ts';

/** The errors and warnings, those of syntax included, in file order and with suppression comments applied. */
export function check(parsed: ParsedAdf, options: CheckOptions = {}): Diagnostic[] {
  return checkWithNotes(parsed, options).filter(isDiagnostic);
}

/** What `check` gives, and the notes. */
export function checkWithNotes(parsed: ParsedAdf, options: CheckOptions = {}): Remark[] {
  return shown(inspect(parsed, options), options);
}

/** What every rule finds in a text, whichever of them are selected. */
export interface Inspection {
  readonly parsed: ParsedAdf;
  readonly remarks: Remark[];
  /** The number of findings of each rule, with each instance of a habit counted. */
  readonly counts: ReadonlyMap<string, number>;
}

export function inspect(parsed: ParsedAdf, options: CheckOptions): Inspection {
  const suppressions = new Suppressions(parsed);
  const context = createRuleContext(parsed, options);
  const list = new DiagnosticList<Remark>();
  const counts = new Map<string, number>();
  // Later programs may take what that of 1989 refuses, and `mca disk` converts some of it. With a dialect neither counts.
  const isExact = (options.dialect ?? 'latest') !== 'latest';
  const add = (remark: Remark, instances: number = 1): void => {
    list.add(isExact && remark.setup ? { ...remark, severity: 'error' } : remark);
    counts.set(remark.rule, (counts.get(remark.rule) ?? 0) + instances);
  };
  for (const found of parsed.diagnostics) {
    if (found.severity === 'error' || !suppressions.covers(found)) add(found);
  }
  for (const rule of RULES_BY_ID.values()) {
    if (!rule.check || (rule.adaptersOnly && context.kind !== 'adapter')) continue;
    applyRule(rule, context, suppressions, add);
  }
  // A syntax error may hide the very fault that a comment is there for, unless the text was read as it was meant.
  const isUnderstood = !hasErrors(parsed.diagnostics.filter(({ fix }) => !fix?.safe));
  if (isUnderstood) for (const found of suppressions.unused(RULES_BY_ID)) add(found);
  return { parsed, remarks: list.inFileOrder(), counts };
}

export function isSelected(rule: string, { select, ignore }: CheckOptions): boolean {
  return (select?.includes(rule) ?? true) && !ignore?.includes(rule);
}

export function isAlwaysShown(id: string): boolean {
  return isSyntaxError(RULES_BY_ID.get(id));
}

export function shown({ remarks }: Inspection, options: CheckOptions): Remark[] {
  return remarks.filter(({ rule }) => isSelected(rule, options) || isAlwaysShown(rule));
}

/** What stands for the diagnostics of a file that `decode` refuses. */
export function unreadable(error: DecodeError): Diagnostic {
  return fault('unreadable-file', { message: `this file cannot be read: ${error.message}`, source: FILE_START });
}

/** The findings of one habit: the first stands for all, and its fix mends all. */
interface Habit {
  readonly first: Remark;
  readonly edits: Set<TextEdit>;
  readonly later: Remark[];
}

function applyRule(
  rule: CheckedRule,
  context: RuleContext,
  suppressions: Suppressions,
  add: (remark: Remark, instances?: number) => void,
): void {
  // By severity first, so that a note never stands for a warning.
  let habits: Partial<Record<Remark['severity'], Map<unknown, Habit>>> | undefined;
  rule.check?.(context, ({ habit: key, isNote, ...finding }) => {
    const remark: Remark = { rule: rule.id, severity: isNote ? 'note' : rule.severity, ...finding };
    // No comment makes the Setup program read a file.
    const isFatal = remark.setup !== undefined && remark.severity === 'error' && !rule.situational;
    if (!isFatal && suppressions.covers(remark)) return;
    if (key === undefined) {
      add(remark);
      return;
    }
    habits ??= {};
    const alike = habits[remark.severity] ?? new Map<unknown, Habit>();
    habits[remark.severity] = alike;
    const habit = alike.get(key) ?? { first: remark, edits: new Set(), later: [] };
    alike.set(key, habit);
    if (remark !== habit.first) habit.later.push(remark);
    for (const edit of finding.fix?.edits ?? []) habit.edits.add(edit);
  });
  if (!habits) return;
  for (const alike of Object.values(habits))
    for (const habit of alike.values()) add(merge(habit), 1 + habit.later.length);
}

function merge({ first, edits, later }: Habit): Remark {
  if (later.length === 0) return first;
  const fix = first.fix && { ...first.fix, edits: [...edits] };
  return { ...first, message: `${first.message} (and ${later.length} more like it)`, fix, alike: later };
}
