/**
 * The MC146818A real-time clock and its 64 bytes (a successor has 128), with its address at offset 0 and data at 1, on simulated time.
 * Source: Model 65 SX Technical Reference, "RT/CMOS RAM".
 * Not modelled: the square-wave pin, which goes nowhere; time bases other than 32.768 kHz, which stop the clock here;
 * the undefined time bytes that a read gives during an update.
 */
import { type Alarm, type Clock, nsToTicks, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { B_24_HOUR, Calendar, REGISTER_B } from './calendar.ts';

const ADDRESS = 0;

const REGISTER_A = 0x0a;
const REGISTER_C = 0x0c;
const REGISTER_D = 0x0d;
const FIRST_RAM_BYTE = 0x0e;

const A_UPDATE_IN_PROGRESS = 0x80;
const A_DIVIDER = 0x70;
const A_DIVIDER_32_KHZ = 0x20;
const A_RATE = 0x0f;
const A_RATE_1024_HZ = 0x06;
const B_SET = 0x80;
const C_INTERRUPT = 0x80;
const D_VALID_RAM = 0x80;

/** The same bit is the enable in register B and the flag in register C. */
const PERIODIC = 0x40;
const ALARM = 0x20;
const UPDATE_ENDED = 0x10;

const SECOND_TICKS: number = nsToTicks(1e9);
/** UIP rises 244 µs before an update, which takes 1984 µs. */
const UPDATE_TICKS: number = nsToTicks(2_228_000);

export interface RealTimeClockPins {
  readonly clock: Clock;
  interrupt(active: boolean): void;
}

export class RealTimeClock implements PortDevice {
  /** Those from 0Eh on are plain RAM, which a host may read and change. */
  readonly bytes: Uint8Array;
  /** VRT. Reading register D sets it. */
  batteryHeld: boolean = false;
  /** The byte that is selected. Only the chip writes this. */
  address: number = 0;

  private readonly calendar: Calendar;
  private readonly nextEvent: Alarm;
  /** An instant at which an update ended, or would have. */
  private phaseTicks: number;
  private seenTicks: number;

  constructor(
    private readonly pins: RealTimeClockPins,
    time: Date,
    byteCount: number = 64,
  ) {
    this.bytes = new Uint8Array(byteCount);
    this.calendar = new Calendar(this.bytes);
    this.nextEvent = pins.clock.alarm(() => {
      this.catchUp();
      this.driveInterrupt();
    });
    this.phaseTicks = this.seenTicks = pins.clock.nowTicks;
    this.bytes[REGISTER_A] = A_DIVIDER_32_KHZ | A_RATE_1024_HZ;
    this.bytes[REGISTER_B] = B_24_HOUR;
    this.calendar.set(time);
  }

  /** Takes the RAM of a saved chip. The time stays as it is. */
  restore(saved: Uint8Array): void {
    const ram = saved.subarray(FIRST_RAM_BYTE, this.bytes.length);
    this.bytes.set(ram, FIRST_RAM_BYTE);
    this.batteryHeld = ram.some((byte) => byte !== 0);
  }

  /** The RESET pin clears the interrupt enables and flags. */
  reset(): void {
    this.catchUp();
    this.bytes[REGISTER_B] &= ~(PERIODIC | ALARM | UPDATE_ENDED);
    this.bytes[REGISTER_C] = 0;
    this.driveInterrupt();
  }

  read(offset: number): number {
    if (offset === ADDRESS) return OPEN_BUS;
    this.catchUp();
    const value = this.bytes[this.address];
    switch (this.address) {
      case REGISTER_A:
        return this.isUpdating ? value | A_UPDATE_IN_PROGRESS : value;
      case REGISTER_C:
        return this.takeFlags();
      case REGISTER_D:
        return this.takeValidRam();
      default:
        return value;
    }
  }

  write(offset: number, value: number): void {
    if (offset === ADDRESS) {
      this.address = value % this.bytes.length;
    } else if (this.address !== REGISTER_C && this.address !== REGISTER_D) {
      this.catchUp();
      this.writeByte(value);
      this.driveInterrupt();
    }
  }

  private writeByte(value: number): void {
    if (this.address === REGISTER_A) {
      // The first update comes half a second after the divider leaves reset.
      if (!this.isRunning) this.phaseTicks = this.seenTicks - SECOND_TICKS / 2;
      this.bytes[REGISTER_A] = value & ~A_UPDATE_IN_PROGRESS;
    } else {
      const stopsUpdates = this.address === REGISTER_B && value & B_SET;
      this.bytes[this.address] = stopsUpdates ? value & ~UPDATE_ENDED : value;
    }
  }

  private takeFlags(): number {
    const flags = this.bytes[REGISTER_C] | (this.isRequesting ? C_INTERRUPT : 0);
    this.bytes[REGISTER_C] = 0;
    this.driveInterrupt();
    return flags;
  }

  private takeValidRam(): number {
    const value = this.batteryHeld ? D_VALID_RAM : 0;
    this.batteryHeld = true;
    return value;
  }

  private catchUp(): void {
    const since = this.seenTicks;
    this.seenTicks = this.pins.clock.nowTicks;
    if (!this.isRunning) return;
    if (this.nextEdgeTicks(since, this.periodTicks) <= this.seenTicks) this.bytes[REGISTER_C] |= PERIODIC;
    if (this.bytes[REGISTER_B] & B_SET) return;
    for (let at = this.nextEdgeTicks(since, SECOND_TICKS); at <= this.seenTicks; at += SECOND_TICKS) {
      this.calendar.addSecond();
      this.bytes[REGISTER_C] |= UPDATE_ENDED | (this.calendar.matchesAlarm ? ALARM : 0);
    }
  }

  private driveInterrupt(): void {
    const enables = this.bytes[REGISTER_B];
    const atTicks = Math.min(
      this.nextEdgeTicks(this.seenTicks, enables & PERIODIC ? this.periodTicks : 0),
      this.nextEdgeTicks(this.seenTicks, enables & (ALARM | UPDATE_ENDED) ? SECOND_TICKS : 0),
    );
    if (this.isRunning && !this.isRequesting && Number.isFinite(atTicks)) this.nextEvent.fireAtTicks(atTicks);
    else this.nextEvent.cancel();
    this.pins.interrupt(this.isRequesting);
  }

  /** The first edge of one of the divider's taps after a time. A period of 0 means no tap. */
  private nextEdgeTicks(afterTicks: number, periodTicks: number): number {
    if (periodTicks === 0) return Number.POSITIVE_INFINITY;
    const edges = Math.floor((afterTicks - this.phaseTicks) / periodTicks) + 1;
    return this.phaseTicks + Math.ceil(edges * periodTicks);
  }

  private get periodTicks(): number {
    const rate = this.bytes[REGISTER_A] & A_RATE;
    // With this crystal, rates 1 and 2 repeat rates 8 and 9.
    return rate === 0 ? 0 : SECOND_TICKS / (0x10000 >> (rate < 3 ? rate + 7 : rate));
  }

  private get isRunning(): boolean {
    return (this.bytes[REGISTER_A] & A_DIVIDER) === A_DIVIDER_32_KHZ;
  }

  private get isUpdating(): boolean {
    if (!this.isRunning || this.bytes[REGISTER_B] & B_SET) return false;
    return this.nextEdgeTicks(this.seenTicks, SECOND_TICKS) - this.seenTicks <= UPDATE_TICKS;
  }

  private get isRequesting(): boolean {
    return (this.bytes[REGISTER_B] & this.bytes[REGISTER_C]) !== 0;
  }
}
