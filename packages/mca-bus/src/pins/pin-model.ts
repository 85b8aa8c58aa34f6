// What a card with real pins, such as a Verilog simulation, offers to the channel: timed changes in, timed changes out.

/**
 * The channel's pins, by the manual's names. No pin is inverted: one with a leading minus is active at 0.
 * One number serves both directions. As an input it is what the rest of the system drives, and as an output what the
 * card itself drives, without the pull-ups.
 */
// biome-ignore format: a row for each group of signals
export const PIN = {
  A: 0, D: 1, 'M/-IO': 2, MADE24: 3, TR32: 4, '-SBHE': 5, '-BE': 6,
  '-S0': 7, '-S1': 8, '-ADL': 9, '-CMD': 10, '-MMC': 11, '-MMC_CMD': 12,
  '-TC': 13, '-REFRESH': 14, '-CD_SETUP': 15, CHRESET: 16,
  'ARB/-GNT': 17, ARB: 18, '-PREEMPT': 19, '-BURST': 20,
  CHRDYRTN: 21, '-DS_16_RTN': 22, '-DS_32_RTN': 23,
  '-CD_SFDBK': 24, '-CD_DS_16': 25, '-CD_DS_32': 26, CD_CHRDY: 27, '-MMCR': 28, '-CHCK': 29,
  '-IRQ3': 30, '-IRQ4': 31, '-IRQ5': 32, '-IRQ6': 33, '-IRQ7': 34, '-IRQ9': 35,
  '-IRQ10': 36, '-IRQ11': 37, '-IRQ12': 38, '-IRQ14': 39, '-IRQ15': 40,
} as const;

export type PinName = keyof typeof PIN;

export const PIN_NAMES = Object.keys(PIN) as readonly PinName[];
/** The number of `PinModel.watched[0]`. */
export const FIRST_WATCHED_PIN: number = PIN_NAMES.length;

const BUS_BITS: Partial<Record<PinName, number>> = { A: 32, D: 32, '-BE': 4, ARB: 4 };
/** Each pin's width, by its number. */
export const PIN_BITS: readonly number[] = PIN_NAMES.map((name) => BUS_BITS[name] ?? 1);

/** What the system drives. On ARB, -PREEMPT and -BURST a 1 is only the pull-up: a card reads the AND with its own. */
export const CARD_INPUTS: readonly PinName[] = PIN_NAMES.slice(0, PIN['-CD_SFDBK']);

/** What a card can drive. From A to -CMD, but for D, only as a bus master. */
export const CARD_OUTPUTS: readonly PinName[] = [
  ...PIN_NAMES.slice(0, PIN['-MMC']),
  ...PIN_NAMES.slice(PIN.ARB, PIN.CHRDYRTN),
  ...PIN_NAMES.slice(PIN['-CD_SFDBK']),
];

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
  /** A place in `PinModel.watched`. */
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
export interface PinModel {
  /** The pins that it reads. It is told of no others. */
  readonly inputs: readonly PinName[];
  /** The pins that it can drive. With -CMD it can be a bus master. */
  readonly outputs: readonly PinName[];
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
