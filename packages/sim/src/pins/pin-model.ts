// What a card with real pins, such as a Verilog simulation, offers to any bus: timed changes in, timed changes out.

const FIRST_CAPACITY = 64;

/**
 * Changes of level, in order of time. Each gives all bits of a pin, in four states, as Verilog's VPI does:
 * a bit of `value` and `unknown` is 0 and 0 for low, 1 and 0 for high, 0 and 1 for floating, and 1 and 1 for X.
 * Bits above the pin's width are 0 in both. `add` may replace the arrays.
 */
export class PinChanges {
  length: number = 0;
  /** The model's own time, in half nanoseconds from its start. An output may come between two ticks. */
  ticks: Float64Array = new Float64Array(FIRST_CAPACITY);
  pin: Int32Array = new Int32Array(FIRST_CAPACITY);
  value: Int32Array = new Int32Array(FIRST_CAPACITY);
  unknown: Int32Array = new Int32Array(FIRST_CAPACITY);

  add(ticks: number, pin: number, value: number, unknown: number): void {
    if (this.length === this.ticks.length) this.grow();
    const index = this.length++;
    this.ticks[index] = ticks;
    this.pin[index] = pin;
    this.value[index] = value;
    this.unknown[index] = unknown;
  }

  private grow(): void {
    const ticks = new Float64Array(2 * this.length);
    ticks.set(this.ticks);
    this.ticks = ticks;
    [this.pin, this.value, this.unknown] = [this.pin, this.value, this.unknown].map((old) => {
      const wider = new Int32Array(ticks.length);
      wider.set(old);
      return wider;
    });
  }
}

/** A card-side pin, or up to 32 of them, whose changes the model reports too. */
export interface WatchedPin {
  readonly name: string;
  readonly bits: number;
}

/** How long watched pins must be steady round a strobe. */
export interface SteadyNeed {
  /** A place in `watched`. */
  readonly watched: number;
  readonly setupNs?: number;
  /** After the strobe's end. */
  readonly holdNs?: number;
}

/** What a chip behind the model's pins needs of one strobe, from its data sheet. */
export interface ChipNeed {
  /** Such as "YM3812 write". */
  readonly name: string;
  /** The strobe is active while each of these watched pins, of one bit, is at its level. */
  readonly when: readonly { readonly watched: number; readonly level: 0 | 1 }[];
  readonly pulseNs?: number;
  /** From the end of one strobe to the start of the next. */
  readonly recoveryNs?: number;
  /** Its setup counts to the strobe's start. */
  readonly address?: SteadyNeed;
  /** Its setup counts to the strobe's end. */
  readonly data?: SteadyNeed;
}

/** A card with real pins. It keeps its own time, and runs its own OSC. */
export interface PinModelOf<Name extends string> {
  /** The pins that it reads. It is told of no others. */
  readonly inputs: readonly Name[];
  /** The pins that it can drive. */
  readonly outputs: readonly Name[];
  readonly watched?: readonly WatchedPin[];
  readonly needs?: readonly ChipNeed[];
  /**
   * Runs to `untilTicks`, that moment included, and adds every change of an output or a watched pin to `outputs`.
   *
   * `inputs` lie between the last call's `untilTicks` and this one's, both included, and the first call has every
   * input at time 0. Inputs of one moment change together. Of the outputs of one moment only the settled levels
   * count. Every output floats until its first change. A call can span a long time in which nothing reached the card.
   */
  run(inputs: PinChanges, untilTicks: number, outputs: PinChanges): void;
}
