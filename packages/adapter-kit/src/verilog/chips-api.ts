// What the author of a card's other chips sees. Everything here is published, and must keep working for ever.
import type { CardOptions, Timer } from '../adapter/api.ts';

/** The chips behind a Verilog design. Each slot that holds the card gets a set of its own. */
export interface Chips {
  build(board: ChipBoard): void;
}

export interface ChipPinOptions {
  /** How long after `drive` or `release` the level changes, such as the chip's access time. 0 unless given. */
  readonly delayNs?: number;
}

/** A chip's connection to a port of the design, or to a net of the pin map. */
export interface ChipPin {
  /** The level on the wires, whoever drives them. Undefined while any bit floats or is unknown. */
  readonly value: number | undefined;
  /** The level just before this moment, as a flip-flop takes it on an edge. */
  readonly valueBefore: number | undefined;
  /** Undefined drives an unknown level. */
  drive(value: number | undefined): void;
  /** Stops driving. */
  release(): void;
}

/** The board round a Verilog design. Declare pins, callbacks and timers in the function given to `defineChips`. */
export interface ChipBoard {
  /** Simulated time. */
  readonly nowNs: number;
  /** The slot's `options` in system.json. */
  readonly options: CardOptions;
  /** A port or a net, or a slice of one such as `d[7:0]`, of up to 32 bits. Each call gives a driver of its own. */
  pin(name: string, options?: ChipPinOptions): ChipPin;
  /** Called when the level of any of the pins has changed. */
  onChange(pins: readonly ChipPin[], callback: () => void): void;
  timer(callback: () => void): Timer;
  /** Called at power-on and at each channel reset, once the timers are stopped and the pins released. */
  onReset(callback: () => void): void;
}

/** Defines the chips behind a Verilog design. `build` runs once for each card, and keeps their state in its variables. */
export function defineChips(build: (board: ChipBoard) => void): Chips {
  if (typeof build !== 'function') throw new TypeError('defineChips takes a function: defineChips((board) => {...})');
  return { build };
}
