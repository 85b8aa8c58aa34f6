/** A person at the keyboard: turns text and key combinations into key movements, paced in simulated time. */
import type { Alarm, Clock } from '@mca-kit/sim';
import type { Keyboard } from './keyboard.ts';
import type { KeyName } from './scan-codes.ts';

const MOVEMENT_NS = 8e6;

/** The US layout: a key, its character, and its character with Shift. */
const LAYOUT: readonly (readonly [KeyName, string, string?])[] = [
  ...[...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map(
    (letter) => [`Key${letter}` as KeyName, letter.toLowerCase(), letter] as const,
  ),
  ...[...')!@#$%^&*('].map((symbol, digit) => [`Digit${digit}` as KeyName, String(digit), symbol] as const),
  ['Backquote', '`', '~'],
  ['Minus', '-', '_'],
  ['Equal', '=', '+'],
  ['BracketLeft', '[', '{'],
  ['BracketRight', ']', '}'],
  ['Backslash', '\\', '|'],
  ['Semicolon', ';', ':'],
  ['Quote', "'", '"'],
  ['Comma', ',', '<'],
  ['Period', '.', '>'],
  ['Slash', '/', '?'],
  ['Space', ' '],
  ['Enter', '\r'],
  ['Enter', '\n'],
  ['Tab', '\t'],
  ['Backspace', '\b'],
  ['Backspace', '\x7f'],
  ['Escape', '\x1b'],
];

const CONTROL_OFFSET = 0x40;

/** The keys to hold together for a character, or undefined if the US layout has none. */
export function keysFor(character: string): KeyName[] | undefined {
  for (const [key, plain, shifted] of LAYOUT) {
    if (character === plain) return [key];
    if (character === shifted) return ['ShiftLeft', key];
  }
  if (character.length !== 1 || character >= ' ') return undefined;
  const key = keysFor(String.fromCharCode(character.charCodeAt(0) + CONTROL_OFFSET))?.at(-1);
  return key && ['ControlLeft', key];
}

export interface TypistOptions {
  readonly clock: Clock;
  readonly keyboard: Keyboard;
  /** Asked before each key stroke. Say no to hold the typist back, for example while the guest's buffer is full. */
  readonly ready?: () => boolean;
}

export class Typist {
  private readonly strokes: (readonly KeyName[])[] = [];
  private held: readonly KeyName[] = [];
  private readonly next: Alarm;

  constructor(private readonly options: TypistOptions) {
    this.next = options.clock.alarm(() => this.move());
  }

  /** Whether anything is still on its way to the keyboard controller. */
  get pending(): boolean {
    return this.next.pending;
  }

  /** @throws RangeError, before anything is typed, if the US layout lacks a character. */
  type(text: string): void {
    const strokes = [...text.replaceAll('\r\n', '\r')].map((character) => {
      const keys = keysFor(character);
      if (!keys) throw new RangeError(`the US keyboard has no key for "${character}"`);
      return keys;
    });
    for (const keys of strokes) this.press(...keys);
  }

  /** Presses the keys in order, then lets them go in reverse. */
  press(...keys: KeyName[]): void {
    this.strokes.push(keys);
    if (!this.pending) this.next.fireInNs(MOVEMENT_NS);
  }

  private move(): void {
    const { keyboard, ready } = this.options;
    if (this.held.length > 0) {
      // Never wait with a key down: it would repeat.
      for (const key of this.held.toReversed()) keyboard.keyUp(key);
      this.held = [];
    } else if (keyboard.idle) {
      if (this.strokes.length === 0) return;
      if (ready?.() ?? true) this.held = this.strokes.shift() ?? [];
      for (const key of this.held) keyboard.keyDown(key);
    }
    this.next.fireInNs(MOVEMENT_NS);
  }
}
