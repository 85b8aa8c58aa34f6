/**
 * Brings back the chips that TypeScript plays behind a Verilog design. It logs each callback with the levels that it
 * read; a new set of chips is given the same, and must drive the same.
 */
import { CallLog, CallReader, messageOf, type Saved, StateError } from '@mca-kit/sim';
import type { Board } from '../verilog/board.ts';
import type { ChipSet } from '../verilog/chip-set.ts';
import type { ChipPin } from '../verilog/chips-api.ts';

/** The kinds of entry. Their numbers are in saved states. */
enum Entry {
  /** Each of these three has the callback's number. */
  Change = 0,
  Timer = 1,
  Reset = 2,
  /** Has the level plus one, or 0 if that is unknown. */
  Read = 3,
  /** Has a digest of what the chips drive. */
  Return = 4,
}

const CHIPS = 'the model of its chips';

export class ChipLog {
  private log: CallLog | undefined = undefined;
  private reader: CallReader | undefined = undefined;
  private isInCall: boolean = false;
  private readonly declared: string;

  /** It takes the place of the chips' callbacks and inputs, so make it only when a state is wanted. */
  constructor(
    private readonly chips: ChipSet,
    private readonly board: Board,
  ) {
    const tap = (owners: readonly { callback: () => void }[], kind: Entry): void => {
      for (const [number, owner] of owners.entries()) owner.callback = this.logged(kind, number, owner.callback);
    };
    tap(chips['listeners'], Entry.Change);
    tap(chips['timers'], Entry.Timer);
    const onReset = chips['resetCallbacks'].splice(0);
    chips['resetCallbacks'].push(
      this.logged(Entry.Reset, 0, () => {
        for (const callback of onReset) callback();
      }),
    );
    for (const pin of chips['connections'].keys())
      for (const name of ['value', 'valueBefore']) this.tapInput(pin, name);
    this.declared = this.declarations();
  }

  record(): void {
    this.log ??= new CallLog();
  }

  save(): Saved {
    if (!this.log) throw new StateError(`${CHIPS} was not recorded; make the machine with "savable: true"`);
    if (this.declarations() !== this.declared) {
      throw new StateError(`${CHIPS} adds pins, callbacks or timers as it runs; declare them all at the start`);
    }
    return {
      declared: this.declared,
      calls: this.log.contents(CHIPS),
      timersDuePs: this.chips['timers'].map(({ duePs }) => duePs),
      levelsBefore: [...this.chips['connections'].values()].map(({ valueBefore }) => valueBefore),
    };
  }

  /** It leaves the board's time and levels for the board's own state to mend. */
  restore({ declared, calls, timersDuePs, levelsBefore }: Saved): void {
    const { chips, board } = this;
    if (declared !== this.declared) throw this.differs(`it has ${this.declared}, not ${declared}`);
    const reader = new CallReader(calls);
    this.reader = reader;
    try {
      while (reader.nextKind !== undefined) {
        const [kind, number] = [reader.begin(), reader.take()];
        board.nowPs = reader.time;
        if (kind === Entry.Change) chips['listeners'][number].callback();
        else if (kind === Entry.Timer) this.fire(number);
        else chips.reset();
      }
    } catch (error) {
      throw error instanceof StateError ? error : this.differs(`it threw "${messageOf(error)}"`);
    }
    this.reader = undefined;
    if (chips['timers'].some(({ duePs }, number) => duePs !== timersDuePs[number])) {
      throw this.differs('a timer was set otherwise');
    }
    for (const [number, connection] of [...chips['connections'].values()].entries())
      connection.valueBefore = levelsBefore[number];
    this.log &&= new CallLog(calls, reader.time);
  }

  private declarations(): string {
    const { chips } = this;
    return `${chips['connections'].size} pins, ${chips['listeners'].length} callbacks and ${chips['timers'].length} timers`;
  }

  private fire(number: number): void {
    const timer = this.chips['timers'][number];
    if (timer.duePs > this.board.nowPs) throw this.differs('its timer was not due');
    this.chips['setTimer'](timer, Number.POSITIVE_INFINITY);
    timer.callback();
  }

  private logged(kind: Entry, number: number, callback: () => void): () => void {
    return () => {
      if (!this.reader) this.log?.begin(kind, this.board.nowPs).add(number);
      this.isInCall = true;
      callback();
      this.isInCall = false;
      const driven = this.driven();
      if (this.exchange(Entry.Return, driven) !== driven) throw this.differs('it drove other levels');
    };
  }

  private tapInput(pin: ChipPin, name: string): void {
    const level = Object.getOwnPropertyDescriptor(pin, name)?.get as () => number | undefined;
    const get = (): number | undefined => {
      if (!this.isInCall) return level();
      const logged = this.exchange(Entry.Read, (level() ?? -1) + 1);
      return logged === 0 ? undefined : logged - 1;
    };
    Object.defineProperty(pin, name, { get });
  }

  /** Logs the value and gives it back, or in a replay gives the one that was logged. */
  private exchange(kind: Entry, value: number): number {
    const { reader } = this;
    if (!reader) {
      this.log?.begin(kind, this.board.nowPs).add(value);
      return value;
    }
    if (reader.begin() !== kind) throw this.differs('it read other pins');
    return reader.take();
  }

  private driven(): number {
    const { levels } = this.board.schematic.circuit;
    let digest = 0;
    for (const { driver } of this.chips['connections'].values()) {
      digest = (Math.imul(digest, 263) + levels[driver.at] + Math.imul(levels[driver.at + 1], 257)) | 0;
    }
    return digest >>> 0;
  }

  private differs(how: string): StateError {
    return new StateError(
      `${CHIPS} does not repeat what it did in the saved run: at ${(this.board.nowPs / 1e12).toFixed(6)} s ${how}`,
    );
  }
}
