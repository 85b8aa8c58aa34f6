import { check } from './check.ts';
import type { Diagnostic, Fix } from './diagnostic.ts';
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
  readonly fixedCount: number;
}

/** One fix can bring another fault to light, but never many times over. */
const MAX_PASSES: number = 8;

/** Applies fixes until none is left. Without `unsafe`, the model stays exactly as it was. */
export function applyFixes(original: ParsedAdf, options: FixOptions = {}): FixResult {
  let parsed = original;
  let diagnostics = check(parsed, options);
  let fixedCount = 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const offered = diagnostics.flatMap(({ fix }) => (fix && (fix.safe || options.unsafe) ? fix : []));
    const fixes = compatible(offered, parsed.text.length);
    if (fixes.length === 0) break;
    const next = parse(
      applyEdits(
        parsed.text,
        fixes.flatMap(({ edits }) => edits),
      ),
      parsed.form,
    );
    // In badly broken text, even a plain quote can change how the rest is read.
    if (!options.unsafe && meaningOf(next.model) !== meaningOf(parsed.model)) break;
    parsed = next;
    diagnostics = check(parsed, options);
    fixedCount += fixes.length;
  }
  return { parsed, diagnostics, fixedCount };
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
