// The machine's devices as a program outside it uses them. The chips behind these have much more, which is not promised.
import type { DisketteMedium, Frame, KeyName, TextScreen } from '@mca-kit/chips';

export interface Display {
  /** Grows with every write, so that a viewer can tell cheaply that nothing but blinking has changed. */
  readonly revision: number;
  /** The characters on display, or nothing in a graphics mode. */
  textScreen(): TextScreen | undefined;
  frame(): Frame;
}

export interface Keys {
  /** The key repeats until it goes up, or another goes down. */
  keyDown(key: KeyName): void;
  keyUp(key: KeyName): void;
}

/** Types as the machine runs, at a pace that the guest can follow. */
export interface Typing {
  /** Whether anything is still on its way. */
  readonly pending: boolean;
  /** @throws RangeError, before anything is typed, if the US layout lacks a character. */
  type(text: string): void;
  /** Presses the keys in order, then lets them go in reverse. */
  press(...keys: KeyName[]): void;
}

export interface Pointer {
  /** Moves by whole counts: right and away from the user are positive. */
  move(countsX: number, countsY: number): void;
  setButtons(left: boolean, right: boolean): void;
}

export interface Drive {
  readonly medium?: DisketteMedium;
  /** @internal */
  readonly cylinder: number;
  insert(medium: DisketteMedium): void;
  eject(): void;
}

/** The far end of the board's serial port. */
export interface SerialLine {
  /** Is given each character when its last bit has left. */
  onTransmit: (byte: number) => void;
  /** Sends these to the guest, one after another at the line's speed. */
  receive(bytes: Iterable<number>): void;
}

export interface Printer {
  /** Is given each character that the printer takes. */
  onPrint: (byte: number) => void;
}
