import { type Adf, alternativesOf, type Choice, irqLine, type Settings } from '@mca-kit/adf-parser';
import { CHANNEL_IRQS } from '@mca-kit/mca-bus';
import { tidyName, uniqueNames } from '@mca-kit/pos-sim';
import { quote, type Space } from '@mca-kit/sim';
import type { ClaimSelector } from './api.ts';

export type ClaimKind = 'io' | 'mem' | 'irq' | 'arb';

export const FIXED_RESOURCES = 'FixedResources';

export const CLAIM_KINDS: Record<Space, 'io' | 'mem'> = { io: 'io', memory: 'mem' };

export const CLAIM_NOUNS: Record<ClaimKind, string> = {
  io: 'I/O range',
  mem: 'memory range',
  irq: 'interrupt level',
  arb: 'arbitration level',
};

export function isChannelIrq(level: number): boolean {
  return CHANNEL_IRQS.includes(irqLine(level));
}

/** A prompt that comes again is `Prompt #2`. Throws an error that lists the prompts if no item has this one. */
export function itemIndex(adf: Adf, prompt: string): number {
  const names = uniqueNames(adf.items.map((item) => item.prompt));
  const wanted = tidyName(prompt);
  if (names.includes(wanted)) return names.indexOf(wanted);
  const index = names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  if (index >= 0) return index;
  const prompts = names.map(quote).join(', ');
  throw new Error(`the ADF has no item ${quote(prompt)}; ${prompts ? `its items are ${prompts}` : 'it has none'}`);
}

function mostOf(alternatives: readonly Settings[], kind: ClaimKind): number {
  return Math.max(0, ...alternatives.map((settings) => settings[kind].length));
}

/** The most claims of one kind that any configuration makes. */
export function mostClaims(adf: Adf, kind: ClaimKind): number {
  return alternativesOf(adf).reduce((sum, alternatives) => sum + mostOf(alternatives, kind), 0);
}

/** Gives a function that finds the named claim under given choices. Throws if no choice can make that claim. */
export function claimFinder<Kind extends ClaimKind>(
  adf: Adf,
  kind: Kind,
  { item, index = 0 }: ClaimSelector,
): (choices: readonly (Choice | undefined)[]) => Settings[Kind][number] | undefined {
  const owner = item === undefined ? undefined : item === FIXED_RESOURCES ? 0 : 1 + itemIndex(adf, item);
  const most = owner === undefined ? mostClaims(adf, kind) : mostOf(alternativesOf(adf)[owner], kind);
  if (!(index < most)) {
    const subject = item === undefined ? 'the ADF' : `${quote(item)} in the ADF`;
    throw new Error(`${subject} claims no ${CLAIM_NOUNS[kind]}${index === 0 ? '' : ` with index ${index}`}`);
  }
  return (choices) => {
    const selected = [adf.fixed, ...choices];
    const owners = owner === undefined ? selected : [selected[owner]];
    return owners.flatMap((settings): readonly Settings[Kind][number][] => settings?.[kind] ?? [])[index];
  };
}
