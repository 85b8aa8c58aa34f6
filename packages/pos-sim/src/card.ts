import { type Adf, allSettings, check, classifyFileName, type ParsedAdf } from '@mca-kit/adf-parser';
import { resourcesOf } from './claims.ts';
import type { Card } from './system.ts';

// The work grows with the square of these. Shipped files reach 13 items, and 46 ranges in one place.
const MAX_ITEMS: number = 256;
const MAX_CLAIMS_IN_ONE_PLACE: number = 256;
const MAX_CHOICES_AND_CLAIMS: number = 8192;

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

function faultOf(parsed: ParsedAdf, file: string): string | undefined {
  // A card that conflicts with itself is left to the configurator, which names both claims.
  const [error, ...others] = check(parsed).filter(
    ({ severity, rule }) => severity === 'error' && rule !== 'self-conflict',
  );
  const more = others.length > 0 ? ` (mca check shows ${others.length} more)` : '';
  return error && `${file}:${error.source.line}:${error.source.column}: ${error.message}${more}`;
}

/** An ADF with an error cannot configure its card. The card still has its ID, so the rest of the system goes on. */
export function describeCard(
  parsed: ParsedAdf,
  file: string,
  isSound: boolean = false,
): Omit<Card, 'slot' | 'choices' | 'needs'> {
  const { model } = parsed;
  const id = model.idSource ? model.id : (classifyFileName(file.replace(/^.*[\\/]/, ''))?.id ?? model.id);
  return { id, adf: model, file, fault: sizeFault(model, file) ?? (isSound ? undefined : faultOf(parsed, file)) };
}
