// A board that works does not conflict with itself, though its file may name one resource twice.
import type { Adf, Choice, Settings } from '@mca-kit/adf-parser';
import { collide, type Resource, resourcesOf } from './claims.ts';
import { without } from './memory-size.ts';

function meets(choice: Choice, held: readonly Resource[]): boolean {
  return resourcesOf(choice).some((wanted) => held.some((other) => collide(wanted, other, false)));
}

function trimmed(choice: Choice, held: readonly Resource[]): Choice {
  const rest = (kind: 'io' | 'mem'): Settings['io'] =>
    held
      .filter((other) => other.kind === kind)
      .reduce<Settings['io']>(
        (ranges, other) => ranges.flatMap((range) => without(range, other).map((part) => ({ ...range, ...part }))),
        choice[kind],
      );
  const arb = choice.arb.filter(({ level }) => !held.some(({ kind, start }) => kind === 'arb' && start === level));
  return { ...choice, io: rest('io'), mem: rest('mem'), arb };
}

/**
 * Where the board always holds a part of every choice of an item, the choices claim only the rest. The item would
 * otherwise fail and claim nothing, and a card could take its ports unnoticed. The ADF has its `If` resolved.
 */
export function withoutOwnOverlaps(planar: Adf): Adf {
  const held = resourcesOf(planar.fixed);
  const items = planar.items.map((item) => {
    const isBlocked = item.choices.every((choice) => meets(choice, held));
    const choices = isBlocked ? item.choices.map((choice) => trimmed(choice, held)) : item.choices;
    if (choices.length === 1) held.push(...resourcesOf(choices[0]));
    return { ...item, choices };
  });
  return { ...planar, items };
}
