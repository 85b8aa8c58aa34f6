// What the ADFs and the jumpers show without a run.
import type { Choice } from '@mca-kit/adf-parser';
import type { JumperClash } from '@mca-kit/pos-sim';
import { ISA_PORT_MASK } from '@mca-kit/pos-sim';
import { formatRange, overlaps, quote } from '@mca-kit/sim';
import type { Sighting } from './hazards.ts';
import type { WatchedCard } from './watched-run.ts';

/** Two choices of one item, whose ports are the same in ten bits and no more. */
export function aliasedChoices({ slot, file, adf }: WatchedCard): Sighting[] {
  const portsOf = ({ io }: Choice, mask: number): string => io.map(({ start }) => start & mask).join();
  return adf.items.flatMap(({ prompt, choices }, itemIndex): Sighting[] => {
    const twinOf = (choice: Choice, index: number): Choice | undefined =>
      choices
        .slice(0, index)
        .find(
          (other) =>
            portsOf(other, ISA_PORT_MASK) === portsOf(choice, ISA_PORT_MASK) &&
            portsOf(other, ~0) !== portsOf(choice, ~0),
        );
    const index = choices.findIndex(twinOf);
    const twin = index >= 0 && twinOf(choices[index], index);
    if (!twin) return [];
    const [first, second] = [twin, choices[index]].map(
      ({ name, io }) => `${quote(name)} (${io.map(formatRange).join(', ')})`,
    );
    const message = `the choices ${first} and ${second} of ${quote(prompt)} are one choice on ISA`;
    return [
      { name: 'choices-alias', slot, subject: itemIndex, message, place: `${file}:${choices[index].source.line}` },
    ];
  });
}

/** A clash that the Micro Channel would not have. Any other is the system's own fault. */
export function hazardOfClash({ wanted, held }: JumperClash): Sighting | undefined {
  const { slot, kind, file, source } = wanted;
  const place = `${file}:${source.line}`;
  const other = 'slot' in held ? `slot ${held.slot}` : `the ${held.holder} card`;
  if (kind === 'irq') {
    return {
      name: 'interrupt-shared',
      slot,
      subject: wanted.start,
      message: `the card and ${other} both have IRQ ${wanted.start}`,
      place,
    };
  }
  if (kind !== 'io' || overlaps(wanted, held)) return undefined;
  const message = `the card's ports ${formatRange(wanted)} are an image of ${formatRange(held)}, which ${other} has`;
  return { name: 'choices-alias', slot, subject: other, message, place };
}
