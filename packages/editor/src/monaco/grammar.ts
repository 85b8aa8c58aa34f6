import { KEYWORDS } from '@mca-kit/adf-parser';
import { monaco } from './api.ts';

export const LANGUAGE = 'adf';

/** What follows is indented, up to the next of them. */
const SECTION_START = /^\s*(NamedItem|FixedResources)\b/i;

const SETTINGS: readonly string[] = ['pos', 'io', 'mem', 'int', 'arb', 'vpd'];

/** Colours only. Everything that needs to understand the text asks the language service. */
export function registerGrammar(): void {
  monaco.languages.register({ id: LANGUAGE });
  monaco.languages.setLanguageConfiguration(LANGUAGE, {
    comments: { lineComment: ';' },
    brackets: [
      ['{', '}'],
      ['(', ')'],
      ['[', ']'],
    ],
    colorizedBracketPairs: [],
    autoClosingPairs: ['{}', '()', '[]', '""'].map(([open, close]) => ({ open, close, notIn: ['string', 'comment'] })),
    indentationRules: { increaseIndentPattern: SECTION_START, decreaseIndentPattern: SECTION_START },
    wordPattern: /\w+/,
  });
  monaco.languages.setMonarchTokensProvider(LANGUAGE, {
    ignoreCase: true,
    settings: SETTINGS,
    keywords: KEYWORDS,
    tokenizer: {
      root: [
        [/;.*/, 'comment'],
        [/"/, 'string', '@string'],
        [/[01x]{8}b\b/, { token: '@rematch', next: '@pattern' }],
        [/(?:[\da-f]+h|\d+d?)\b/, 'number'],
        [/\w+/, { cases: { '@settings': 'type', '@keywords': 'keyword', '@default': 'identifier' } }],
      ],
      string: [
        [/[^"]+/, 'string'],
        [/"/, 'string', '@pop'],
      ],
      pattern: [
        [/[01]+/, 'bit.set'],
        [/x+/, 'bit.free'],
        [/b/, 'bit.free', '@pop'],
      ],
    },
  });
}
