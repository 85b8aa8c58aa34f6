/** The MC146818's time and date bytes, 00h to 09h, and how one update cycle changes them. */

const SECONDS = 0;
const MINUTES = 2;
const HOURS = 4;
const DAY_OF_WEEK = 6;
const DATE = 7;
const MONTH = 8;
const YEAR = 9;

export const REGISTER_B = 0x0b;
const B_BINARY = 0x04;
export const B_24_HOUR = 0x02;
const B_DAYLIGHT_SAVING = 0x01;

const PM = 0x80;
const ALARM_ANY = 0xc0;
const SUNDAY = 1;
const APRIL = 4;
const OCTOBER = 10;
const DAYS_IN_MONTH: readonly number[] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function toBcd(value: number): number {
  return (Math.floor(value / 10) << 4) | (value % 10);
}

export class Calendar {
  private repeatedAnHour: boolean = false;

  /** `bytes` are the chip's; register B says how they are coded. */
  constructor(private readonly bytes: Uint8Array) {}

  /** Takes the date's UTC fields, so that the host's time zone plays no part. */
  set(time: Date): void {
    this.write(SECONDS, time.getUTCSeconds());
    this.write(MINUTES, time.getUTCMinutes());
    this.hour = time.getUTCHours();
    this.write(DAY_OF_WEEK, time.getUTCDay() + SUNDAY);
    this.write(DATE, time.getUTCDate());
    this.write(MONTH, time.getUTCMonth() + 1);
    this.write(YEAR, time.getUTCFullYear() % 100);
  }

  addSecond(): void {
    if (!this.carries(SECONDS, 0, 59) || !this.carries(MINUTES, 0, 59)) return;
    const hour = this.nextHour();
    this.hour = hour < 24 ? hour : 0;
    if (hour < 24) return;
    this.carries(DAY_OF_WEEK, 1, 7);
    if (this.carries(DATE, 1, this.daysInMonth) && this.carries(MONTH, 1, 12)) this.carries(YEAR, 0, 99);
  }

  /** Each alarm byte follows its time byte. */
  get matchesAlarm(): boolean {
    const { bytes } = this;
    return [SECONDS, MINUTES, HOURS].every(
      (index) => bytes[index + 1] >= ALARM_ANY || bytes[index + 1] === bytes[index],
    );
  }

  /** The chip keeps the United States rule of 1984: the last Sundays of April and October, at 2 AM. */
  private nextHour(): number {
    const isLastSunday = this.read(DAY_OF_WEEK) === SUNDAY && this.read(DATE) > this.daysInMonth - 7;
    if (this.hour !== 1 || !isLastSunday || !this.isSet(B_DAYLIGHT_SAVING)) return this.hour + 1;
    if (this.read(MONTH) === APRIL) return 3;
    this.repeatedAnHour = this.read(MONTH) === OCTOBER && !this.repeatedAnHour;
    return this.repeatedAnHour ? 1 : 2;
  }

  private get daysInMonth(): number {
    const month = this.read(MONTH);
    return month === 2 && this.read(YEAR) % 4 === 0 ? 29 : (DAYS_IN_MONTH[month - 1] ?? 31);
  }

  private get hour(): number {
    if (this.isSet(B_24_HOUR)) return this.read(HOURS);
    return (this.decode(this.bytes[HOURS] & ~PM) % 12) + (this.bytes[HOURS] & PM ? 12 : 0);
  }

  private set hour(hour: number) {
    const is24Hour = this.isSet(B_24_HOUR);
    this.write(HOURS, is24Hour ? hour : hour % 12 || 12);
    if (!is24Hour && hour >= 12) this.bytes[HOURS] |= PM;
  }

  /** Counts a byte up, and says whether it wrapped. */
  private carries(index: number, first: number, last: number): boolean {
    const next = this.read(index) + 1;
    this.write(index, next > last ? first : next);
    return next > last;
  }

  private read(index: number): number {
    return this.decode(this.bytes[index]);
  }

  private write(index: number, value: number): void {
    this.bytes[index] = this.isSet(B_BINARY) ? value : toBcd(value);
  }

  private decode(byte: number): number {
    return this.isSet(B_BINARY) ? byte : (byte >> 4) * 10 + (byte & 15);
  }

  private isSet(bit: number): boolean {
    return (this.bytes[REGISTER_B] & bit) !== 0;
  }
}
