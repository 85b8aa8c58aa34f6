// Runs the chips that TypeScript plays, in the board's own time.
import type { CardOptions, Timer } from '../adapter/api.ts';
import type { ChipBoard, ChipPin, ChipPinOptions, Chips } from './chips-api.ts';
import type { Net } from './circuit.ts';
import { PS_PER_NS, type Schematic, toPs } from './schematic.ts';
import { findChipPins, type Wiring } from './wiring.ts';

/** A timer that starts itself again with no delay would stop simulated time. */
const SHORTEST_DELAY_PS: number = PS_PER_NS;

/** What the chips need of the board that they are on. */
interface Host {
  readonly schematic: Schematic;
  readonly nowPs: number;
  wake(fromPs: number): void;
}

interface Listener {
  readonly callback: () => void;
  isDue: boolean;
}

interface Connection {
  readonly probe: Net;
  readonly driver: Net;
  readonly listeners: Listener[];
  valueBefore: number | undefined;
}

export class ChipSet {
  nextTimerPs: number = Infinity;
  private readonly connections: Map<ChipPin, Connection> = new Map();
  private readonly listeners: Listener[] = [];
  private readonly timers: { readonly callback: () => void; duePs: number }[] = [];
  private readonly resetCallbacks: (() => void)[] = [];
  private isListenerDue: boolean = false;
  private hasChanged: boolean = false;

  constructor(
    chips: Chips,
    private readonly wiring: Wiring,
    private readonly host: Host,
    options: CardOptions,
  ) {
    const board: ChipBoard = {
      get nowNs(): number {
        return host.nowPs / PS_PER_NS;
      },
      options,
      pin: (name, pinOptions = {}) => this.addPin(name, pinOptions),
      onChange: (pins, callback) => this.listen(pins, callback),
      timer: (callback) => this.addTimer(callback),
      onReset: (callback) => void this.resetCallbacks.push(callback),
    };
    const result: unknown = chips.build(board);
    if (result instanceof Promise) {
      result.catch(() => {});
      throw new TypeError('the function given to defineChips must not be async; await at the top of the file');
    }
  }

  /** Calls back for the changes and the timers that are due, and says whether there were any. */
  act(): boolean {
    const { nowPs } = this.host;
    if (!this.isListenerDue && this.nextTimerPs > nowPs) return false;
    this.isListenerDue = false;
    for (const listener of this.listeners) {
      if (!listener.isDue) continue;
      listener.isDue = false;
      listener.callback();
    }
    for (const timer of this.timers) {
      if (timer.duePs > nowPs) continue;
      this.setTimer(timer, Infinity);
      timer.callback();
    }
    return true;
  }

  endMoment(): void {
    if (!this.hasChanged) return;
    this.hasChanged = false;
    for (const connection of this.connections.values()) connection.valueBefore = this.valueOf(connection.probe);
  }

  reset(): void {
    for (const timer of this.timers) this.setTimer(timer, Infinity);
    for (const pin of this.connections.keys()) pin.release();
    for (const callback of this.resetCallbacks) callback();
  }

  private valueOf({ at }: Net): number | undefined {
    const { levels } = this.host.schematic.circuit;
    return levels[at + 1] === 0 ? levels[at] >>> 0 : undefined;
  }

  private addPin(name: string, { delayNs = 0 }: ChipPinOptions): ChipPin {
    const { host } = this;
    const { schematic } = host;
    const pins = findChipPins(this.wiring, name, (cause) => new Error(cause));
    const probe = schematic.probe(pins);
    const driver = schematic.addDriver(pins, checkedDelay(delayNs));
    const connection: Connection = { probe, driver, listeners: [], valueBefore: undefined };
    probe.onChange = (): void => {
      this.hasChanged = true;
      for (const listener of connection.listeners) listener.isDue = this.isListenerDue = true;
    };
    driver.onChange = (): void => host.wake(host.nowPs);

    const read = (): number | undefined => this.valueOf(probe);
    const pin: ChipPin = {
      get value(): number | undefined {
        return read();
      },
      get valueBefore(): number | undefined {
        return connection.valueBefore;
      },
      drive(value: number | undefined): void {
        if (pins[0].port.direction === 'output')
          throw new Error(`${name} is an output of the design: no chip drives it`);
        if (value === undefined) schematic.circuit.set(driver, driver.mask, driver.mask);
        else if (Number.isInteger(Number(value))) schematic.circuit.set(driver, value & driver.mask, 0);
        else throw new RangeError(`${name} takes a whole number, not ${value}`);
      },
      release: () => schematic.circuit.set(driver, 0, driver.mask),
    };
    this.connections.set(pin, connection);
    return pin;
  }

  private listen(pins: readonly ChipPin[], callback: () => void): void {
    const listener: Listener = { callback, isDue: false };
    this.listeners.push(listener);
    for (const pin of [pins].flat()) {
      const connection = this.connections.get(pin);
      if (!connection) throw new TypeError('onChange takes a list of pins from board.pin, and a function');
      connection.listeners.push(listener);
    }
  }

  private addTimer(callback: () => void): Timer {
    const timer = { callback, duePs: Infinity };
    this.timers.push(timer);
    return {
      get running(): boolean {
        return timer.duePs !== Infinity;
      },
      start: (delayNs) =>
        this.setTimer(timer, this.host.nowPs + Math.max(toPs(checkedDelay(delayNs)), SHORTEST_DELAY_PS)),
      stop: () => this.setTimer(timer, Infinity),
    };
  }

  private setTimer(timer: { duePs: number }, duePs: number): void {
    timer.duePs = duePs;
    this.nextTimerPs = this.timers.reduce((earliest, other) => Math.min(earliest, other.duePs), Infinity);
  }
}

function checkedDelay(delayNs: number): number {
  if (!(delayNs >= 0)) throw new RangeError(`a delay is a number of nanoseconds, not ${delayNs}`);
  return delayNs;
}
