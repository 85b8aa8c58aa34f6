// Claims and clashes in words. The text may quote a file: make it printable before it reaches a terminal.

import type { Item } from '@mca-kit/adf-parser';
import { capitalised, formatRange, joined, quote } from '@mca-kit/sim';
import type { Claim, Claimant, Clash, Resource } from './claims.ts';
import type { ItemDecision } from './configuration.ts';
import { BOARD_SLOT } from './system.ts';

export function slotName(slot: number): string {
  return slot === BOARD_SLOT ? 'the system board' : `slot ${slot}`;
}

/** `slot 3`, `slots 3 and 4` */
export function slotsName(slots: readonly number[]): string {
  return `${slots.length === 1 ? 'slot' : 'slots'} ${joined(slots)}`;
}

/** `I/O 388h-389h`, `IRQ 5` */
export function describeResource(resource: Omit<Resource, 'source'>): string {
  switch (resource.kind) {
    case 'io':
      return `I/O ${formatRange(resource)}`;
    case 'mem':
      return `memory ${formatRange(resource)}`;
    case 'irq':
      return `IRQ ${resource.start}`;
    case 'arb':
      return `${resource.shared ? 'shared ' : ''}arbitration level ${resource.start}`;
  }
}

/** `"ROM" = "C800"`, or `fixed resources` */
export function describeSetting({ item, choice }: Claimant): string {
  if (item === undefined) return 'fixed resources';
  return choice === undefined ? quote(item) : `${quote(item)} = ${quote(choice)}`;
}

/** `slot 1 ("ROM" = "C800", @6A03.adf:5)` */
export function describeClaimant(claim: Claim): string {
  if (claim.isReserved) return `${slotName(claim.slot)} (its own memory)`;
  return `${slotName(claim.slot)} (${describeSetting(claim)}, ${claim.file}:${claim.source.line})`;
}

/** `slot 1 ("ROM" = "C800", @6A03.adf:5) holds memory C8000h-CBFFFh` */
export function describeHolder(claim: Claim): string {
  return `${describeClaimant(claim)} holds ${describeResource(claim)}`;
}

/** `needs I/O 300h-307h, but slot 1 (...) holds I/O 300h-30Fh` */
export function describeNeed({ wanted, held, isPast }: Clash, conjunction: string = ', but'): string {
  const holder = isPast ? `${describeClaimant(held)} held ${describeResource(held)} at the time` : describeHolder(held);
  return `needs ${describeResource(wanted)}${conjunction} ${holder}`;
}

export function describeClash(clash: Clash): string {
  return `${capitalised(describeClaimant(clash.wanted))} ${describeNeed(clash)}.`;
}

/** Why an item has its choice, in a sentence. Nothing where it took the first that was free. */
export function describeReason({ reason, passedOver, pinned }: ItemDecision, { choices }: Item): string | undefined {
  switch (reason?.kind) {
    case 'least-used-irq':
      return "IBM's program takes the choice whose IRQs have the fewest users.";
    case 'irq-taken':
      return `The choice whose IRQs have the fewest users, ${quote(passedOver[0].choice)}, is not free, so IBM's program takes the first.`;
    case 'searched': {
      const searched = "IBM's program searched the orders of the memory items";
      const free = pinned
        ? undefined
        : choices.find((_, at) => passedOver.every(({ choiceIndex }) => choiceIndex !== at));
      if (!free) return `${searched}, and was left with no room for this one.`;
      return `${searched}, and then did not try ${quote(free.name)}, though it is free.`;
    }
    case 'moved': {
      const clashes = passedOver.find(({ choiceIndex }) => choiceIndex === reason.from)?.clashes ?? [];
      const others = [...new Set(clashes.map(({ held }) => describeClaimant(held)))];
      const purpose = others.length > 0 ? `to make room for ${joined(others)}` : 'as it rearranged the others';
      return `IBM's program moved it from ${quote(choices[reason.from].name)} ${purpose}.`;
    }
    default:
      return undefined;
  }
}
