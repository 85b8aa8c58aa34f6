// What a file holds besides its tokens: the characters between them, and the bytes after its text.
import type { FileForm } from '../text/decode.ts';
import { endOfText } from './scanner.ts';
import type { Token } from './tree.ts';

interface ScannedText {
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly form?: FileForm;
}

/** The offsets at which a global pattern matches outside strings and comments. */
export function matchesInCode({ text, tokens }: ScannedText, pattern: RegExp): number[] {
  const offsets: number[] = [];
  let next = 0;
  for (const { index } of text.slice(0, endOfText(text)).matchAll(pattern)) {
    while (tokens[next]?.source.end <= index) next++;
    const token: Token | undefined = tokens[next];
    const isInside = token !== undefined && token.source.start <= index;
    if (!isInside || (token.kind === 'unknown' && token.source.start === index)) offsets.push(index);
  }
  return offsets;
}

/** All of the file from an offset on, its padding, its Ctrl-Z and what follows included. */
export function afterText({ text, form }: ScannedText, offset: number): string {
  return text.slice(offset) + Array.from(form?.tail ?? [], (byte) => String.fromCharCode(byte)).join('');
}
