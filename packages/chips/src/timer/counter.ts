/**
 * One counter of the 8254: modes 0 to 5, binary or BCD, and the counter latch command.
 * Source: Model 80 Technical Reference, "System Timers".
 * It knows no time, only CLK pulses, and jumps over any number of them at once.
 */

const ACCESS_LATCH = 0;
const ACCESS_LOW = 1;
const ACCESS_HIGH = 2;
const ACCESS_BOTH = 3;

const INTERRUPT_ON_TERMINAL_COUNT = 0;
const ONE_SHOT = 1;
const RATE_GENERATOR = 2;
const SQUARE_WAVE = 3;
const SOFTWARE_STROBE = 4;
const HARDWARE_STROBE = 5;

const SHORTEST_PERIOD = 2;
const NEVER: number = Number.POSITIVE_INFINITY;

export class TimerCounter {
  out: boolean = true;

  private gate: boolean = true;
  private mode: number = INTERRUPT_ON_TERMINAL_COUNT;
  private access: number = ACCESS_BOTH;
  private bcd: boolean = false;
  /** The count register, from 1 up. Undefined between a control byte and its count. */
  protected initialCount: number | undefined;
  /** The counting element. */
  private count: number = 0;
  private counting: boolean = false;
  private loadsOnNextPulse: boolean = false;
  private pulsesToChange: number = NEVER;
  protected lowByteWritten: number | undefined;
  private readsHighByteNext: boolean = false;
  private latched: number | undefined;

  /** Takes bits 5-0 of a control byte. */
  writeControl(value: number): void {
    const access = (value >> 4) & 3;
    if (access === ACCESS_LATCH) {
      this.latched ??= this.countAsRead();
      return;
    }
    const mode = (value >> 1) & 7;
    this.mode = mode > HARDWARE_STROBE ? mode & 3 : mode;
    this.access = access;
    this.bcd = (value & 1) !== 0;
    this.out = this.mode !== INTERRUPT_ON_TERMINAL_COUNT;
    this.initialCount = this.lowByteWritten = this.latched = undefined;
    this.readsHighByteNext = false;
    this.stop();
  }

  writeCount(value: number): void {
    if (this.mode === INTERRUPT_ON_TERMINAL_COUNT) {
      this.stop();
      this.out = false;
    }
    if (this.access === ACCESS_BOTH && this.lowByteWritten === undefined) {
      this.lowByteWritten = value;
      return;
    }
    const written = this.access === ACCESS_LOW ? value : (value << 8) | (this.lowByteWritten ?? 0);
    this.lowByteWritten = undefined;
    this.initialCount = (this.bcd ? fromFourDigits(written) : written) || this.modulus;
    if (this.isPeriodic ? !this.counting : !this.waitsForTrigger) this.loadsOnNextPulse = true;
  }

  readCount(): number {
    const value = this.latched ?? this.countAsRead();
    const high = this.access === ACCESS_HIGH || this.readsHighByteNext;
    this.readsHighByteNext = this.access === ACCESS_BOTH && !high;
    if (!this.readsHighByteNext) this.latched = undefined;
    return high ? value >> 8 : value & 0xff;
  }

  setGate(high: boolean): void {
    const triggered = high && !this.gate && this.initialCount !== undefined;
    this.gate = high;
    if (triggered && (this.isPeriodic || this.waitsForTrigger)) this.loadsOnNextPulse = true;
    if (!high && this.isPeriodic) this.out = true;
  }

  /** The CLK pulses for which OUT is sure to stay as it is, the one that may change it included. */
  get pulsesToNextEvent(): number {
    if (this.loadsOnNextPulse) return 1;
    return this.isEnabled ? this.pulsesToChange : NEVER;
  }

  /** Applies CLK pulses. Returns whether OUT rose on the way. */
  advance(pulses: number): boolean {
    let rose = false;
    let left = pulses;
    while (left >= this.pulsesToNextEvent) {
      const wasHigh = this.out;
      left -= this.pulsesToNextEvent;
      this.runEvent();
      if (wasHigh || !this.out) continue;
      rose = true;
      if (this.isPeriodic) left %= this.period;
    }
    if (this.isEnabled) this.countDown(left);
    return rose;
  }

  private runEvent(): void {
    if (this.loadsOnNextPulse) {
      this.load();
      return;
    }
    this.countDown(this.pulsesToChange);
    this.out = !this.out;
    if (this.mode === SQUARE_WAVE || (this.mode === RATE_GENERATOR && this.out)) this.reload();
    else this.pulsesToChange = this.out ? NEVER : 1;
  }

  private load(): void {
    this.loadsOnNextPulse = false;
    this.counting = true;
    this.out = this.mode > ONE_SHOT;
    this.reload();
  }

  protected reload(): void {
    const { period } = this;
    this.count = period % this.modulus;
    if (this.mode === SQUARE_WAVE) {
      this.count &= ~1;
      this.pulsesToChange = this.out ? Math.ceil(period / 2) : Math.floor(period / 2);
    } else {
      this.pulsesToChange = this.mode === RATE_GENERATOR ? period - 1 : period;
    }
  }

  private countDown(pulses: number): void {
    const { modulus } = this;
    const amount = this.mode === SQUARE_WAVE ? 2 * pulses : pulses;
    this.count = (this.count + modulus - (amount % modulus)) % modulus;
    this.pulsesToChange -= pulses;
  }

  private stop(): void {
    this.counting = this.loadsOnNextPulse = false;
  }

  private countAsRead(): number {
    return this.bcd ? Number.parseInt(String(this.count % this.modulus), 16) : this.count;
  }

  protected get period(): number {
    return Math.max(this.initialCount ?? this.modulus, this.isPeriodic ? SHORTEST_PERIOD : 1);
  }

  private get modulus(): number {
    return this.bcd ? 10_000 : 0x10000;
  }

  protected get isPeriodic(): boolean {
    return this.mode === RATE_GENERATOR || this.mode === SQUARE_WAVE;
  }

  private get waitsForTrigger(): boolean {
    return this.mode !== INTERRUPT_ON_TERMINAL_COUNT && this.mode !== SOFTWARE_STROBE && !this.isPeriodic;
  }

  private get isEnabled(): boolean {
    return this.counting && (this.gate || this.waitsForTrigger);
  }
}

function fromFourDigits(bcd: number): number {
  return (bcd >> 12) * 1000 + ((bcd >> 8) & 15) * 100 + ((bcd >> 4) & 15) * 10 + (bcd & 15);
}
