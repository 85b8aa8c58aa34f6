// Reads numbers and bit patterns, and says what is wrong with those that are nearly right.
import { counted, formatHex, quote } from '@mca-kit/sim';
import { formatPattern } from '../model/notation.ts';
import { type DraftToken, fault, respelling } from './faults.ts';

const BIT_PATTERN = /^[01x]{8}b$/i;
export const PATTERN_BITS = 8;

/** The Setup program refuses a longer number or bit pattern. */
export const MAX_WORD_CHARACTERS = 256;

/** The Setup program reads any such pattern from the left, and stops after eight places. */
const TOLERATED_PATTERN = /^[\dx]+b$/i;

const NO_DIGIT = 16;
const DIGITS: Uint8Array = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const digit = Number.parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(digit) ? NO_DIGIT : digit;
});

/** Far beyond any address, and still exact in a double. */
const LARGEST_NUMBER = 2 ** 48;

export function isBitPattern(word: string): boolean {
  return word.length === PATTERN_BITS + 1 && BIT_PATTERN.test(word);
}

/** Whether a number has the suffix of hex. */
export function isHex(number: string): boolean {
  const suffix = number[number.length - 1];
  return suffix === 'h' || suffix === 'H';
}

/** The Setup program takes a word that starts with a letter for a keyword. */
export function withLeadingDigit(hex: string): string {
  return /^\d/.test(hex) ? hex : `0${hex}`;
}

/** A range as the text of an ADF must have it: `0C8000h-0CBFFFh`. */
export function rangeInAdf({ start, end }: { readonly start: number; readonly end: number }): string {
  return [start, end].map((address) => withLeadingDigit(formatHex(address))).join('-');
}

/** Hex digits and an h, or decimal digits and perhaps a d. */
export function numberValue(word: string): number | undefined {
  const radix = isHex(word) ? 16 : 10;
  const suffix = word[word.length - 1];
  const length = radix === 16 || suffix === 'd' || suffix === 'D' ? word.length - 1 : word.length;
  let value = 0;
  for (let place = 0; place < length; place++) {
    const digit = DIGITS[word.charCodeAt(place)] ?? NO_DIGIT;
    if (digit >= radix) return undefined;
    value = value * radix + digit;
  }
  return length > 0 ? value : undefined;
}

export function readNumber(token: DraftToken, value: number | undefined): void {
  const { text, source } = token;
  token.kind = 'number';
  const digits = value === undefined ? /^(?:0x)?([0-9a-f]+)h?$/i.exec(text)?.[1] : undefined;
  const meant = digits === undefined ? value : Number.parseInt(digits, 16);
  if (meant === undefined) {
    const cause = /^[0-9a-fo]+h?$/i.test(text) ? 'it has the letter O for a zero' : 'write decimal (15) or hex (0Fh)';
    token.fault = fault('bad-number', { message: `${quote(text)} is not a number: ${cause}`, source });
  } else if (meant > LARGEST_NUMBER) {
    token.fault = fault('bad-number', { message: `the number ${quote(text)} is too large`, source });
  } else {
    token.value = meant;
    if (digits === undefined) return;
    const hex = withLeadingDigit(`${digits}h`);
    const message = `${quote(text)} is not a number: hex is written with an h at its end, as in ${hex}`;
    token.fault = fault('bad-number', { message, source, fix: respelling(source, hex) });
  }
}

export function readBitPattern(token: DraftToken): void {
  const { text, source } = token;
  token.kind = 'bits';
  if (isBitPattern(text)) {
    token.value = text.slice(0, PATTERN_BITS);
    return;
  }
  const places = text.replace(/[ _]|b$/gi, '');
  const stranger = /[^01x]/i.exec(places)?.[0];
  if (!stranger && places.length === PATTERN_BITS) {
    token.value = places;
    const message = /b$/i.test(text)
      ? 'a bit pattern is written without gaps'
      : 'this bit pattern needs a b at its end';
    token.fault = fault('bad-bit-pattern', { message, source, fix: respelling(source, `${places}b`) });
  } else if (TOLERATED_PATTERN.test(text) && text.length <= MAX_WORD_CHARACTERS) {
    token.value = places.replace(/[2-9]/g, 'X').padEnd(PATTERN_BITS, 'X').slice(0, PATTERN_BITS);
    const message = `${whyNoPattern(text, places, stranger)}, and the Setup program takes it as ${token.value}b`;
    token.fault = fault('bad-bit-pattern', { message, source, setup: undefined });
  } else {
    token.fault = fault('bad-bit-pattern', { message: whyNoPattern(text, places, stranger), source });
  }
}

function whyNoPattern(text: string, places: string, stranger: string | undefined): string {
  if (!stranger) return `this bit pattern has ${counted(places.length, 'bit')}; it needs ${PATTERN_BITS}`;
  const value = numberValue(text);
  if (value !== undefined && value <= 0xff && text.length < PATTERN_BITS) {
    return `a POS byte is set by a pattern of 8 bits, not by a number: ${text} is ${formatPattern({ mask: 0xff, value })}`;
  }
  return `this bit pattern holds "${stranger}"; each of its 8 bits must be 0, 1 or X`;
}
