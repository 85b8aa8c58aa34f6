import { ticksToNs } from '../clock.ts';
import type { PinHistory } from './pin-history.ts';

/** A short stretch of a card's pins. Times count from the start of the stretch. */
export interface Plot {
  readonly fromNs: number;
  readonly toNs: number;
  /** The first change of each is its level at `fromNs`. A level has a `0`, `1`, `x` or `z` for each bit, highest first. */
  readonly signals: readonly {
    readonly name: string;
    readonly bits: number;
    readonly changes: readonly { readonly ns: number; readonly level: string }[];
  }[];
  readonly marks: readonly { readonly ns: number; readonly label: string }[];
}

export interface PlottedPin {
  readonly name: string;
  readonly history: PinHistory;
  readonly pin: number;
}

export function plotPins(
  pins: readonly PlottedPin[],
  fromTicks: number,
  toTicks: number,
  marks: readonly (readonly [ticks: number, label: string])[],
): Plot {
  const nsOf = (ticks: number): number => roundedNs(ticks - fromTicks);
  const signals = pins.map(({ name, history, pin }) => {
    const times = new Set([fromTicks]);
    for (let change = history.oldest; change < history.count; change++) {
      const place = history.placeOf(change);
      const ticks = history.ticks[place];
      if (history.pin[place] === pin && ticks > fromTicks && ticks <= toTicks) times.add(ticks);
    }
    // Of the data bus, only the lanes in use.
    const driven = [...times].reduce((bits, ticks) => bits | history.driven(pin, ticks), 0xff) & history.masks[pin];
    const bits = 32 - Math.clz32(driven);
    return {
      name,
      bits,
      changes: [...times].map((ticks) => ({ ns: nsOf(ticks), level: history.levels(pin, ticks, bits) })),
    };
  });
  return {
    fromNs: 0,
    toNs: nsOf(toTicks),
    signals,
    marks: marks.map(([ticks, label]) => ({ ns: nsOf(ticks), label })),
  };
}

/** To 10 ps, which hides the rounding of a simulator's clock. */
export function roundedNs(ticks: number): number {
  return Math.round(100 * ticksToNs(ticks)) / 100 + 0;
}
