export const NEVER: number = Number.NEGATIVE_INFINITY;
/** Less than any delay: `ticks - JUST` is the moment before the changes at `ticks`. */
export const JUST = 1e-4;

/** A power of two, and far more than one cycle has. */
const KEPT = 2048;

/** The levels of a set of pins, and their latest changes. The levels are encoded as in `PinChanges`. */
export class PinHistory {
  /** How many changes there have ever been. */
  count: number = 0;
  /** What `seek` found. */
  value: number = 0;
  unknown: number = 0;
  readonly ticks: Float64Array = new Float64Array(KEPT);
  readonly pin: Int32Array = new Int32Array(KEPT);
  /** The bits of each change that went to or from 0 or X. With a pull-up, a bit that floats is as good as a 1. */
  readonly levelChanged: Int32Array = new Int32Array(KEPT);
  /** The bits of each change that began or ceased to float. */
  readonly driveChanged: Int32Array = new Int32Array(KEPT);
  private readonly oldValue: Int32Array = new Int32Array(KEPT);
  private readonly oldUnknown: Int32Array = new Int32Array(KEPT);
  private readonly values: Int32Array;
  private readonly unknowns: Int32Array;

  /** `masks` has all the bits of each pin. Every pin floats at first. */
  constructor(readonly masks: Int32Array) {
    this.values = new Int32Array(masks.length);
    this.unknowns = masks.slice();
  }

  /** Where the arrays hold the change of this number. */
  placeOf(change: number): number {
    return change % KEPT;
  }

  /** The number of the oldest change that is still kept. */
  get oldest(): number {
    return Math.max(0, this.count - KEPT);
  }

  /** Returns false if the pin is at these levels already. */
  record(ticks: number, pin: number, value: number, unknown: number): boolean {
    const oldValue = this.values[pin];
    const oldUnknown = this.unknowns[pin];
    if (value === oldValue && unknown === oldUnknown) return false;
    const place = this.count++ % KEPT;
    this.ticks[place] = ticks;
    this.pin[place] = pin;
    this.oldValue[place] = oldValue;
    this.oldUnknown[place] = oldUnknown;
    this.levelChanged[place] =
      ((value | unknown) ^ (oldValue | oldUnknown)) | ((value & unknown) ^ (oldValue & oldUnknown));
    this.driveChanged[place] = (~value & unknown) ^ (~oldValue & oldUnknown);
    this.values[pin] = value;
    this.unknowns[pin] = unknown;
    return true;
  }

  /** Finds a pin's levels after all changes up to this time. */
  seek(pin: number, ticks: number): void {
    this.value = this.values[pin];
    this.unknown = this.unknowns[pin];
    for (let change = this.count - 1, oldest = this.oldest; change >= oldest; change--) {
      const place = change % KEPT;
      if (this.ticks[place] <= ticks) return;
      if (this.pin[place] !== pin) continue;
      this.value = this.oldValue[place];
      this.unknown = this.oldUnknown[place];
    }
  }

  /** The bits that are at 0. */
  low(pin: number, ticks: number = Number.POSITIVE_INFINITY): number {
    this.seek(pin, ticks);
    return ~(this.value | this.unknown) & this.masks[pin];
  }

  /** The bits that do not float. */
  driven(pin: number, ticks: number = Number.POSITIVE_INFINITY): number {
    this.seek(pin, ticks);
    return (this.value | ~this.unknown) & this.masks[pin];
  }

  /** The last time in `from` to `to` at which one of `levelBits` changed its level, or one of `driveBits` its drive. */
  lastChange(pin: number, from: number, to: number, levelBits: number = -1, driveBits: number = 0): number {
    return this.find(pin, from, to, levelBits, driveBits, false);
  }

  firstChange(pin: number, from: number, to: number, levelBits: number = -1, driveBits: number = 0): number {
    return this.find(pin, from, to, levelBits, driveBits, true);
  }

  /** A `0`, `1`, `z` or `x` for each bit, highest first. */
  levels(pin: number, ticks: number, bits: number = 32 - Math.clz32(this.masks[pin])): string {
    this.seek(pin, ticks);
    let levels = '';
    for (let bit = bits - 1; bit >= 0; bit--)
      levels += '01zx'[((this.value >> bit) & 1) + 2 * ((this.unknown >> bit) & 1)];
    return levels;
  }

  private find(pin: number, from: number, to: number, levelBits: number, driveBits: number, first: boolean): number {
    let found = NEVER;
    for (let change = this.count - 1, oldest = this.oldest; change >= oldest; change--) {
      const place = change % KEPT;
      const ticks = this.ticks[place];
      if (ticks < from) break;
      if (ticks > to || this.pin[place] !== pin) continue;
      if (!((this.levelChanged[place] & levelBits) | (this.driveChanged[place] & driveBits))) continue;
      found = ticks;
      if (!first) break;
    }
    return found;
  }
}
