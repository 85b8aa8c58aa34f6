import { type Adf, MAX_POS_BYTES, OPTION_BYTES, ROM_AREA } from '@mca-kit/adf-parser';
import type { ResourceKind } from '@mca-kit/pos-sim';
import { counted, hexDigits } from '@mca-kit/sim';
import type { CompletionItemKind, MarkupContent } from 'vscode-languageserver-types';
import type { ValueOf } from './completion-context.ts';
import { posPort } from './notation.ts';
import { type User, usersOf } from './users.ts';

export interface Offer {
  readonly label: string;
  readonly kind?: CompletionItemKind;
  readonly detail?: string;
  readonly documentation?: MarkupContent;
  readonly snippet?: string;
}

/** The interrupt request lines of the channel. */
export const IRQ_LINES: readonly number[] = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15];

/** Level 15 is the processor's. */
export const ARBITRATION_LEVELS: readonly number[] = countFrom(0, 15);

/** Stretches of I/O space that the system board leaves alone. */
const PORT_BLOCKS: readonly number[] = [...countFrom(0x280, 6, 0x10), ...countFrom(0x300, 7, 0x10)];
const PORTS_IN_BLOCK = 0x10;

const ROM_WINDOW_BYTES = 0x4000;
const ROM_WINDOWS: readonly number[] = countFrom(ROM_AREA.start, 8, ROM_WINDOW_BYTES);

const SYMBOLS: Record<string, string> = {
  model: "the BIOS's model byte",
  submodel: "the BIOS's submodel byte",
  I_Data_Parity: 'from the board file',
  I_Sel_Fbk_Rtn: 'from the board file',
  I_100ns_Stream_Data: 'from the board file',
};

const OPERATORS: Record<string, string> = {
  eq: 'equals',
  ne: 'differs from',
  lt: 'is less than',
  gt: 'is greater than',
  le: 'is at most',
  ge: 'is at least',
  and: 'bitwise and',
  or: 'bitwise or',
  xor: 'bitwise exclusive or',
};

function countFrom(first: number, count: number, step: number = 1): number[] {
  return Array.from({ length: count }, (_, index) => first + index * step);
}

export function conditionOffers(wants: 'term' | 'operator'): Offer[] {
  return Object.entries(wants === 'term' ? SYMBOLS : OPERATORS).map(([label, detail]) => ({ label, detail }));
}

/** Each resource says who has it already. */
export function valueOffers(of: ValueOf, adf: Adf, users: readonly User[]): Offer[] {
  const offer = (kind: ResourceKind, label: string, start: number, end: number): Offer => {
    const [user] = usersOf(users, { kind, start, end });
    return { label, detail: user && `${user.place} ${user.holds ? 'holds' : 'offers'} it` };
  };
  const level = (kind: ResourceKind, value: number): Offer => offer(kind, String(value), value, value);
  const range = (kind: ResourceKind, start: number, size: number): Offer =>
    offer(kind, `0${hexDigits(start)}h-0${hexDigits(start + size - 1)}h`, start, start + size - 1);

  switch (of) {
    case 'int':
      return IRQ_LINES.map((line) => level('irq', line));
    case 'arb':
      return [...valueOffers('SharedArb', adf, users), { label: 'SharedArb' }];
    case 'SharedArb':
      return ARBITRATION_LEVELS.map((value) => level('arb', value));
    case 'io':
      return PORT_BLOCKS.map((start) => range('io', start, PORTS_IN_BLOCK));
    case 'mem':
      return ROM_WINDOWS.map((start) => range('mem', start, ROM_WINDOW_BYTES));
    case 'NumBytes':
      return countFrom(1, OPTION_BYTES).map((count) => ({ label: String(count), detail: counted(count, 'POS byte') }));
    case 'Address':
      return [{ label: '24' }, { label: '32' }];
    case 'pos': {
      const bytes = Math.min(adf.numBytes || OPTION_BYTES, MAX_POS_BYTES);
      return countFrom(0, bytes).map((index) => ({ label: String(index), detail: posPort(index) }));
    }
  }
}
