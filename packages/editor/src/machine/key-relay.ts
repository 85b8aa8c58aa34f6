import { isKeyName, type KeyName, keysFor } from '@mca-kit/chips';
import type { Keys } from '@mca-kit/pc';

/** What a KeyboardEvent says. */
export interface KeyPress {
  readonly code: string;
  readonly key: string;
  readonly capsLock?: boolean;
  readonly altGraph?: boolean;
}

/**
 * From the user's keyboard, of any layout, to the machine's, which is a US one. A key that types a character presses
 * whatever types that character there; any other presses the key in the same place.
 */
export class KeyRelay {
  /** By the code of the user's key. */
  private readonly held: Map<string, KeyName> = new Map();

  constructor(private readonly keyboard: Keys) {}

  press({ code, key, capsLock, altGraph }: KeyPress): void {
    const typed = key.length === 1 && !code.startsWith('Numpad') ? keysFor(key) : undefined;
    const target = typed?.at(-1) ?? code;
    if (!isKeyName(target) || key === 'AltGraph' || this.held.has(code)) return;

    const isInverted = capsLock === true && target.startsWith('Key');
    const wantsShift = typed && target !== 'Space' ? typed.length > 1 !== isInverted : undefined;
    const shifts = this.heldOf('Shift');
    // Windows reports AltGr as Ctrl and Alt.
    const lifted = [...(wantsShift === false ? shifts : []), ...(typed && altGraph ? this.heldOf('Control') : [])];
    const added: KeyName[] = wantsShift && shifts.length === 0 ? ['ShiftLeft'] : [];
    if (lifted.length + added.length > 0) {
      this.tap([...added, target], lifted);
    } else {
      this.held.set(code, target);
      this.keyboard.keyDown(target);
    }
  }

  release(code: string): void {
    const key = this.held.get(code);
    if (key) this.keyboard.keyUp(key);
    this.held.delete(code);
  }

  releaseAll(): void {
    for (const code of this.held.keys()) this.release(code);
  }

  private heldOf(modifier: string): KeyName[] {
    return [...this.held.values()].filter((key) => key.startsWith(modifier));
  }

  /** It is let go at once, or it would repeat as another character when the modifiers are put back. */
  private tap(keys: readonly KeyName[], lifted: readonly KeyName[]): void {
    for (const key of lifted) this.keyboard.keyUp(key);
    for (const key of keys) this.keyboard.keyDown(key);
    for (const key of keys.toReversed()) this.keyboard.keyUp(key);
    for (const key of lifted) this.keyboard.keyDown(key);
  }
}
