// Writes the Verilog that turns POS bits into addresses and levels, and addresses into hits.

import { formatPattern, OPTION_BYTES, sizeOf } from '@mca-kit/adf-parser';
import { hexDigits } from '@mca-kit/sim';
import { bytesRead, type PosDecoder, type Row } from '../decoders.ts';
import { claimOf, isUnfair, LEVEL_OFF, type Plan, type PlanPart, partsDecodedBy, plannedClaims } from '../plan.ts';
import { aligned, commented, Identifiers, indented, type Lines, snakeCase } from '../text.ts';

const LOW_MEMORY_BITS = 24;

/** One result of a decoder. */
interface Output {
  readonly name: string;
  readonly bits: number;
  /** Where no choice gives it a value. */
  readonly otherwise: string;
  valueIn(row: Row): string | undefined;
}

export function sized(bits: number, value: number): string {
  return `${bits}'h${hexDigits(value, Math.ceil(bits / 4))}`;
}

export function vector(bits: number): string {
  return bits > 1 ? `[${bits - 1}:0]` : '';
}

/** The manual numbers the option bytes by their ports, from 2. */
export function posName(index: number): string {
  return index < OPTION_BYTES ? `pos${index + 2}` : `subaddressed${index - OPTION_BYTES + 1}`;
}

export function addressBits({ memories }: Plan): number {
  if (memories.length === 0) return 16;
  return memories.flatMap(plannedClaims).some(({ end }) => end >= 2 ** LOW_MEMORY_BITS) ? 32 : LOW_MEMORY_BITS;
}

/** How many address bits lie within the range, if every choice gives the same power of two and is aligned to it. */
function alignedBits(part: PlanPart): number | undefined {
  const claims = plannedClaims(part);
  const size = sizeOf(claims[0]);
  const bits = Math.round(Math.log2(size));
  const isAligned = claims.every((claim) => sizeOf(claim) === size && claim.start % size === 0);
  return 2 ** bits === size && isAligned ? bits : undefined;
}

function widthOf(plan: Plan, { kind }: PlanPart): number {
  return kind === 'io' ? 16 : addressBits(plan);
}

function outputsOf(plan: Plan, part: PlanPart): Output[] {
  const { name, kind, decoder } = part;
  const output = (
    suffix: string,
    bits: number,
    otherwise: string,
    value: (start: number, end: number) => string,
  ): Output => ({
    name: `${name}_${suffix}`,
    bits,
    otherwise,
    valueIn: (row) => {
      const claim = claimOf(part, row);
      return claim && value(claim.start, claim.end);
    },
  });
  if (kind === 'irq' || kind === 'arb') return [output('level', 4, String(kind === 'arb' ? LEVEL_OFF : 0), String)];
  const bits = widthOf(plan, part);
  return [
    ...(decoder.item ? [output('on', 1, '0', () => '1')] : []),
    output('base', bits, '0', (start) => sized(bits, start)),
    ...(alignedBits(part) === undefined ? [output('last', bits, '0', (_, end) => sized(bits, end))] : []),
  ];
}

/** A table for each item. One that claims nothing gives the number of its choice, from 1, for the user's logic. */
export function posDecoders(plan: Plan): Lines[] {
  const identifiers = new Identifiers();
  return plan.decoders.map((decoder, at) => {
    const outputs = partsDecodedBy(plan, decoder).flatMap((part) => outputsOf(plan, part));
    for (const { name } of plan.dmas.filter(({ fairness }) => fairness === decoder)) {
      outputs.push({
        name: `${name}_fair`,
        bits: 1,
        otherwise: '1',
        valueIn: (row) => (isUnfair(decoder, row) ? '0' : '1'),
      });
    }
    if (decoder.item && decoder.rows.length > 0 && outputs.length === 0) {
      const name = identifiers.take(`choice_${snakeCase(decoder.prompt, `item${at}`)}`);
      const bits = decoder.choices.length.toString(2).length;
      outputs.push({ name, bits, otherwise: '0', valueIn: ({ choice }) => String(choice + 1) });
    }
    return (
      outputs.length > 0 && [`// ${decoder.item ? commented(decoder.prompt) : decoder.prompt}`, table(decoder, outputs)]
    );
  });
}

function table({ rows }: PosDecoder, outputs: readonly Output[]): Lines {
  const bytes = bytesRead(rows).reverse();
  if (bytes.length === 0) {
    return aligned(
      outputs.map((one) => ['wire', vector(one.bits), one.name, `= ${one.valueIn(rows[0]) ?? one.otherwise};`]),
    );
  }
  const cases = rows.map((row) => {
    const patterns = bytes.map((index) => row.patterns.find((bits) => bits.index === index) ?? { mask: 0, value: 0 });
    const digits = patterns.map((bits) => formatPattern(bits).slice(0, -1).replaceAll('X', '?'));
    const steps = outputs.flatMap(({ name, valueIn }) => (valueIn(row) ? `${name} = ${valueIn(row)};` : []));
    const remark = `// ${commented(row.name)}${row.isPartial ? ', where a later item has written its bits' : ''}`;
    const label = `${8 * bytes.length}'b${digits.join('_')}:`;
    if (steps.length > 4) return [[label, 'begin', remark], ...steps.map((step) => [`  ${step}`]), ['end']];
    return [[label, steps.length > 1 ? `begin ${steps.join(' ')} end` : (steps[0] ?? ';'), remark]];
  });
  const selector = bytes.length > 1 ? `{${bytes.map(posName).join(', ')}}` : posName(bytes[0]);
  return [
    aligned(outputs.map(({ name, bits }) => ['reg', vector(bits), `${name};`])),
    'always @* begin',
    indented(
      outputs.map(({ name, otherwise }) => `${name} = ${otherwise};`),
      `casez (${selector})`,
      indented(aligned(cases.flat()), 'default: ;'),
      'endcase',
    ),
    'end',
  ];
}

/** `name_hit`, for a range of ports or memory. */
export function addressDecoder(plan: Plan, part: PlanPart): string {
  const { name, kind, decoder } = part;
  const bits = widthOf(plan, part);
  const address = kind === 'io' ? 'port' : 'address';
  const low = alignedBits(part);
  const tests = [`${kind === 'io' ? 'io' : 'memory'}_cycle`, ...(decoder.item ? [`${name}_on`] : [])];
  if (low === undefined) tests.push(`${address} >= ${name}_base`, `${address} <= ${name}_last`);
  else if (low < bits) tests.push(`${address}[${bits - 1}:${low}] == ${name}_base[${bits - 1}:${low}]`);
  return `wire ${name}_hit = ${tests.join(' && ')};`;
}
