// Numbers that read well to a person, and that the Setup program refuses.

import { quote } from '@mca-kit/sim';
import { MAX_POS_BYTES } from '../architecture.ts';
import { respelling } from '../syntax/faults.ts';
import { isHex, MAX_WORD_CHARACTERS, withLeadingDigit } from '../syntax/literals.ts';
import type { Token } from '../syntax/tree.ts';
import { card } from './examples.ts';
import type { CheckedRule } from './rule.ts';

const LARGEST_NUMBER = 0xffff_ffff;

/** The program takes one more than CMOS has room for. */
const LARGEST_POS_INDEX: number = MAX_POS_BYTES;

const NINE = 0x39;

function startsWithLetter({ kind, text }: Token): boolean {
  return kind === 'number' && text.charCodeAt(0) > NINE;
}

const letterFirstHex: CheckedRule = {
  id: 'letter-first-hex',
  severity: 'error',
  summary: 'A hex number starts with a letter.',
  explanation:
    "IBM's Setup program takes it for a word that it does not know. It refuses the file, and the card stays disabled. Write a 0 before the letter.",
  wrong: card('FixedResources pos[0]=0000000Xb mem C8000h-C9FFFh'),
  right: card('FixedResources pos[0]=0000000Xb mem 0C8000h-0C9FFFh'),
  check({ parsed }, report): void {
    for (const { text, value, source } of parsed.tokens.filter(startsWithLetter)) {
      if (value === undefined || !isHex(text)) continue;
      const mended = withLeadingDigit(text);
      report({
        message: `${quote(text)} starts with a letter, so the Setup program refuses the file; write ${mended}`,
        source,
        fix: respelling(source, mended, 'Write a 0 before the letter'),
        setup: 'refuses',
        habit: true,
      });
    }
  },
};

const numberTooLarge: CheckedRule = {
  id: 'number-too-large',
  severity: 'error',
  summary: `A number has more than 32 bits or ${MAX_WORD_CHARACTERS} digits, or a pos is beyond pos[${LARGEST_POS_INDEX}].`,
  explanation: "IBM's Setup program refuses the file, and the card stays disabled.",
  wrong: card('FixedResources pos[33]=XXXXXXXXb'),
  right: card('FixedResources pos[3]=XXXXXXXXb'),
  check({ parsed }, report): void {
    const { tokens } = parsed;
    let isIndex = false;
    for (let index = 0; index < tokens.length; index++) {
      const { kind, text, value, source } = tokens[index];
      if (kind === '[' || kind === ']') isIndex = kind === '[';
      if (kind !== 'number' || typeof value !== 'number') continue;
      const refuses = 'the Setup program refuses';
      if (isIndex && value > LARGEST_POS_INDEX) {
        const message = `there is no pos[${value}]; ${refuses} any beyond pos[${LARGEST_POS_INDEX}]`;
        report({ message, source, setup: 'refuses' });
      } else if (value > LARGEST_NUMBER) {
        const message = `${quote(text)} has more than 32 bits, which ${refuses}`;
        report({ message, source, setup: 'refuses', habit: source.line });
      } else if (text.length > MAX_WORD_CHARACTERS && text.length - Number(isHex(text)) > MAX_WORD_CHARACTERS) {
        const message = `this number has more than ${MAX_WORD_CHARACTERS} digits, which ${refuses}`;
        const fix = respelling(source, text.replace(/^0+/, '0'), 'Remove the leading zeros');
        report({ message, source, fix, setup: 'refuses' });
      }
      isIndex = false;
    }
  },
};

export const SETUP_NUMBER_RULES: readonly CheckedRule[] = [letterFirstHex, numberTooLarge];
