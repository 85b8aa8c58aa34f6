// The board's wires and simple parts, in four states and with transport delays. Levels are as `Design` has them.
import { widthMask } from '@mca-kit/netlist';

/** Up to 32 wires. */
export class Net {
  readonly drivers: Path[] = [];
  readonly readers: Path[] = [];
  /** A low level prevails over a high one, which is only a pull-up. */
  isWiredAnd: boolean = false;
  /** Called in the midst of settling, so it should only take note. */
  onChange: (() => void) | undefined = undefined;

  constructor(
    /** Where its value is in `Circuit.levels`. Its unknown bits follow. */
    readonly at: number,
    readonly mask: number,
  ) {}
}

export interface NetBit {
  readonly net: Net;
  readonly bit: number;
}

export interface Gate extends NetBit {
  /** The level at which it is active. */
  readonly level: number;
}

export interface PathOptions {
  readonly invert?: boolean;
  readonly openCollector?: boolean;
  /** Gives way to any other driver, as a pull-up does. */
  readonly isWeak?: boolean;
  /** A floating input counts as high, as in TTL. */
  readonly floatsHigh?: boolean;
  readonly enables?: readonly Gate[];
  /** Makes it a latch. */
  readonly transparent?: Gate;
  readonly delayPs?: number;
}

/** Adjacent bits of one net that drive adjacent bits of another. */
interface Path extends Required<Omit<PathOptions, 'transparent'>> {
  readonly index: number;
  readonly at: number;
  readonly from: Net;
  readonly fromShift: number;
  readonly to: Net;
  readonly toShift: number;
  readonly mask: number;
  readonly transparent: Gate | undefined;
  isStale: boolean;
}

// A path's three pairs in `levels`: what it drives now, what it will drive after its delay, and what it has latched.
const DRIVEN = 0;
const SENT = 2;
const LATCHED = 4;

const OFF = 0;
const ON = 1;
const UNKNOWN = 2;

/** An entry of `delayed` is a time, a path, a value and its unknown bits. */
const ENTRY = 4;

export class Circuit {
  readonly levels: number[] = [];
  /** Changes that are on their way, the earliest last. */
  private readonly delayed: number[] = [];
  private delayedLength: number = 0;
  private readonly paths: Path[] = [];
  private readonly stale: Path[] = [];
  private staleLength: number = 0;

  get nextChangePs(): number {
    return this.delayedLength > 0 ? this.delayed[this.delayedLength - ENTRY] : Infinity;
  }

  /** It floats until it is set or driven. */
  addNet(bits: number): Net {
    const net = new Net(this.levels.length, widthMask(bits));
    this.levels.push(0, net.mask);
    return net;
  }

  /** Drives each bit of `to` from the same place in `from`. */
  join(from: readonly NetBit[], to: readonly NetBit[], options: PathOptions = {}): void {
    const follows = (bits: readonly NetBit[], index: number): boolean =>
      bits[index].net === bits[index - 1].net && bits[index].bit === bits[index - 1].bit + 1;
    for (let start = 0, end = 1; start < from.length; end++) {
      if (end < from.length && follows(from, end) && follows(to, end)) continue;
      this.addPath(from[start], to[start], end - start, options);
      start = end;
    }
  }

  /** Whether a change of `from` can reach `to`. */
  reaches(from: readonly Net[], to: readonly Net[]): boolean {
    const reached = new Set(from);
    for (const net of reached) for (const path of net.readers) reached.add(path.to);
    return to.some((net) => reached.has(net));
  }

  /** The bits that are driven surely high and surely low, by the drivers of `net` and by the level of `rival`. */
  foughtBits(net: Net, rival: Net): number {
    const { levels } = this;
    let high = levels[rival.at] & ~levels[rival.at + 1];
    let low = ~(levels[rival.at] | levels[rival.at + 1]);
    for (let index = 0; index < net.drivers.length; index++) {
      const { at, isWeak } = net.drivers[index];
      if (isWeak) continue;
      high |= levels[at + DRIVEN] & ~levels[at + DRIVEN + 1];
      low |= ~(levels[at + DRIVEN] | levels[at + DRIVEN + 1]);
    }
    return high & low;
  }

  /** For a net that no path drives. Nothing follows until `settle`, so that several nets can change together. */
  set(net: Net, value: number, unknown: number): void {
    const { levels } = this;
    if (levels[net.at] === value && levels[net.at + 1] === unknown) return;
    levels[net.at] = value;
    levels[net.at + 1] = unknown;
    const { readers } = net;
    for (let index = 0; index < readers.length; index++) this.touch(readers[index]);
    net.onChange?.();
  }

  /** Makes the changes that are due, and all that follow from them at once. False if that never ends. */
  settle(nowPs: number): boolean {
    const { delayed, stale } = this;
    while (this.nextChangePs <= nowPs) {
      this.delayedLength -= ENTRY;
      const at = this.delayedLength;
      this.drive(this.paths[delayed[at + 1]], delayed[at + 2] | 0, delayed[at + 3] | 0);
    }
    for (let index = 0; index < this.staleLength; index++) {
      if (index > this.paths.length * 64) return false;
      stale[index].isStale = false;
      this.evaluate(stale[index], nowPs);
    }
    this.staleLength = 0;
    return true;
  }

