// The encodings in which an ADF can be read and written.
import type { CodePage } from './code-pages.ts';
import type { DoubleBytePage } from './double-byte.ts';

export type Encoding = CodePage | DoubleBytePage | 'utf-8' | 'utf-16le' | 'utf-16be';
/** Those that `decode` can find by itself. */
export type GuessedEncoding = 'cp437' | 'cp850' | 'windows-1252' | 'utf-8' | 'utf-16le' | 'utf-16be';
export type DosCodePage = Extract<Encoding, `cp${string}`>;

const SCRIPTS: Readonly<Record<Encoding, string>> = {
  cp437: 'United States',
  cp850: 'Western European',
  'windows-1252': 'Western European, Windows',
  'utf-8': 'Unicode',
  'utf-16le': 'Unicode',
  'utf-16be': 'Unicode',
  cp737: 'Greek',
  cp852: 'Central European',
  cp855: 'Cyrillic',
  cp857: 'Turkish',
  cp860: 'Portuguese',
  cp861: 'Icelandic',
  cp862: 'Hebrew',
  cp863: 'Canadian French',
  cp865: 'Nordic',
  cp866: 'Cyrillic',
  cp869: 'Greek',
  'windows-1251': 'Cyrillic, Windows',
  cp932: 'Japanese',
  cp936: 'Simplified Chinese',
  cp949: 'Korean',
  cp950: 'Traditional Chinese',
};

export const ENCODINGS: readonly Encoding[] = Object.keys(SCRIPTS) as Encoding[];

export function isDosCodePage(encoding: Encoding): encoding is DosCodePage {
  return encoding.startsWith('cp');
}

/** What an encoding is for, in a word or two. */
export function scriptOf(encoding: Encoding): string {
  return SCRIPTS[encoding];
}
