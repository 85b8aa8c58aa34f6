// What a model was asked and what it answered, so that a new copy of it can be brought to the same state.
import { StateError } from './layout.ts';

const FIRST_BYTES = 0x1000;
const MAX_MB = 64;
/** An entry of eight numbers, each of 53 bits. */
const LONGEST_ENTRY_BYTES = 64;
const MORE = 0x80;

/**
 * Whole numbers from 0 up, in seven bits to a byte with the lowest first. An entry is its kind, the time since the entry
 * before, and whatever its kind has. The log stops at its limit, so a long run takes no more memory.
 */
export class CallLog {
  isFull: boolean = false;
  private bytes: Uint8Array;
  private length: number;

  constructor(
    earlier: Uint8Array = new Uint8Array(0),
    private time: number = 0,
    private readonly limitMb: number = MAX_MB,
  ) {
    this.bytes = earlier;
    this.length = earlier.length;
  }

  begin(kind: number, time: number): this {
    if (this.length + LONGEST_ENTRY_BYTES > this.bytes.length) this.grow();
    const passed = time - this.time;
    this.time = time;
    return this.add(kind).add(passed);
  }

  add(value: number): this {
    let rest = value;
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) this.bytes[this.length++] = (rest % MORE) + MORE;
    this.bytes[this.length++] = rest;
    return this;
  }

  /** @throws StateError if the log is full. `whose` is the subject of its message. */
  contents(whose: string): Uint8Array {
    if (!this.isFull) return this.bytes.subarray(0, this.length);
    throw new StateError(
      `${whose} has been asked more than its log of ${this.limitMb} MB holds; save earlier in the run`,
    );
  }

  private grow(): void {
    const limit = this.limitMb * 2 ** 20;
    this.isFull ||= this.bytes.length >= limit;
    if (this.isFull) this.length = 0;
    const larger = new Uint8Array(this.isFull ? FIRST_BYTES : Math.min(limit, 2 * this.length + FIRST_BYTES));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }
}

export class CallReader {
  /** Of the latest entry. */
  time: number = 0;
  private at: number = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Undefined at the end. */
  get nextKind(): number | undefined {
    return this.bytes[this.at];
  }

  /** Gives the entry's kind. */
  begin(): number {
    const kind = this.take();
    this.time += this.take();
    return kind;
  }

  take(): number {
    let value = 0;
    for (let weight = 1; this.at < this.bytes.length; weight *= MORE) {
      const byte = this.bytes[this.at++];
      value += (byte % MORE) * weight;
      if (byte < MORE) return value;
    }
    throw new RangeError('a log ends in the middle of an entry');
  }
}
