// In most items the POS bits are the level itself, or count the addresses in equal steps.

import { formatHex, quote } from '@mca-kit/sim';
import { irqLine } from '../architecture.ts';
import { describeClaims, describePattern } from '../model/describe.ts';
import type { Choice, PosSetting } from '../model/types.ts';
import { card, item } from './examples.ts';
import { namesItsAddresses } from './name-numbers.ts';
import type { CheckedRule, ResourceKey, RuleFinding } from './rule.ts';
import { formOf, groupsOf, largest } from './siblings.ts';

/** Any two points lie on a line, and three may by chance. */
const DOUBTFUL_SUPPORT = 3;

/** A sequence is sought through neighbours among the first rows, of which a slip spoils two pairs. */
const ROWS_TRIED = 6;

const RESOURCES: readonly ResourceKey[] = ['arb', 'irq', 'io', 'mem'];

/** What one choice writes to one byte, and its level or its first address. */
interface Point {
  readonly choice: Choice;
  readonly pos: PosSetting;
  readonly claim: number;
}

/** The claim is `base + step * value`, where `value` is that of the POS byte. */
interface Sequence {
  readonly base: number;
  readonly step: number;
}

function isLevel(resource: ResourceKey): boolean {
  return resource === 'arb' || resource === 'irq';
}

/** For the first and the last byte of the choices, the points of those that write the same bits of it. */
function seriesOf(choices: readonly Choice[], resource: ResourceKey): Point[][] {
  const holders = choices.filter((choice) => choice[resource].length > 0 && choice.pos.length > 0);
  if (holders.length <= DOUBTFUL_SUPPORT) return [];
  return (holders[0].pos.length > 1 ? [0, -1] : [0]).map((at) => {
    const points = holders.map((choice) => {
      const [first] = choice[resource];
      return { choice, pos: choice.pos.at(at) ?? choice.pos[0], claim: 'start' in first ? first.start : first.level };
    });
    const [{ pos: first }] = points;
    if (points.every(({ pos }) => pos.index === first.index && pos.mask === first.mask)) return points;
    const [{ pos: usual }] = largest(groupsOf(points, ({ pos }) => pos.index * 0x100 + pos.mask));
    // An X among those bits leaves a 0.
    return points.filter(({ pos }) => pos.index === usual.index && (pos.mask & ~usual.mask) === 0);
  });
}

/** The sequence through two points, if it is one that a card would have. */
function sequenceOf(a: Point, b: Point, resource: ResourceKey): Sequence | undefined {
  const step = (b.claim - a.claim) / (b.pos.value - a.pos.value);
  if (!Number.isFinite(step) || step === 0) return undefined;
  const base = a.claim - step * a.pos.value;
  // Levels in a table, such as 3, 4, 5 and 7, would look like a sequence with a slip.
  const isTheLevel = Number.isInteger(Math.log2(step)) && step <= 1 && base <= 0 && base % 8 === 0;
  return isLevel(resource) && !isTheLevel ? undefined : { base, step };
}

function judge(points: readonly Point[], resource: ResourceKey): [Choice, RuleFinding] | undefined {
  for (let row = 1; row < Math.min(points.length, ROWS_TRIED); row++) {
    const sequence = sequenceOf(points[row - 1], points[row], resource);
    if (!sequence) continue;
    const { base, step } = sequence;
    const line = resource === 'irq' ? irqLine : Number;
    const strays = points.filter(({ pos, claim }) => line(base + step * pos.value) !== line(claim));
    if (strays.length === 0) return undefined;
    if (strays.length > 1) continue;
    const [stray] = strays;
    const values = new Set(points.filter((point) => point !== stray).map(({ pos }) => pos.value));
    if (values.size < DOUBTFUL_SUPPORT) continue;
    const finding = describeStray(stray, points, sequence, resource);
    return finding && [stray.choice, { ...finding, isNote: finding.isNote || values.size === DOUBTFUL_SUPPORT }];
  }
  return undefined;
}

function describeStray(
  stray: Point,
  points: readonly Point[],
  { base, step }: Sequence,
  resource: ResourceKey,
): RuleFinding | undefined {
  const { choice, pos, claim } = stray;
  const value = (claim - base) / step;
  const isTaken = (wanted: number): boolean =>
    points.some((point) => point.claim !== claim && point.pos.value === wanted);
  const hasOtherBytes = choice.pos.length > 1;
  const mask = points.reduce((bits, point) => bits | point.pos.mask, 0);
  const fits = Number.isInteger(value) && value >= 0 && (value & mask) === value;
  if (fits && (hasOtherBytes || !isTaken(value))) {
    // Bits that simply count the rows index a table, which may hold any addresses.
    const unit = points[1].pos.value - points[0].pos.value;
    if (points.every((point, row) => point.pos.value === points[0].pos.value + row * unit)) return undefined;
    const message = `${quote(choice.name)} writes ${describePattern(pos)}, but by the other choices ${describeClaims(choice, [resource])} is ${describePattern({ ...pos, mask, value })}`;
    return { message, source: pos.source };
  }
  const expected = base + step * pos.value;
  if (isLevel(resource) || namesItsAddresses(choice) || isTaken(pos.value) || expected < 0) return undefined;
  // The first or the last choice is often a standard address outside the sequence.
  const isInside = stray !== points[0] && stray !== points.at(-1) && formOf(choice) === formOf(points[0].choice);
  const message = `${quote(choice.name)} starts at ${formatHex(claim)}, but by the other choices ${describePattern(pos)} selects ${formatHex(expected)}`;
  return { message, source: choice[resource][0].source, isNote: !isInside };
}

const levels = (last: string): string =>
  item(
    'DMA',
    '"Level 5" pos[1]=XXXX0101b arb 5',
    '"Level 6" pos[1]=XXXX0110b arb 6',
    '"Level 7" pos[1]=XXXX0111b arb 7',
    '"Level 1" pos[1]=XXXX0001b arb 1',
    `"Level 3" pos[1]=XXXX${last}b arb 3`,
  );

const outOfStep: CheckedRule = {
  id: 'out-of-step',
  severity: 'warning',
  summary: 'The bits of one choice do not select its level or address as those of all the others do.',
  explanation:
    'In most items the bits are the level itself, or count addresses in equal steps. Where every other choice keeps to such a rule, the exception is likely to have a wrong bit or digit, and the card would use something else than the Setup program reserves. It is a note if only three choices show the rule.',
  wrong: card(levels('1011')),
  right: card(levels('0011')),
  check({ siblings, blamed }, report): void {
    for (const { choices } of siblings) {
      for (const resource of RESOURCES) {
        for (const points of seriesOf(choices, resource)) {
          const found = judge(points, resource);
          if (!found || blamed.has(found[0])) continue;
          blamed.add(found[0]);
          report(found[1]);
        }
      }
    }
  },
};

export const OUT_OF_STEP_RULES: readonly CheckedRule[] = [outOfStep];
