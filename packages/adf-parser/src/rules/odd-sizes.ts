// Ranges of an unlikely size: beside those of the other choices, or for any decoder.

import { counted, formatHex, formatRange, KB, quote } from '@mca-kit/sim';
import { ROM_AREA } from '../architecture.ts';
import { sizeOf } from '../model/queries.ts';
import type { AdfRange, Choice } from '../model/types.ts';
import { card, item } from './examples.ts';
import { namesItsSize, namesItsSpan } from './name-numbers.ts';
import type { RangeKind } from './ranges.ts';
import type { CheckedRule, RuleFinding, SettingsHolder } from './rule.ts';
import { groupsOf, kinOf, largest, lonersOf } from './siblings.ts';

const SPACES: readonly RangeKind[] = ['io', 'mem'];

/** The first parallel port has only four ports below the VGA's. */
const FIRST_PARALLEL_PORT = 0x3bc;
const PARALLEL_PORTS: readonly number[] = [FIRST_PARALLEL_PORT, 0x378, 0x278];
const PARALLEL_REGISTERS = 3;

/** A memory range of a ROM's size starts and ends on a multiple of the step. */
const SMALLEST_ROM_BYTES = 0x800;
const MEMORY_STEP_BYTES = 0x80;

function isPowerOfTwo(size: number): boolean {
  return Number.isInteger(Math.log2(size));
}

/** Address lines alone can decode it. */
function isBlock(range: Pick<AdfRange, 'start' | 'end'>): boolean {
  return isPowerOfTwo(sizeOf(range)) && range.start % sizeOf(range) === 0;
}

/** Just the data, status and control registers of a parallel port. */
function isParallelPort(range: AdfRange): boolean {
  return PARALLEL_PORTS.includes(range.start) && sizeOf(range) === PARALLEL_REGISTERS;
}

function describeSize(range: AdfRange, space: RangeKind): string {
  const size = sizeOf(range);
  if (space === 'io') return counted(size, 'port');
  return size % KB === 0 ? `${size / KB} KB` : counted(size, 'byte');
}

/** One range of each of several choices, at the same place in their lists. */
interface Column {
  readonly space: RangeKind;
  readonly index: number;
  readonly choices: readonly Choice[];
}

/** The columns whose sizes are not all the same. */
function unevenColumns(choices: readonly Choice[], space: RangeKind): Column[] {
  const holders = choices.filter((choice) => choice[space].length > 0);
  if (holders.every(({ [space]: ranges }) => ranges.length === 1 && sizeOf(ranges[0]) === sizeOf(holders[0][space][0])))
    return [];
  return groupsOf(holders, (choice) => choice[space].length).flatMap((alike) =>
    alike[0][space].flatMap((range, index) =>
      alike.some((choice) => sizeOf(choice[space][index]) !== sizeOf(range)) ? { space, index, choices: alike } : [],
    ),
  );
}

/** The choices that are alone with their size, where most have one other. */
function oddSizes({ space, index }: Column, choices: readonly Choice[], areKin: boolean): [Choice, RuleFinding][] {
  const rangeOf = (choice: Choice): AdfRange => choice[space][index];
  const bySize = groupsOf(choices, (choice) => sizeOf(rangeOf(choice)));
  // Of two, the one with a decoder's size is right.
  bySize.sort(([a], [b]) => Number(isBlock(rangeOf(b))) - Number(isBlock(rangeOf(a))));
  const usual = largest(bySize);
  if (2 * usual.length < choices.length) return [];
  const model = rangeOf(usual[0]);
  return bySize.flatMap((group): [Choice, RuleFinding][] => {
    const [choice] = group;
    if (group === usual || group.length > 1 || namesItsSpan(choice) || namesItsSize(choice)) return [];
    const range = rangeOf(choice);
    if (sizeOf(range) < sizeOf(model) && range.end === ROM_AREA.end && isPowerOfTwo(sizeOf(range))) return [];
    const isRagged = isBlock(model) && !isBlock(range);
    const isOffByOne = Math.abs(sizeOf(range) - sizeOf(model)) === 1;
    const isSlip = isOffByOne || (areKin && isRagged) || (usual.length > 1 && (areKin || isRagged));
    // Blocks at one address are the sizes that an item offers, and one block against one other shows nothing.
    const isMeant = isBlock(range) && (usual.length === 1 || usual.every((one) => rangeOf(one).start === range.start));
    const isCramped = range.start === FIRST_PARALLEL_PORT && isParallelPort(range) && !isOffByOne;
    const isSure = isSlip && !isMeant && !isCramped;
    const message = `${formatRange(range)} has ${describeSize(range, space)}, but ${quote(usual[0].name)} has ${describeSize(model, space)}`;
    const related = { message: describeSize(model, space), source: model.source };
    return [[choice, { message, source: range.source, related, isNote: !isSure }]];
  });
}

