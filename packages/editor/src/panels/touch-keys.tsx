import { sequence } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { runner } from '../machine/client.ts';
import { Button } from '../ui/controls.tsx';

/** Each label, and the browser's name for its key. */
const KEYS: readonly (readonly [label: string, code: string])[] = [
  ['F1', 'F1'],
  ['Esc', 'Escape'],
  ['Enter', 'Enter'],
  ['↑', 'ArrowUp'],
  ['↓', 'ArrowDown'],
  ['←', 'ArrowLeft'],
  ['→', 'ArrowRight'],
  ['Tab', 'Tab'],
  ['Backspace', 'Backspace'],
  ['Del', 'Delete'],
  ['PgUp', 'PageUp'],
  ['PgDn', 'PageDown'],
  ...sequence(2, 12).map((number) => [`F${number}`, `F${number}`] as const),
];

function strike(code: string): void {
  runner.peek()?.pressKey({ code, key: code, capsLock: false, altGraph: false });
  runner.peek()?.releaseKey(code);
}

/** The keys that no text can stand for. Only a touch screen shows them. */
export function TouchKeys(): JSX.Element | null {
  if (!runner.value) return null;
  return (
    <div class="touch-keys" role="toolbar" aria-label="Keys of the machine">
      {KEYS.map(([label, code]) => (
        <Button label={label} look="outlined" onClick={() => strike(code)} />
      ))}
    </div>
  );
}
