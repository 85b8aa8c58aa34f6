import {
  type Adf,
  allSettings,
  check,
  classifyFileName,
  type Diagnostic,
  leavesModelWhole,
  type ParsedAdf,
  type Remark,
} from '@mca-kit/adf-parser';
import { resourcesOf } from './claims.ts';
import type { FittedCard } from './system.ts';

// The work grows with the square of these. Shipped files reach 13 items, and 46 ranges in one place;
// IBM's program has been seen to take 600 of each.
const MAX_ITEMS = 1024;
const MAX_CLAIMS_IN_ONE_PLACE = 1024;
const MAX_CHOICES_AND_CLAIMS = 8192;

function excessOf(adf: Adf): string | undefined {
  if (adf.items.length > MAX_ITEMS) return `${MAX_ITEMS} items`;
  const counts = allSettings(adf).map((settings) => resourcesOf(settings).length);
  if (counts.some((count) => count > MAX_CLAIMS_IN_ONE_PLACE)) return `${MAX_CLAIMS_IN_ONE_PLACE} claims in one place`;
  const total = counts.reduce((sum, count) => sum + count, counts.length);
  return total > MAX_CHOICES_AND_CLAIMS ? `${MAX_CHOICES_AND_CLAIMS} choices and claims` : undefined;
}

export function sizeFault(adf: Adf, file: string): string | undefined {
  const excess = excessOf(adf);
  return excess && `${file}: it has more than the limit of ${excess}`;
}

function unreadable(findings: readonly Diagnostic[], file: string): string | undefined {
  const error = findings.find((finding) => !leavesModelWhole(finding));
  const others = findings.filter(({ severity }) => severity === 'error').length - 1;
  const more = others > 0 ? ` (mca check shows ${others} more)` : '';
  return error && `${file}:${error.source.line}:${error.source.column}: ${error.message}${more}`;
}

/**
 * An ADF that cannot be read whole cannot configure its card. The card still has its ID, so the rest of the system
 * goes on. `checked` spares a second check of a file that has had one.
 */
export function describeCard(
  parsed: ParsedAdf,
  file: string,
  checked?: readonly Remark[],
): Omit<FittedCard, 'slot' | 'choices' | 'needs'> {
  const { model } = parsed;
  const name = file.replace(/^.*[\\/:]/, '');
  const named = classifyFileName(name);
  const id = model.idSource ? model.id : (named?.id ?? model.id);
  const tooLarge = sizeFault(model, file);
  if (tooLarge) return { id, adf: model, file, fault: tooLarge };
  // A card that conflicts with itself is left to the configurator, which names both claims.
  const findings = (checked ?? check(parsed, { fileName: named && name })).filter(
    (finding): finding is Diagnostic => finding.severity !== 'note' && finding.rule !== 'self-conflict',
  );
  return { id, adf: model, file, fault: unreadable(findings, file), findings };
}