  private addPath(from: NetBit, to: NetBit, bits: number, options: PathOptions): void {
    const path: Path = {
      index: this.paths.length,
      at: this.levels.length,
      from: from.net,
      fromShift: from.bit,
      to: to.net,
      toShift: to.bit,
      mask: widthMask(bits),
      invert: options.invert ?? false,
      openCollector: options.openCollector ?? false,
      isWeak: options.isWeak ?? false,
      floatsHigh: options.floatsHigh ?? false,
      enables: options.enables ?? [],
      transparent: options.transparent,
      delayPs: options.delayPs ?? 0,
      isStale: false,
    };
    this.paths.push(path);
    this.levels.push(0, to.net.mask, 0, to.net.mask, path.mask, path.mask);
    to.net.drivers.push(path);
    for (const input of [from, ...path.enables, path.transparent]) input?.net.readers.push(path);
    this.touch(path);
  }

  private touch(path: Path): void {
    if (path.isStale) return;
    path.isStale = true;
    this.stale[this.staleLength++] = path;
  }

  private stateOf({ net, bit, level }: Gate, floatsHigh: boolean): number {
    const value = (this.levels[net.at] >>> bit) & 1;
    if (((this.levels[net.at + 1] >>> bit) & 1) === 0) return value === level ? ON : OFF;
    if (value === 1) return UNKNOWN;
    return floatsHigh && level === 1 ? ON : OFF;
  }

  private evaluate(path: Path, nowPs: number): void {
    const { levels } = this;
    const { at, mask, floatsHigh, enables, transparent } = path;
    let value = (levels[path.from.at] >>> path.fromShift) & mask;
    let unknown = (levels[path.from.at + 1] >>> path.fromShift) & mask;
    if (floatsHigh) {
      const floating = unknown & ~value;
      value |= floating;
      unknown &= ~floating;
    }
    if (transparent !== undefined) {
      const state = this.stateOf(transparent, floatsHigh);
      if (state !== ON) {
        const inDoubt = state === OFF ? 0 : (value ^ levels[at + LATCHED]) | unknown;
        value = levels[at + LATCHED] | inDoubt;
        unknown = levels[at + LATCHED + 1] | inDoubt;
      }
      levels[at + LATCHED] = value;
      levels[at + LATCHED + 1] = unknown;
    }
    if (path.invert) value ^= mask & ~unknown;
    if (path.openCollector) {
      const high = value & ~unknown;
      value &= ~high;
      unknown |= high;
    }
    for (let index = 0; index < enables.length; index++) {
      const state = this.stateOf(enables[index], floatsHigh);
      if (state === ON) continue;
      value = state === OFF ? 0 : mask & (value | ~unknown);
      unknown = mask;
    }

    value <<= path.toShift;
    unknown = (unknown << path.toShift) | (path.to.mask & ~(mask << path.toShift));
    if (levels[at + SENT] === value && levels[at + SENT + 1] === unknown) return;
    levels[at + SENT] = value;
    levels[at + SENT + 1] = unknown;
    if (path.delayPs === 0) this.drive(path, value, unknown);
    else this.delay(nowPs + path.delayPs, path, value, unknown);
  }

  private delay(atPs: number, path: Path, value: number, unknown: number): void {
    const { delayed } = this;
    let at = this.delayedLength;
    this.delayedLength += ENTRY;
    while (delayed.length < this.delayedLength) delayed.push(0);
    for (; at > 0 && delayed[at - ENTRY] <= atPs; at -= ENTRY) {
      for (let field = 0; field < ENTRY; field++) delayed[at + field] = delayed[at - ENTRY + field];
    }
    delayed[at] = atPs;
    delayed[at + 1] = path.index;
    delayed[at + 2] = value;
    delayed[at + 3] = unknown;
  }

  private drive({ at, to }: Path, value: number, unknown: number): void {
    this.levels[at + DRIVEN] = value;
    this.levels[at + DRIVEN + 1] = unknown;
    if (to.drivers.length === 1) this.set(to, value, unknown);
    else this.resolve(to);
  }

  /** A bit that is X counts as both high and low. */
  private resolve(net: Net): void {
    const { levels } = this;
    let high = 0;
    let low = 0;
    let surelyLow = 0;
    let weakHigh = 0;
    let weakLow = 0;
    for (let index = 0; index < net.drivers.length; index++) {
      const { at, isWeak } = net.drivers[index];
      const value = levels[at + DRIVEN];
      const unknown = levels[at + DRIVEN + 1];
      if (isWeak) {
        weakHigh |= value;
        weakLow |= ~(value ^ unknown);
      } else {
        high |= value;
        low |= ~(value ^ unknown);
        surelyLow |= ~(value | unknown);
      }
    }
    const free = ~(high | low);
    high |= weakHigh & free;
    low |= weakLow & free;
    if (net.isWiredAnd) high &= ~surelyLow;
    this.set(net, high & net.mask, ~(high ^ low) & net.mask);
  }
}

export function bitsOf(net: Net): NetBit[] {
  return Array.from({ length: 32 - Math.clz32(net.mask) }, (_, bit) => ({ net, bit }));
}
