// No mark tells CP437, CP850 and Windows-1252 apart. Each reading of each high byte is scored by how well it fits
// between its neighbours in a Western language, and the best total wins.
import { type CodePage, characterOf, FIRST_HIGH_BYTE } from './code-pages.ts';

/** In order of preference, for a tie. */
export const WESTERN_PAGES: readonly CodePage[] = ['cp437', 'cp850', 'windows-1252'];

export const SMALL_LETTER = /[a-zäöüßéèêëàâáãåæçñíìîïóòôõøúùû]/;
export const CAPITAL_LETTER = /[A-ZÄÖÜÉÈÊËÀÂÁÃÅÆÇÑÍÌÎÏÓÒÔÕØÚÙÛ]/;
export const BOX_PART = /[\u2500-\u25a0]/;
const PASTED_MARK = /[“”„–—\u00a0]/;
const SIGN = /[©®™°±µ€£§«»¿¡½¼²×…•]/;

/** Enough to decide, and a bound on the work. */
const SAMPLE_SIZE = 4000;

const LIKELY = 3;
const POSSIBLE = 1;
const UNLIKELY = -2;
const CERTAIN = 20;

function isLetter(character: string): boolean {
  return SMALL_LETTER.test(character) || CAPITAL_LETTER.test(character);
}

function fit(before: string, character: string, after: string): number {
  const inWord = isLetter(before) || isLetter(after);
  if (character === before && character === after) return BOX_PART.test(character) ? LIKELY : UNLIKELY;
  if (SMALL_LETTER.test(character)) {
    if (CAPITAL_LETTER.test(after) && character !== 'ß') return UNLIKELY;
    if (!inWord) return 'àèéå'.includes(character) ? LIKELY : 0;
    // Words seldom start with these, and the same bytes are opening marks in Windows-1252.
    return !isLetter(before) && 'ôûæ'.includes(character) ? 0 : LIKELY;
  }
  if (CAPITAL_LETTER.test(character)) {
    if (SMALL_LETTER.test(before)) return UNLIKELY;
    return inWord ? LIKELY - 1 : 0;
  }
  if (BOX_PART.test(character)) return inWord ? UNLIKELY : POSSIBLE + Number(BOX_PART.test(before + after));
  if ('“‘'.includes(character)) return isLetter(before) ? UNLIKELY : LIKELY + 1;
  if (character === '”') return isLetter(after) ? UNLIKELY : LIKELY - 1;
  if (character === '’') return LIKELY;
  if (PASTED_MARK.test(character)) return inWord ? POSSIBLE : LIKELY - 1;
  if ('®™'.includes(character) && !inWord) return POSSIBLE;
  if (SIGN.test(character)) return isLetter(before) && isLetter(after) ? UNLIKELY : LIKELY - 1;
  return 0;
}

/** The first high bytes, and for each whether it stands outside strings and comments. */
function highBytes(bytes: Uint8Array): { offset: number; inCode: boolean }[] {
  const found = [];
  let closers = '';
  for (let offset = 0; offset < bytes.length && found.length < SAMPLE_SIZE; offset++) {
    const character = characterOf(bytes[offset], 'windows-1252');
    if (bytes[offset] >= FIRST_HIGH_BYTE) found.push({ offset, inCode: closers === '' });
    if (closers !== '') closers = closers.includes(character) ? '' : closers;
    else if (character === ';') closers = '\r\n';
    else if (character === '"') closers = '"';
    else if (character === '“') closers = '"”';
  }
  return found;
}

export function guessCodePage(bytes: Uint8Array): CodePage {
  const sample = highBytes(bytes);
  const scores = WESTERN_PAGES.map((codePage) => {
    const at = (offset: number): string => characterOf(bytes[offset] ?? 0, codePage);
    let score = 0;
    for (const { offset, inCode } of sample) {
      // Letters have no place between the keywords, but marks pasted from a web page turn up there.
      score += inCode && PASTED_MARK.test(at(offset)) ? CERTAIN : fit(at(offset - 1), at(offset), at(offset + 1));
    }
    return score;
  });
  return WESTERN_PAGES[scores.indexOf(Math.max(...scores))];
}
