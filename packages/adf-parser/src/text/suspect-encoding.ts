// Notices a file in a Cyrillic, East Asian or other code page. Read in a Western one, its words mix cases, signs and
// parts of boxes as no language does. Each other page is then scored by the share of its common characters.
import { type CodePage, characterOf, FIRST_HIGH_BYTE } from './code-pages.ts';
import { type DoubleBytePage, isKatakanaByte } from './double-byte.ts';
import type { Encoding } from './encodings.ts';
import { BOX_PART, CAPITAL_LETTER, SMALL_LETTER, WESTERN_PAGES } from './guess-code-page.ts';

/** Enough to decide, and a bound on the work. */
const SAMPLE_BYTES = 2000;

/** No byte below this is the second of a pair, so it ends a word in every code page. */
const FIRST_WORD_BYTE = 0x40;

const MIN_ODD_BYTES = 4;
const MIN_ODD_SHARE = 1 / 3;
/** So many odd words are no Western text, even if no other code page is seen to fit. */
const MANY_ODD_WORDS = 4;
const MIN_COMMON_SHARE = 0.6;
/** A code page that scores this near to the best is named too. */
const CLOSE_SHARE = 0.1;
const MAX_SUSPECTS = 3;

/** A line that leaves a part of a box on its right must be met by the next part. */
const JOINED_BOX = /^(?:[─┌└├┬┴┼╓╙╟╥╨╫][─┐┘┤┬┴┼╖╜╢╥╨╫]|[═╔╚╠╦╩╬╒╘╞╤╧╪][═╗╝╣╦╩╬╕╛╡╤╧╪]|[│║┐┘┤╗╝╣][│║┌└├╔╚╠]|[▀-■]{2})$/;
const MARK = /[«»¿¡“”„‘’–—…\u00a0©®™°±]/;
const UNIT_SIGN = /[µΩ½¼¾²³]/;

/** The signs that Western text has next to a plain letter, besides the marks. */
const STANDS_BY_ASCII = /[µΩ½¼¾²³ºª×£¥€§·•´]/;
const ACCENTS = /^[äöüßåæøáéíóúñàèìòùâêîôûçëïÿãõ]+$/i;

type Word = Uint8Array;

/** The words that have a high byte. */
function wordsOf(bytes: Uint8Array): Word[] {
  const words: Word[] = [];
  let sampled = 0;
  for (let start = 0, end = 0; start < bytes.length && sampled < SAMPLE_BYTES; start = ++end) {
    let isHigh = false;
    while (bytes[end] >= FIRST_WORD_BYTE && end - start < SAMPLE_BYTES)
      isHigh = bytes[end++] >= FIRST_HIGH_BYTE || isHigh;
    if (!isHigh) continue;
    words.push(bytes.subarray(start, end));
    sampled += end - start;
  }
  return words;
}

function read(word: Word, page: CodePage): string {
  return Array.from(word, (byte) => characterOf(byte, page)).join('');
}

function isLetter(character: string): boolean {
  return SMALL_LETTER.test(character) || CAPITAL_LETTER.test(character) || /[ÿýÝðÐþÞœŒ]/.test(character);
}

function isOddPair(a: string, b: string): boolean {
  const highs = Number(a > '\x7f') + Number(b > '\x7f');
  if (highs === 0 || a === b) return false;
  if (isLetter(a) && isLetter(b)) return SMALL_LETTER.test(a) && CAPITAL_LETTER.test(b) && a !== 'ß';
  if (highs === 1) return !STANDS_BY_ASCII.test(a > b ? a : b) && !MARK.test(a + b) && !BOX_PART.test(a + b);
  if (BOX_PART.test(a) && BOX_PART.test(b)) return !JOINED_BOX.test(a + b);
  const isQuiet = (character: string): boolean => isLetter(character) || /[│║]/.test(character) || MARK.test(character);
  return !(isQuiet(a) && isQuiet(b)) && !((UNIT_SIGN.test(a) || a === '±') && UNIT_SIGN.test(b));
}

