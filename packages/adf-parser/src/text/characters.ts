// Characters that word processors and web pages put in place of plain ones.
import { hexDigits } from '@mca-kit/sim';

interface LookAlike {
  readonly name: string;
  readonly plain: string;
}

function family(characters: string, name: string, plain: string): [string, LookAlike][] {
  return [...characters].map((character) => [character, { name, plain }]);
}

export const LOOK_ALIKES: ReadonlyMap<string, LookAlike> = new Map([
  ...family('“”„‟″', 'curly quote', '"'),
  ...family('‘’‚', 'curly single quote', "'"),
  ...family('\u00a0\u202f\u2007', 'non-breaking space', ' '),
  ...family('\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u3000', 'typographic space', ' '),
  ...family('\u200b\u200c\u200d\u200e\u200f\u2060\ufeff', 'zero-width character', ''),
  ...family('–', 'en dash', '-'),
  ...family('—', 'em dash', '-'),
  ...family('\u2010\u2011\u2012', 'typographic hyphen', '-'),
  ...family('\u2212', 'minus sign', '-'),
  ...family('…', 'ellipsis', '...'),
  ...family('™', 'trade mark sign', '(TM)'),
]);

/** `U+2013` */
function codePointOf(character: string): string {
  return `U+${hexDigits(character.codePointAt(0) ?? 0, 4)}`;
}

/** `en dash (U+2013)`, `character "€" (U+20AC)` or `control character U+001B` */
export function nameCharacter(character: string): string {
  const known = LOOK_ALIKES.get(character);
  if (known) return `${known.name} (${codePointOf(character)})`;
  if (/\p{C}/u.test(character)) return `control character ${codePointOf(character)}`;
  return `character "${character}" (${codePointOf(character)})`;
}
