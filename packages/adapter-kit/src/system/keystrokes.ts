import { isKeyName, type KeyName, keysFor } from '@mca-kit/chips';

/** Keys that are held down together. */
export type Keystroke = readonly KeyName[];

/** The text names something that the keyboard lacks. */
export class KeystrokeError extends RangeError {}

const SHORT_NAMES: Readonly<Record<string, KeyName>> = {
  Ctrl: 'ControlLeft',
  Alt: 'AltLeft',
  Shift: 'ShiftLeft',
  Esc: 'Escape',
  Del: 'Delete',
  Up: 'ArrowUp',
  Down: 'ArrowDown',
  Left: 'ArrowLeft',
  Right: 'ArrowRight',
};

/** `\r`, `\\`, `\{keys}`, a line end, or any one character. */
const TOKEN = /\\r|\\\\|\\\{[^}]*\}|\r\n|./gsu;
const SPELLINGS: Readonly<Record<string, string>> = { '\\r': '\r', '\r\n': '\r', '\\\\': '\\' };

/**
 * Reads text to type on a US keyboard. `\r` is Enter, `\\` a backslash, and `\{F1}` or `\{Ctrl+C}` names keys.
 * Any other backslash stands for itself, as DOS paths need.
 * @throws KeystrokeError
 */
export function parseKeystrokes(text: string): Keystroke[] {
  return (text.match(TOKEN) ?? []).map((token) => {
    if (token.startsWith('\\{')) return token.slice(2, -1).split('+').map(namedKey);
    const keys = keysFor(SPELLINGS[token] ?? token);
    if (!keys) throw new KeystrokeError(`the US keyboard has no key for "${token}"`);
    return keys;
  });
}

function namedKey(name: string): KeyName {
  if (Object.hasOwn(SHORT_NAMES, name)) return SHORT_NAMES[name];
  const key = isKeyName(name) ? name : keysFor(name)?.at(-1);
  if (!key) throw new KeystrokeError(`there is no key "${name}"; try a name such as F1, Esc, Up or Ctrl+C`);
  return key;
}
