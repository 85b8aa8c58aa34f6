import type { Keystroke } from '@mca-kit/adapter-kit/system';
import { type KeyName, keysFor } from '@mca-kit/chips';

/** A key as `readline.emitKeypressEvents` reports it. */
export interface TerminalKey {
  readonly sequence: string;
  readonly name?: string;
  readonly ctrl?: boolean;
  readonly meta?: boolean;
  readonly shift?: boolean;
}

const FUNCTION_KEYS: readonly [string, KeyName][] = Array.from({ length: 12 }, (_, index) => [
  `f${index + 1}`,
  `F${index + 1}` as KeyName,
]);

const NAMED_KEYS: ReadonlyMap<string, KeyName> = new Map([
  ...FUNCTION_KEYS,
  ['up', 'ArrowUp'],
  ['down', 'ArrowDown'],
  ['left', 'ArrowLeft'],
  ['right', 'ArrowRight'],
  ['home', 'Home'],
  ['end', 'End'],
  ['pageup', 'PageUp'],
  ['pagedown', 'PageDown'],
  ['insert', 'Insert'],
  ['delete', 'Delete'],
  ['tab', 'Tab'],
]);

/** The PS/2's keys for a terminal's key, or nothing if it has none. */
export function keystrokeFor({ sequence, name = '', ctrl, meta, shift }: TerminalKey): Keystroke | undefined {
  if (name === 'escape') return ['Escape'];
  const alt: KeyName[] = meta ? ['AltLeft'] : [];
  const named = NAMED_KEYS.get(name);
  if (named)
    return [...alt, ...(ctrl ? ['ControlLeft' as const] : []), ...(shift ? ['ShiftLeft' as const] : []), named];
  const keys = keysFor(meta ? sequence.slice(1) : sequence);
  return keys && [...alt, ...keys];
}
