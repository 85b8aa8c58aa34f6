/**
 * How a part's state is saved. A layout lists a class's fields by name, apart from the class, so that a run that saves
 * nothing pays nothing. The names go into files that every later release must open: docs/saved-state.md has the rules.
 */
import type { Alarm, AlarmSetting, Clock } from '../clock.ts';

/** A state cannot be saved or restored. The message is a cause, which can follow a file's name. */
export class StateError extends Error {
  override readonly name: string = 'StateError';
}

export function anotherSystem(then: string, now: string): StateError {
  return new StateError(`it is from another system: that one had ${then}, and this one has ${now}`);
}

/** Numbers, text, booleans and typed arrays, in arrays and plain objects. */
// biome-ignore lint/suspicious/noExplicitAny: only the codec that saved it knows its shape
export type Saved = any;

export interface Saving {
  /** Is told of each object that a layout saves. */
  readonly visit?: (layout: Layout<Saved>, part: object) => void;
}

export interface Restoring {
  readonly clock: Clock;
  /** The time of the state. */
  readonly nowTicks: number;
  /** They are set last, in their order. */
  readonly alarms: (AlarmSetting & { readonly alarm: Alarm })[];
  /** What the owner should know, in sentences. */
  readonly notes: string[];
}

export interface Codec<T> {
  save(value: T, saving: Saving): Saved;
  /** Changes `current` where it can, and gives the value that the field is to have. */
  restore(saved: Saved, current: T, restoring: Restoring): T;
}

/** State that is no one field of its owner, such as a reference that is saved as a slot number. */
export interface View<Owner> {
  of(owner: Owner, saving: Saving): Saved;
  into(owner: Owner, saved: Saved, restoring: Restoring): void;
}

/** Names are divided by spaces. `old=new` keeps the name `old` in files for a field that is now called `new`. */
export interface Fields<T> {
  /** Plain data. */
  readonly values?: string;
  readonly alarms?: string;
  /** Restored in this order, after the values. */
  readonly parts?: Readonly<Record<string, Codec<Saved> | View<T>>>;
  /** Wiring, constants, caches, and what a view or another layout saves. */
  readonly unsaved?: string;
  /** Works out what follows from the restored fields. */
  readonly after?: (part: T) => void;
}

/** A name that the file lacks keeps its value from power-on, and one that the layout lacks is passed over. */
export class Layout<T> implements Codec<T> {
  constructor(readonly fields: Fields<T>) {}

  /** Every field of the class that it accounts for. */
  get fieldNames(): string[] {
    return [...this.entries().map(({ field }) => field), ...namesIn(this.fields.unsaved)];
  }

  save(part: T, saving: Saving): Saved {
    saving.visit?.(this, part as object);
    const saved: Saved = {};
    for (const { name, field, codec } of this.entries()) {
      saved[name] = 'of' in codec ? codec.of(part, saving) : codec.save((part as Saved)[field], saving);
    }
    return saved;
  }

  restore(saved: Saved, part: T, restoring: Restoring): T {
    const fields: Saved = part;
    for (const { name, field, codec } of this.entries()) {
      if (!Object.hasOwn(saved, name)) continue;
      if ('into' in codec) codec.into(part, saved[name], restoring);
      else {
        const value = codec.restore(saved[name], fields[field], restoring);
        // To write a constant field, even with its own value, would cost the engine its optimised code.
        if (value !== fields[field]) fields[field] = value;
      }
    }
    this.fields.after?.(part);
    return part;
  }

  /** For a subclass. Its own parts are restored first. */
  extendedBy<Sub extends T>(own: Fields<Sub>): Layout<Sub> {
    const { fields } = this;
    const both = (key: 'values' | 'alarms' | 'unsaved'): string => `${own[key] ?? ''} ${fields[key] ?? ''}`;
    return new Layout<Sub>({
      values: both('values'),
      alarms: both('alarms'),
      unsaved: both('unsaved'),
      parts: { ...own.parts, ...fields.parts },
      after: (part) => {
        own.after?.(part);
        fields.after?.(part);
      },
    });
  }

  private entries(): { name: string; field: string; codec: Codec<Saved> | View<T> }[] {
    const { values, alarms, parts = {} } = this.fields;
    const all: [string, Saved][] = [
      ...namesIn(values).map((key): [string, Saved] => [key, PLAIN_DATA]),
      ...namesIn(alarms).map((key): [string, Saved] => [key, ALARM]),
      ...Object.entries(parts),
    ];
    return all.map(([key, codec]) => {
      const [name, field = name] = key.split('=');
      return { name, field, codec };
    });
  }
}

function namesIn(text: string = ''): string[] {
  return text.split(/\s+/).filter(Boolean);
}

const PLAIN_DATA: Codec<Saved> = {
  save: (value) => (value instanceof Map || value instanceof Set ? [...value] : value),
  restore(saved, current): Saved {
    if (current instanceof Map) {
      current.clear();
      for (const [key, value] of saved) current.set(key, value);
    } else if (current instanceof Set) {
      current.clear();
      for (const value of saved) current.add(value);
    } else if (ArrayBuffer.isView(current)) {
      const array = current as Uint8Array;
      if (saved.length !== array.length) throw new RangeError(`an array has ${saved.length} of ${array.length} items`);
      array.set(saved);
    } else {
      const differs = saved !== undefined && current !== undefined && typeof saved !== typeof current;
      if (differs) throw new TypeError(`a ${typeof saved} stands for a ${typeof current}`);
      return saved;
    }
    return current;
  },
};

export const ALARM: Codec<Alarm> = {
  save: (alarm) => alarm.setting?.(),
  restore(saved: AlarmSetting | undefined, alarm, { alarms }): Alarm {
    alarm.cancel();
    if (saved) alarms.push({ ...saved, alarm });
    return alarm;
  },
};

/** For a list whose length the wiring fixes. */
export function eachOf<T>(codec: Codec<T>): Codec<readonly T[]> {
  return {
    save: (list, saving) => list.map((item) => codec.save(item, saving)),
    restore(saved: Saved[], list, restoring): readonly T[] {
      if (saved.length > list.length) throw new RangeError(`a list has ${saved.length} of ${list.length} items`);
      for (const [index, item] of saved.entries()) codec.restore(item, list[index], restoring);
      return list;
    },
  };
}

/** For a part that the wiring may leave out. */
export function ifFitted<T>(codec: Codec<T>): Codec<T | undefined> {
  return {
    save: (part, saving) => part && codec.save(part, saving),
    restore: (saved, part, restoring) => (part && saved ? codec.restore(saved, part, restoring) : part),
  };
}

/** Runs `restore` at the state's time, and then sets the alarms. Gives the notes. */
export function restoreAt(clock: Clock, nowTicks: number, restore: (restoring: Restoring) => void): string[] {
  const restoring: Restoring = { clock, nowTicks, alarms: [], notes: [] };
  clock.nowTicks = nowTicks;
  try {
    restore(restoring);
  } catch (error) {
    if (error instanceof StateError) throw error;
    throw new StateError(`its contents make no sense (${(error as Error).message})`, { cause: error });
  }
  for (const { alarm, atTicks } of restoring.alarms.sort((a, b) => a.place - b.place)) alarm.fireAtTicks(atTicks);
  return restoring.notes;
}
