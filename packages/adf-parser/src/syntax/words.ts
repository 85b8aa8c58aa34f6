// Decides, from its neighbours, what each word that is not a keyword stands for.

import { nearestWord } from '@mca-kit/sim';
import { CONDITION_OPERATORS } from '../model/conditions.ts';
import type { DraftToken } from './faults.ts';
import { keywordFacts } from './keywords.ts';
import { isBitPattern, numberValue, readBitPattern, readNumber } from './literals.ts';
import type { Token } from './tree.ts';

const WORD_PARTS: Uint8Array = Uint8Array.from({ length: 0x80 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

export function isWordPart(code: number): boolean {
  return code < WORD_PARTS.length && WORD_PARTS[code] === 1;
}

export function isWord({ text }: Token): boolean {
  return isWordPart(text.charCodeAt(0));
}

/** `tokens` holds no comments. */
export function classifyWords(tokens: readonly DraftToken[]): void {
  let openParentheses = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const previous = index > 0 ? tokens[index - 1] : undefined;
    if (token.kind === 'unknown') {
      if (!isWord(token)) continue;
      if (openParentheses > 0 || previous?.kind === 'If') classifyInCondition(token);
      else if (previous?.kind === ']' || (previous?.kind === '=' && tokens[index - 2]?.kind !== 'string')) {
        readBitPattern(token);
      } else classifyOperand(token, previous, tokens[index + 1]);
      // A condition that lacks its opening parenthesis still holds symbols.
      if (previous?.kind === 'If') openParentheses = 1;
    } else if (token.kind === '(') {
      openParentheses++;
    } else if (token.kind === ')') {
      openParentheses = Math.max(0, openParentheses - 1);
    } else if (openParentheses > 0 && (token.kind === '{' || keywordFacts(token.kind))) {
      openParentheses = 0;
    }
  }
}

function classifyInCondition(token: DraftToken): void {
  const value = numberValue(token.text);
  if (value !== undefined || /^\d/.test(token.text)) readNumber(token, value);
  else token.kind = CONDITION_OPERATORS.includes(token.text.toLowerCase()) ? 'operator' : 'symbol';
}

function classifyOperand(token: DraftToken, previous: Token | undefined, next: Token | undefined): void {
  const value = numberValue(token.text);
  if (value !== undefined) readNumber(token, value);
  else if (isBitPattern(token.text)) readBitPattern(token);
  else if (previous && standsForNumber(token, previous, next)) readNumber(token, undefined);
}

function standsForNumber(token: Token, previous: Token, next: Token | undefined): boolean {
  if (previous.kind === 'number') return next?.kind === '-' && /^(0x)?[0-9a-fo]+h?$/i.test(token.text);
  const needsNumber = previous.kind === '-' || previous.kind === '[' || keywordFacts(previous.kind)?.takes === 'number';
  if (previous.kind === 'arb' && nearestWord(token.text, ['SharedArb'])) return false;
  return needsNumber && (previous.source.endLine === token.source.line || /^\d/.test(token.text));
}