function isOdd(word: string): boolean {
  for (let index = 1; index < word.length; index++) if (isOddPair(word[index - 1], word[index])) return true;
  // No Western word has four such characters in a row. A list of the accented letters may, each once.
  const runs = word.match(/[^\0-\x7f\u2500-\u25a0\u00a0]{4,}/g) ?? [];
  return runs.some((run) => new Set(run).size > 1 && !(ACCENTS.test(run) && new Set(run).size === run.length));
}

/** Without the lines of drawings, which would outweigh the text. */
function weightOf(words: readonly Word[]): number {
  const counts = (byte: number, index: number, word: Word): boolean =>
    byte >= FIRST_HIGH_BYTE && byte !== word[index - 1];
  return words.reduce((sum, word) => sum + word.filter(counts).length, 0);
}

function cyrillicShare(words: readonly Word[], page: CodePage): number {
  const parts = words.flatMap((word) => read(word, page).match(/[^\0-\x7f\u2500-\u25a0]+|[\u2500-\u25a0]+/g) ?? []);
  const isWord = (part: string): boolean =>
    /^«?(?:[Ѐ-Я]?[а-џ]+|[Ѐ-Я]+)»?$/.test(part) &&
    /[аеиоуыэюяіъ]/i.test(part) &&
    !/[^аеёиоуыэюяіїєьъ]{6}|^[ьыъ]/i.test(part);
  const length = (list: readonly string[]): number => list.reduce((sum, part) => sum + new Set(part).size, 0);
  return length(parts.filter(isWord)) / length(parts);
}

/** The first bytes of the signs, the syllables and the everyday ideographs, and the lowest second byte. */
const COMMON: Readonly<Record<DoubleBytePage, { readonly leads: readonly number[][]; readonly firstTrail: number }>> = {
  // Each of the last three takes in most of those before it, so the narrowest wins a tie.
  cp932: {
    leads: [
      [0x81, 0x83],
      [0x88, 0x98],
    ],
    firstTrail: 0x40,
  },
  cp949: {
    leads: [
      [0xa1, 0xa1],
      [0xb0, 0xc8],
    ],
    firstTrail: 0xa1,
  },
  cp936: {
    leads: [
      [0xa1, 0xa3],
      [0xb0, 0xd7],
    ],
    firstTrail: 0xa1,
  },
  cp950: { leads: [[0xa1, 0xc6]], firstTrail: 0x40 },
};

function doubleByteShare(words: readonly Word[], page: DoubleBytePage): number {
  const { leads, firstTrail } = COMMON[page];
  let [common, all] = [0, 0];
  for (const word of words) {
    for (let index = 0; index < word.length; index++) {
      const lead = word[index];
      if (lead < FIRST_HIGH_BYTE) continue;
      all++;
      if (page === 'cp932' && isKatakanaByte(lead)) common += MIN_COMMON_SHARE;
      else if (word[++index] >= firstTrail && leads.some(([first, last]) => lead >= first && lead <= last)) common++;
    }
  }
  return common / all;
}

/** Undefined if the bytes may well be Western text. Otherwise the encodings that fit, the best first, or none. */
export function suspectedEncodings(bytes: Uint8Array): Encoding[] | undefined {
  const words = wordsOf(bytes);
  const [odd] = WESTERN_PAGES.map((page) => words.filter((word) => isOdd(read(word, page)))).sort(
    (a, b) => weightOf(a) - weightOf(b),
  );
  if (weightOf(odd) < Math.max(MIN_ODD_BYTES, MIN_ODD_SHARE * weightOf(words))) return undefined;
  const scores: [Encoding, number][] = [
    ...(['cp866', 'cp855', 'windows-1251'] as const).map((page): [Encoding, number] => [
      page,
      cyrillicShare(words, page),
    ]),
    ...(Object.keys(COMMON) as DoubleBytePage[]).map((page): [Encoding, number] => [
      page,
      doubleByteShare(words, page),
    ]),
  ];
  scores.sort((a, b) => b[1] - a[1]);
  const least = Math.max(MIN_COMMON_SHARE - Number.EPSILON * SAMPLE_BYTES, scores[0][1] - CLOSE_SHARE);
  const suspects = scores.filter(([, score]) => score >= least).map(([encoding]) => encoding);
  return suspects.length > 0 || odd.length >= MANY_ODD_WORDS ? suspects.slice(0, MAX_SUSPECTS) : undefined;
}