const oddSize: CheckedRule = {
  id: 'odd-size',
  severity: 'warning',
  summary: 'A range has another size than it has in the other choices of its item.',
  explanation:
    'A choice mostly moves a block and leaves its size alone, so one end is likely to be mistyped. A size that the name confirms, as in "16 KB" or "D0000-D3FFF", is not reported. It is a note if too few choices agree to tell which is wrong.',
  wrong: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"320h" pos[0]=XXXXXX1Xb io 0320h-0330h')),
  right: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"320h" pos[0]=XXXXXX1Xb io 0320h-032Fh')),
  check({ siblings, blamed }, report): void {
    for (const { choices } of siblings) {
      for (const column of SPACES.flatMap((space) => unevenColumns(choices, space))) {
        const judged = column.choices.filter((choice) => {
          const { start, end } = choice[column.space][column.index];
          return !blamed.has(choice) && !(start === FIRST_PARALLEL_PORT && end === start + 3);
        });
        const kin = kinOf(judged);
        const loners = lonersOf(kin);
        const amongAll = loners.size > 0 ? oddSizes(column, judged, false).filter(([one]) => loners.has(one)) : [];
        for (const [choice, finding] of [...kin.flatMap((group) => oddSizes(column, group, true)), ...amongAll]) {
          if (!finding.isNote) blamed.add(choice);
          report(finding);
        }
      }
    }
  },
};

/** The block of a power of two ports that a range misses by one port at one end. */
function nearestBlock({ start, end }: AdfRange): { start: number; end: number } | undefined {
  if (isPowerOfTwo(end - start + 1)) return undefined;
  const candidates = [
    { start, end: end - 1 },
    { start, end: end + 1 },
    { start: start - 1, end },
    { start: start + 1, end },
  ];
  return candidates.find(isBlock);
}

/** Whether another choice of the item has a range of this size, which shows that it is meant. */
function isHabit({ item: owner, settings }: SettingsHolder, range: AdfRange): boolean {
  const other = owner?.choices.find((choice) => choice !== settings && choice.io.length > 0);
  return other?.io.slice(0, 16).some((one) => sizeOf(one) === sizeOf(range)) ?? false;
}

const raggedRange: CheckedRule = {
  id: 'ragged-range',
  severity: 'warning',
  summary: 'A range just misses a block that address lines can decode.',
  explanation:
    'A range is its first address and its last, so eight ports from 300h end at 307h. One that ends too far keeps another card from the next block, and one that ends too soon leaves a part unprotected. It is a note for three ports, and where the choices of an item agree on the size.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0300h-0308h'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-0307h'),
  check({ holders, blamed, kind }, report): void {
    for (const claimant of holders.io) {
      for (const range of blamed.has(claimant.settings) ? [] : claimant.settings.io) {
        const block = nearestBlock(range);
        // A system board has many groups of three or seven registers.
        const isBoardPort = kind !== 'adapter' && !claimant.item;
        if (isParallelPort(range) && isHabit(claimant, range)) continue;
        if (!block || (isBoardPort && (block.end >= range.end || sizeOf(block) < 8))) continue;
        report({
          message: `${formatRange(range)} has ${counted(sizeOf(range), 'port')}; was ${formatRange(block)} meant?`,
          source: range.source,
          habit: claimant.item,
          isNote: sizeOf(range) === 3 || isHabit(claimant, range),
        });
      }
    }
    for (const { settings, item: owner } of holders.mem) {
      for (const range of blamed.has(settings) ? [] : settings.mem) {
        const { start, end, source } = range;
        const isEnd = start % MEMORY_STEP_BYTES === 0;
        if (sizeOf(range) < SMALLEST_ROM_BYTES - 1 || (isEnd && (end + 1) % MEMORY_STEP_BYTES === 0)) continue;
        const message = `${formatRange(range)} has ${describeSize(range, 'mem')}; is its ${isEnd ? `end, ${formatHex(end)}` : `start, ${formatHex(start)}`}, mistyped?`;
        report({ message, source, habit: owner });
      }
    }
  },
};

export const ODD_SIZE_RULES: readonly CheckedRule[] = [oddSize, raggedRange];
