// `--pos`: what a card's register values mean.

import {
  type Adf,
  describePattern,
  describeResources,
  type Item,
  itemMasks,
  posBitMap,
  resolveConditions,
} from '@mca-kit/adf-parser';
import { DEFAULT_MACHINE, decodePos, MACHINES } from '@mca-kit/pos-sim';
import { counted, formatHex, hexDigits } from '@mca-kit/sim';
import { InvalidArgumentError } from 'commander';
import { settingsJson } from './model-json.ts';
import { heading } from './model-text.ts';
import { oneLine, table } from './table.ts';

export function parsePosBytes(text: string): number[] {
  const bytes = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => /^(?:0x)?0*([0-9a-f]{1,2})h?$/i.exec(word)?.[1]);
  if (bytes.length === 0 || bytes.includes(undefined)) {
    throw new InvalidArgumentError('Give the bytes from port 102h on, in hex, such as 01,B2.');
  }
  return bytes.map((digits) => Number.parseInt(digits ?? '', 16));
}

export interface PosReport {
  readonly text: string;
  readonly json: object;
}

export function reportPos(written: Adf, pos: readonly number[]): PosReport {
  const adf = resolveConditions(written, MACHINES[DEFAULT_MACHINE].symbols);
  const { enabled, choices } = decodePos(adf, pos);
  const isGiven = (item: Item): boolean => [...itemMasks(item).keys()].every((index) => index < pos.length);
  const items = adf.items.map((item, index) => ({ item, choice: isGiven(item) ? choices[index] : undefined }));

  const rows = items.map(({ item, choice }) => {
    const answer = choice
      ? [oneLine(choice.name), describeResources(choice).join(', ')]
      : [whyNoChoice(item, pos, isGiven(item))];
    return [oneLine(item.prompt), ...answer];
  });
  const fixed = describeResources(adf.fixed);
  if (fixed.length > 0) rows.unshift(['Fixed resources', '', fixed.join(', ')]);
  const surprises = fixedMismatches(adf, pos);
  const lines = [
    heading(adf),
    `POS ${pos.map((byte) => `${hexDigits(byte, 2)}h`).join(' ')}: the card is ${enabled ? 'enabled' : 'disabled'}`,
    ...table(rows),
    ...surprises,
  ];
  const json = {
    pos,
    enabled,
    items: items.map(({ item, choice }) => ({
      prompt: item.prompt,
      choice: choice?.name ?? null,
      ...(choice && settingsJson(choice)),
    })),
    notes: surprises,
  };
  return { text: lines.join('\n'), json };
}

function whyNoChoice(item: Item, pos: readonly number[], isGiven: boolean): string {
  if (item.programItem !== undefined) return '(set by a program)';
  if (!isGiven) return `(unknown: only ${counted(pos.length, 'byte')} given)`;
  const bits = [...itemMasks(item)].map(([index, mask]) => describePattern({ index, mask, value: pos[index] & mask }));
  return `(no choice selects ${bits.join(' ')})`;
}

/** Fixed bits that have another value, and that no item may have changed. */
function fixedMismatches(adf: Adf, pos: readonly number[]): string[] {
  return posBitMap(adf).flatMap(({ index, bits }) => {
    const wrong = bits.reduce((mask, { fixed, items }, bit) => {
      const differs =
        fixed !== undefined && items.length === 0 && index < pos.length && ((pos[index] >> bit) & 1) !== fixed;
      return differs && !(index === 0 && bit === 0) ? mask | (1 << bit) : mask;
    }, 0);
    return wrong === 0
      ? []
      : `FixedResources sets ${describePattern({ index, mask: wrong, value: ~pos[index] & wrong })}, but the byte is ${formatHex(pos[index])}.`;
  });
}
