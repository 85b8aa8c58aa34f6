// Cards as plain data, and the ADF text for them. The tests' oracle reads the data; the product reads the text.
import { parse } from '@mca-kit/adf-parser';
import { MACHINES, type System } from '@mca-kit/pos-sim';

export interface Use {
  kind: 'io' | 'mem' | 'int' | 'arb' | 'shared';
  from: number;
  to: number;
}

export interface Wish {
  uses: Use[];
  /** Patterns such as `XXXX01XX`, by POS byte. */
  bits: Record<number, string>;
}

export interface CardData {
  fixed: Use[];
  items: Wish[][];
  /** Choice indexes by item index. */
  pins?: Record<number, number>;
}

/** Gives whole numbers below a limit. */
export type Random = (limit: number) => number;

/** The algorithm is mulberry32. */
export function seeded(seed: number): Random {
  let state = seed;
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function range(kind: 'io' | 'mem', from: number, size: number): Use {
  return { kind, from, to: from + size - 1 };
}

export function level(kind: 'int' | 'arb' | 'shared', number: number): Use {
  return { kind, from: number, to: number };
}

/** An item whose choices count up in a field of four bits of its own. */
export function itemAt(field: number, choices: Use[][]): Wish[] {
  return choices.map((uses, index) => {
    const digits = index.toString(2).padStart(4, '0');
    return { uses, bits: { [(field + 1) >> 1]: field % 2 ? `XXXX${digits}` : `${digits}XXXX` } };
  });
}

function usesText(uses: Use[]): string {
  return uses
    .map(({ kind, from, to }) => {
      if (kind === 'io' || kind === 'mem') return `${kind} 0${from.toString(16)}h-0${to.toString(16)}h`;
      return `${kind === 'shared' ? 'arb SharedArb' : kind} ${from}`;
    })
    .join(' ');
}

export function adfText({ fixed, items }: CardData, id: number): string {
  const itemTexts = items.map((item, index) => {
    const choices = item.map(({ uses, bits }, choice) => {
      const patterns = Object.entries(bits).map(([byte, pattern]) => `pos[${byte}]=${pattern}b`);
      return `  Choice "c${choice}" ${patterns.join(' ')} ${usesText(uses)}\n`;
    });
    return `NamedItem Prompt "i${index}"\n${choices.join('')}  Help "."\n`;
  });
  const header = `AdapterId ${id.toString(16)}h\nAdapterName "Card"\nNumBytes ${items.length > 7 ? 8 : 4}\n`;
  return `${header}FixedResources pos[0]=XXXXXXXXb ${usesText(fixed)}\n${itemTexts.join('')}`;
}

export function systemOf(cards: CardData[]): System {
  return {
    machine: MACHINES['8580-071'],
    cards: cards.map((card, index) => {
      const { model, diagnostics } = parse(adfText(card, 0x6000 + index));
      if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
      const choices = Object.fromEntries(Object.entries(card.pins ?? {}).map(([item, pin]) => [`i${item}`, `c${pin}`]));
      return { slot: index + 1, id: model.id, adf: model, choices };
    }),
  };
}
