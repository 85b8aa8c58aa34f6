// What an owner should know of a configuration, short of a conflict.

import { adfFileName, type BytePattern, type Choice, differingBits, formatBits } from '@mca-kit/adf-parser';
import { capitalised, joined, quote } from '@mca-kit/sim';
import { liesAbove16Mb, turnsOff, whereItFits } from './adapters.ts';
import { type Claim, sameClaimant } from './claims.ts';
import { type Note, placeOf, type SlotConfiguration } from './configuration.ts';
import { describeClaimant, describeNeed, describeReason, slotName } from './describe.ts';
import type { MachineDescription } from './machines.ts';
import { patternsOf } from './pos.ts';
import { BOARD_SLOT } from './system.ts';

interface ChosenItem {
  readonly prompt: string;
  readonly choice: Choice;
}

function chosenItems({ adf, items }: SlotConfiguration): ChosenItem[] {
  const chosen: ChosenItem[] = [];
  items.forEach(({ prompt, choiceIndex }, index) => {
    if (adf && choiceIndex !== undefined) chosen.push({ prompt, choice: adf.items[index].choices[choiceIndex] });
  });
  return chosen;
}

function sharedIrqs(slots: readonly SlotConfiguration[], released: readonly Claim[]): Note[] {
  const lines = new Map<number, Claim[]>();
  for (const claim of [...slots.flatMap(({ claims }) => claims), ...released].filter(({ kind }) => kind === 'irq')) {
    const users = lines.get(claim.start) ?? [];
    if (!users.some((user) => sameClaimant(user, claim))) lines.set(claim.start, [...users, claim]);
  }
  const verb = (users: readonly Claim[]): string => (users.some((user) => released.includes(user)) ? 'would be' : 'is');
  return [...lines]
    .filter(([, users]) => users.length > 1)
    .sort(([a], [b]) => a - b)
    .map(([line, users]) => ({
      kind: 'shared-irq',
      message: `IRQ ${line} ${verb(users)} shared by ${joined(users.map(describeClaimant))}. The bus allows that; the drivers must too.`,
      places: users.map(placeOf),
    }));
}

function featuresTurnedOff({ slot, adf, items }: SlotConfiguration): Note[] {
  return items.flatMap(({ prompt, choice = '', choiceIndex, passedOver, reason }, index): Note[] => {
    if (!adf || choiceIndex === undefined || passedOver.length === 0) return [];
    if (!turnsOff(adf.items[index], choiceIndex)) return [];
    const [clash] = passedOver[0].clashes;
    const { wanted, held } = clash;
    const others = passedOver.length > 1 ? ` (${passedOver.length} choices are ruled out in all)` : '';
    const habit = reason?.kind === 'least-used-irq' ? " IBM's program prefers no IRQ to a shared one." : '';
    const message =
      `${capitalised(slotName(slot))}: ${quote(prompt)} is ${quote(choice)}, because ${quote(passedOver[0].choice)} ` +
      `(${wanted.file}:${wanted.source.line}) ${describeNeed(clash, ' and')}${others}.${habit}`;
    return [{ kind: 'turned-off', message, places: [placeOf(wanted), placeOf(held)] }];
  });
}

function moves({ slot, file, adf, items }: SlotConfiguration): Note[] {
  return items.flatMap((decision, index): Note[] => {
    const { prompt, choiceIndex, reason } = decision;
    if (!adf || choiceIndex === undefined || reason?.kind !== 'moved') return [];
    const { name, source } = adf.items[index].choices[choiceIndex];
    const message = `${capitalised(slotName(slot))}: ${quote(prompt)} is ${quote(name)}. ${describeReason(decision, adf.items[index])}`;
    return [{ kind: 'moved', message, places: [{ slot, file, source }] }];
  });
}

function programs(configured: SlotConfiguration): Note[] {
  const { slot, id, file, adf } = configured;
  const sign =
    adf?.sysMem ??
    adf?.fixed.exec[0] ??
    adf?.items.find(({ programItem }) => programItem !== undefined) ??
    chosenItems(configured).flatMap(({ choice }) => choice.exec)[0];
  if (!sign) return [];
  const message =
    `${capitalised(slotName(slot))} is set up by a program, ${adfFileName(id, 'C')} (${file}:${sign.source.line}), which is not run here. ` +
    `The ${slot === BOARD_SLOT ? 'board' : 'card'} may claim memory or other resources that its text does not show.`;
  return [{ kind: 'program', message, places: [{ slot, file, source: sign.source }] }];
}

interface Write extends BytePattern {
  readonly item: ChosenItem;
}

function overwriteNote({ slot, file }: SlotConfiguration, earlier: Write, later: Write): Note {
  const name = ({ prompt, choice }: ChosenItem): string =>
    `${quote(prompt)} = ${quote(choice.name)} (${file}:${choice.source.line})`;
  const message =
    `${capitalised(slotName(slot))}: ${name(later.item)} overwrites ${formatBits(differingBits(earlier, later))} of pos[${later.index}], ` +
    `which ${name(earlier.item)} set otherwise. The card may not do what the earlier choice says.`;
  const places = [later, earlier].map(({ item }) => ({ slot, file, source: item.choice.source }));
  return { kind: 'pos-overwritten', message, places };
}

function overwrittenBits(configured: SlotConfiguration): Note[] {
  const notes: Note[] = [];
  const writes: Write[] = [];
  for (const item of chosenItems(configured)) {
    for (const { index, mask, value } of patternsOf(item.choice)) {
      const later = { item, index, mask, value };
      const earlier = writes.find((write) => differingBits(write, later) !== 0);
      if (earlier) notes.push(overwriteNote(configured, earlier, later));
      writes.push(later);
    }
  }
  return notes;
}

function narrowSlot(configured: SlotConfiguration, machine: MachineDescription): Note[] {
  const { slot, file, adf } = configured;
  if (!adf || machine.slots[slot - 1]?.width !== 16) return [];
  const high = chosenItems(configured).find(({ choice }) => liesAbove16Mb(choice));
  if (!high && adf.addressWidth !== 32 && adf.sysMem?.addressWidth !== 32) return [];
  const cause = high
    ? `${quote(high.prompt)} = ${quote(high.choice.name)} lies above 16 MB, out of its reach`
    : `${file} declares 32-bit addresses`;
  const message = `Slot ${slot} is a 16-bit slot with 24 address lines, and ${cause}. For a 32-bit slot, ${whereItFits(machine, '32-bit')}.`;
  return [{ kind: 'narrow-slot', message, places: [{ slot, file, source: high?.choice.source }] }];
}

/** `released` is what disabled cards would have claimed. */
export function notesOn(
  slots: readonly SlotConfiguration[],
  released: readonly Claim[],
  machine: MachineDescription,
): Note[] {
  const enabled = slots.filter((slot) => slot.enabled);
  return [
    ...enabled.flatMap((slot) => [
      ...featuresTurnedOff(slot),
      ...moves(slot),
      ...overwrittenBits(slot),
      ...narrowSlot(slot, machine),
      ...programs(slot),
    ]),
    ...sharedIrqs(enabled, released),
  ];
}
