import {
  type Adf,
  adfFileName,
  type BitUse,
  type BoardFacts,
  describeBits,
  describeConditions,
  describePattern,
  describeResources,
  FIRST_POS_PORT,
  formatBits,
  formatId,
  type Item,
  itemMasks,
  OPTION_BYTES,
  posBitMap,
  unselectedValues,
} from '@mca-kit/adf-parser';
import { counted, formatHex } from '@mca-kit/sim';
import { paint } from '../terminal.ts';
import { oneLine, table } from './table.ts';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LEGEND = 'A letter is the item that owns the bit; 0 and 1 are fixed; en is card enable; . is unused.';

/** A, B, ... Z, A2, B2, ... */
function labelOf(item: number): string {
  const round = Math.floor(item / LETTERS.length);
  return LETTERS[item % LETTERS.length] + (round > 0 ? round + 1 : '');
}

export function heading({ id, name }: Adf): string {
  return paint('bold', `${oneLine(name)} (ID ${formatId(id)}h)`.trim());
}

export function modelText(adf: Adf): string {
  if (adf.board) return boardText(adf.id, adf.board);
  const fixed = [...describeBits(adf.fixed), ...describeResources(adf.fixed)];
  const sections = [
    [heading(adf), ...table(factsOf(adf))],
    fixed.length > 0 ? [paint('bold', 'Fixed resources'), ...table(fixed.map((setting) => [setting]))] : [],
    ...adf.items.map((item, index) => itemText(adf, item, index)),
    bitMapText(adf),
  ];
  return sections
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function boardText(id: number, { slots, romToRam, split640, symbols }: BoardFacts): string {
  const facts = [
    ['Slots', String(slots ?? 'not given')],
    ['rom2ram', romToRam ? 'yes' : 'no'],
    ['split640', split640 ? 'yes' : 'no'],
    ...symbols.map(({ name, value }) => [oneLine(name), String(value)]),
  ];
  return [paint('bold', `System board (ID ${formatId(id)}h)`), ...table(facts)].join('\n');
}

function factsOf({ id, numBytes, addressWidth, sysMem, initProgram, groups }: Adf): string[][] {
  const facts = [['NumBytes', counted(numBytes, 'POS byte')]];
  if (addressWidth !== undefined) facts.push(['Address', `${addressWidth} bits`]);
  if (sysMem) {
    const width = sysMem.addressWidth === undefined ? '' : `, with ${sysMem.addressWidth}-bit addresses`;
    facts.push(['SysMem', `system memory in blocks of ${sysMem.granularity}${width}, set up by a program`]);
  }
  if (initProgram) facts.push(['InitProg', `${adfFileName(id, 'I')} runs before the system starts`]);
  for (const [index, { device, noDma, dynamicArbitration }] of groups.entries()) {
    const words = [device.join(' '), noDma && 'NoDMA', dynamicArbitration && 'DynArbAlloc'];
    facts.push([`Device ${index + 1}`, words.filter(Boolean).join(', ')]);
  }
  return facts;
}

function itemText({ id, groups }: Adf, item: Item, index: number): string[] {
  const bits = [...itemMasks(item)].map(([byte, mask]) => `pos[${byte}] ${formatBits(mask)}`);
  const facts = item.group !== undefined && groups.length > 1 ? [...bits, `device ${item.group + 1}`] : bits;
  const title = `${paint('bold', `${labelOf(index)}  ${oneLine(item.prompt)}`)}${facts.length > 0 ? `  (${facts.join('; ')})` : ''}`;
  const rows = item.choices.map((choice) => {
    const condition = choice.conditions.length > 0 ? [`only if ${describeConditions(choice.conditions)}`] : [];
    return [
      oneLine(choice.name),
      describeBits(choice).join(' '),
      [...describeResources(choice), ...condition].join(', '),
    ];
  });
  if (item.programItem !== undefined) rows.push([`The program ${adfFileName(id, 'C')} supplies the value.`]);

  const { values, complete } = unselectedValues(item);
  const unselected = [
    ...values.map((value) => value.map(describePattern).join(' ')),
    ...(complete ? [] : ['and perhaps more']),
  ];
  const gaps = unselected.length > 0 ? [`  No choice selects ${unselected.join(', ')}`] : [];
  return [title, ...table(rows), ...gaps];
}

function ownerOf({ fixed, items }: BitUse, isCardEnable: boolean): string {
  const owners = [...(fixed === undefined ? [] : [String(fixed)]), ...items.map(labelOf)];
  return isCardEnable ? ['en', ...items.map(labelOf)].join('+') : owners.join('+') || '.';
}

function bitMapText(adf: Adf): string[] {
  const rows = posBitMap(adf).map(({ index, bits }) => [
    `pos[${index}]`,
    index < OPTION_BYTES ? formatHex(FIRST_POS_PORT + index) : '',
    ...bits.map((use, bit) => ownerOf(use, index === 0 && bit === 0)).reverse(),
  ]);
  if (rows.length === 0) return [];
  return [paint('bold', 'POS bit map'), ...table([['', 'port', ...'76543210'], ...rows]), paint('dim', `  ${LEGEND}`)];
}
