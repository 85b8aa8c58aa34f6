// Where a card cannot do all that its ADF says, and why.

import { isPossible, type Plan, type PosDecoder, plannedClaims, type Row, rowFor } from '@mca-kit/adapter-kit/starter';
import { type Adf, allSettings, isUnconditional } from '@mca-kit/adf-parser';
import { describeResource, encodePos } from '@mca-kit/pos-sim';
import { formatRange, joined, quote } from '@mca-kit/sim';

export function caveatsOf(source: Adf, plan: Plan): string[] {
  const { adf, decoders, memories, interrupts } = plan;
  const programmed = adf.items
    .filter(({ programItem, choices }) => programItem !== undefined || choices.some(({ exec }) => exec.length > 0))
    .map(({ prompt }) => quote(prompt));
  if (adf.sysMem) programmed.push('the system memory');
  if (adf.fixed.exec.length > 0) programmed.push('part of FixedResources');
  const hasConditions = allSettings(source).some(({ pos, io, mem, irq, arb }) =>
    [...pos, ...io, ...mem, ...irq, ...arb].some((setting) => !isUnconditional(setting)),
  );
  const claims = decoders.flatMap(({ rows }) => rows.flatMap((row) => row.claims));
  const impossible = claims.filter((claim) => !isPossible(claim));
  const moved = claims.find(({ writtenStart }) => writtenStart !== undefined);
  const caveats = [
    ...decoders.flatMap((decoder) => twinsOf(adf, decoder)),
    ...new Set(impossible.map((claim) => `no card can use ${describeResource(claim)}, so this one leaves it out`)),
    moved?.writtenStart !== undefined &&
      `the ADF claims ports of the system board, which the card keeps off: for ${formatRange({ ...moved, start: moved.writtenStart })} it decodes ${formatRange(moved)}`,
    programmed.length > 0 && `the adapter's own program sets ${joined(programmed)}; add the logic for that by hand`,
    hasConditions && 'where an If chooses between settings, the card has those of the machine in system.json',
    ...memories
      .filter(({ content }) => content === 'blank-rom')
      .map(
        (rom) => `the ROM at ${formatRange(plannedClaims(rom)[0])} is blank, as POST could not find it in every choice`,
      ),
    interrupts.some(({ ports }) => !ports) &&
      'an interrupt has no port for its pending latch, so it follows a card-side pin, and the chip there must hold it',
  ];
  return caveats.filter((caveat) => caveat !== false);
}

/** Choices that leave the same bytes in the card, but claim different things. */
function twinsOf(adf: Adf, decoder: PosDecoder): string[] {
  const claimed = ({ claims }: Row): string => claims.map(({ kind, start, end }) => [kind, start, end]).join();
  return decoder.choices.flatMap((choice) => {
    if (choice.claims.length === 0) return [];
    const pos = encodePos(adf, [], false);
    for (const { index, mask, value } of choice.patterns) pos[index] = (pos[index] & ~mask) | value;
    const found = rowFor(decoder, pos);
    if (found && claimed(found) === claimed(choice)) return [];
    const reason = found ? `has the bits of ${quote(found.name)}` : 'is for another machine';
    return `the card does not decode ${quote(choice.name)} of ${quote(decoder.prompt)}, which ${reason}`;
  });
}
