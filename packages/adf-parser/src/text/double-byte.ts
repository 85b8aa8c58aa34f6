// The East Asian code pages, in which a high byte may lead a pair. The second byte of a pair can look like ASCII, but
// is never below 40h, so it is never a quote, a semicolon, a line end or a Ctrl-Z.
// The tables come from the platform's TextDecoder, and are built when a file first needs them.
import { sequence } from '@mca-kit/sim';
import { FIRST_HIGH_BYTE } from './code-pages.ts';

const LABELS: Readonly<Record<DoubleBytePage, string>> = {
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
};

export type DoubleBytePage = 'cp932' | 'cp936' | 'cp949' | 'cp950';

const LF = 0x0a;
const FIRST_LEAD_BYTE = 0x81;
const FIRST_TRAIL_BYTE = 0x40;
const LAST_BYTE = 0xfe;
const ONE_CHARACTER = /^[^\0-\x9f\ufffd]$/u;

/** In code page 932 these bytes are the half-width katakana, one byte each. */
const KATAKANA = { first: 0xa1, last: 0xdf, codePoint: 0xff61 } as const;

/** Where code page 932 repeats IBM's characters for NEC's machines. */
const NEC_ROWS: readonly number[] = [0xed, 0xee];

interface Table {
  readonly characters: ReadonlyMap<number, string>;
  /** The usual code of each character. */
  readonly codes: ReadonlyMap<string, number>;
}

const tables: Map<DoubleBytePage, Table> = new Map();

export function isDoubleByte(encoding: string): encoding is DoubleBytePage {
  return Object.hasOwn(LABELS, encoding);
}

export function isKatakanaByte(byte: number): boolean {
  return byte >= KATAKANA.first && byte <= KATAKANA.last;
}

/** Each pair of the page, and its character. */
function pairsOf(page: DoubleBytePage): [number, string][] {
  const decoder = new TextDecoder(LABELS[page]);
  const trails = sequence(FIRST_TRAIL_BYTE, LAST_BYTE);
  return sequence(FIRST_LEAD_BYTE, LAST_BYTE).flatMap((lead): [number, string][] => {
    if (page === 'cp932' && isKatakanaByte(lead))
      return [[lead, String.fromCharCode(KATAKANA.codePoint + lead - KATAKANA.first)]];
    // After bytes that are no character, a decoder may swallow one line feed, but not two.
    const row = decoder.decode(Uint8Array.from(trails.flatMap((trail) => [lead, trail, LF, LF]))).split(/\n+/);
    return trails.flatMap((trail, index): [number, string][] =>
      ONE_CHARACTER.test(row[index]) ? [[(lead << 8) | trail, row[index]]] : [],
    );
  });
}

/** Node knows only the 2,350 syllables of the Korean standard. Code page 949 has all others, in order, below them. */
function rareSyllables(known: ReadonlyMap<string, number>): [number, string][] {
  const trails = [...sequence(0x41, 0x5a), ...sequence(0x61, 0x7a), ...sequence(0x81, LAST_BYTE)];
  const codes = sequence(FIRST_LEAD_BYTE, 0xc6).flatMap((lead) =>
    trails.filter((trail) => lead < 0xa1 || trail < 0xa1).map((trail) => (lead << 8) | trail),
  );
  return sequence(0xac00, 0xd7a3)
    .map((codePoint) => String.fromCharCode(codePoint))
    .filter((syllable) => !known.has(syllable))
    .map((syllable, index) => [codes[index], syllable]);
}

function buildTable(page: DoubleBytePage): Table {
  const characters = new Map<number, string>();
  const codes = new Map<string, number>();
  const add = ([code, character]: [number, string]): void => {
    characters.set(code, character);
    const earlier = codes.get(character);
    if (earlier === undefined || (page === 'cp932' && NEC_ROWS.includes(earlier >> 8))) codes.set(character, code);
  };
  pairsOf(page).forEach(add);
  if (page === 'cp949') rareSyllables(codes).forEach(add);
  return { characters, codes };
}

function tableOf(page: DoubleBytePage): Table {
  const table = tables.get(page) ?? buildTable(page);
  tables.set(page, table);
  return table;
}

export interface DoubleByteText {
  /** Up to the first bytes that are no character. */
  readonly text: string;
  readonly isComplete: boolean;
  /** The characters that have another code here than their usual one. */
  readonly codes: ReadonlyMap<string, number>;
}

export function decodeDoubleByte(bytes: Uint8Array, page: DoubleBytePage): DoubleByteText {
  const codes = new Map<string, number>();
  let text = '';
  for (let offset = 0; offset < bytes.length; offset++) {
    let code = bytes[offset];
    if (code < FIRST_HIGH_BYTE) {
      text += String.fromCharCode(code);
      continue;
    }
    const table = tableOf(page);
    if (!table.characters.has(code)) code = (code << 8) | (bytes[++offset] ?? 0);
    const character = table.characters.get(code);
    if (character === undefined) return { text, codes, isComplete: false };
    if (table.codes.get(character) !== code) codes.set(character, code);
    text += character;
  }
  return { text, codes, isComplete: true };
}

/** One byte, or two with the first in the high half. */
export function doubleByteCodeOf(character: string, page: DoubleBytePage): number | undefined {
  const codePoint = character.charCodeAt(0);
  return codePoint < FIRST_HIGH_BYTE ? codePoint : tableOf(page).codes.get(character);
}
