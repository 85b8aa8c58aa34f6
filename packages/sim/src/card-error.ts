import type { Alarm, Clock } from './clock.ts';

const MAX_ALARMS_AT_ONE_INSTANT = 100_000;

/** The kit's own code: the folder of the bundle, or the sources that it is made from. */
const OWN_FOLDER: string = import.meta.url.replace(/[^/]*$/, '');
const OWN_SOURCE = /packages[\\/](sim|mca-bus|isa-bus|at|chips|pc|ps2|x86|adapter-kit|cli)[\\/]src[\\/]/;
const STACK_FRAME = /^\s+at /;
const RUNTIME_FRAME = /[( ](node|wasm):|\(<anonymous>\)/;

/** A card model threw. `stack` holds the card's own frames, without those of the kit and of Node. */
export class CardError extends Error {
  override readonly name: string = 'CardError';
  readonly slot: number;

  /** @internal */
  constructor(slot: number, cause: unknown) {
    super(`the card in slot ${slot} threw ${describe(cause)}`, { cause });
    this.slot = slot;
    this.stack = [`${this.name}: ${this.message}`, ...ownFrames(cause)].join('\n');
  }
}

/** Blames a slot for what was thrown. The innermost card keeps the blame, and the board (slot 0) takes none. */
export function attributeToSlot(slot: number, thrown: unknown): unknown {
  return slot === 0 || thrown instanceof CardError ? thrown : new CardError(slot, thrown);
}

/** An alarm that blames a slot for what its callback throws, and for never letting time move. */
export function cardAlarm(clock: Clock, slot: number, callback: () => void): Alarm {
  let lastTicks = -1;
  let repeats = 0;
  return clock.alarm(() => {
    repeats = clock.nowTicks === lastTicks ? repeats + 1 : 0;
    lastTicks = clock.nowTicks;
    try {
      if (repeats > MAX_ALARMS_AT_ONE_INSTANT) throw new RangeError('an alarm keeps setting itself with no delay');
      callback();
    } catch (error) {
      throw attributeToSlot(slot, error);
    }
  });
}

function describe(cause: unknown): string {
  return cause instanceof Error ? `${cause.name}: ${cause.message}` : String(cause);
}

function ownFrames(cause: unknown): string[] {
  const lines = cause instanceof Error ? (cause.stack ?? '').split('\n') : [];
  return lines.filter((line) => STACK_FRAME.test(line) && !RUNTIME_FRAME.test(line) && !isKitFrame(line));
}

function isKitFrame(frame: string): boolean {
  return frame.includes(OWN_FOLDER) || OWN_SOURCE.test(frame);
}
