import { RealTimeClock } from '@mca-kit/chips';
import { Clock } from '@mca-kit/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const [A, B, C, D] = [0x0a, 0x0b, 0x0c, 0x0d];
const TIME_BYTES = [9, 8, 7, 6, 4, 2, 0];

function clockAt(time: string | number) {
  const clock = new Clock();
  const pins = { irq8: false };
  const rtc = new RealTimeClock(
    { clock, interrupt: (active) => (pins.irq8 = active) },
    new Date(typeof time === 'string' ? `${time}Z` : time),
  );
  const read = (address: number) => {
    rtc.write(0, address);
    return rtc.read(1);
  };
  const write = (address: number, value: number) => {
    rtc.write(0, address);
    rtc.write(1, value);
  };
  /** Year, month, date, day of the week, hours, minutes and seconds, in hex. */
  const shown = () => TIME_BYTES.map((address) => read(address).toString(16)).join(' ');
  return { clock, pins, rtc, read, write, shown, wait: (seconds: number) => clock.advanceNs(seconds * 1e9) };
}

describe('the real-time clock', () => {
  it("keeps the calendar as JavaScript's Date does", () => {
    const lateEvenings = fc.integer({ min: 3650, max: 40_000 }).map((day) => day * 86_400_000 - 50_000);
    const property = fc.property(lateEvenings, fc.nat(100), (start, seconds) => {
      const { shown, wait } = clockAt(start);
      wait(seconds);
      const end = new Date(start + seconds * 1000);
      const date = [end.getUTCFullYear() % 100, end.getUTCMonth() + 1, end.getUTCDate(), end.getUTCDay() + 1];
      expect(shown()).toBe([...date, end.getUTCHours(), end.getUTCMinutes(), end.getUTCSeconds()].join(' '));
    });
    fc.assert(property, { seed: 146818, numRuns: 500 });
  });

  it.each([
    ['1988-02-28T23:59:59', '88 2 29 2 0 0 0'],
    ['1987-02-28T23:59:59', '87 3 1 1 0 0 0'],
    ['1999-12-31T23:59:59', '0 1 1 7 0 0 0'],
  ])('goes on from %s', (start, next) => {
    const { shown, wait } = clockAt(start);
    wait(1);
    expect(shown()).toBe(next);
  });

  it.each([
    ['BCD', 0x00, 0x11, 0x92],
    ['BCD', 0x00, 0x92, 0x81],
    ['BCD', 0x00, 0x91, 0x12],
    ['binary', 0x04, 0x0b, 0x8c],
  ])('counts 12 hours in %s (register B %i, hour %i)', (_, mode, hour, nextHour) => {
    const { read, write, wait } = clockAt('1987-04-02T00:00:00');
    write(B, mode);
    write(4, hour);
    for (const address of [0, 2]) write(address, mode ? 59 : 0x59);
    wait(1);
    expect([read(4), read(2), read(0)]).toEqual([nextHour, 0, 0]);
  });

  it('skips an hour in April and repeats one in October, if asked to', () => {
    const spring = clockAt('1987-04-26T01:59:59');
    spring.write(B, 0x03);
    spring.wait(1);
    expect(spring.read(4)).toBe(3);

    const autumn = clockAt('1987-10-25T01:59:59');
    autumn.write(B, 0x03);
    autumn.wait(1);
    expect(autumn.read(4)).toBe(1);
    autumn.wait(3600);
    expect(autumn.read(4)).toBe(2);
  });

  it('shows UIP for the last 2228 µs before the time changes', () => {
    const { read, wait } = clockAt('1987-04-02T12:00:00');
    const seen = [0.99777, 0.000004, 0.00222, 0.00001].map((seconds) => {
      wait(seconds);
      return [read(A), read(0)];
    });
    expect(seen.flat()).toEqual([0x26, 0, 0xa6, 0, 0xa6, 0, 0x26, 1]);
  });

  it('stands still under SET, and updates half a second after its divider is released', () => {
    const { read, write, wait } = clockAt('1987-04-02T12:00:00');
    write(B, 0x92);
    wait(5.25);
    expect([read(0), read(B)]).toEqual([0, 0x82]);
    write(A, 0x76);
    write(B, 0x02);
    wait(5);
    write(A, 0x26);
    wait(0.499);
    expect(read(0)).toBe(0);
    wait(0.002);
    expect(read(0)).toBe(1);
  });

  it.each([
    [1, 256],
    [2, 128],
    [3, 8192],
    [6, 1024],
    [15, 2],
  ])('at rate %i interrupts %i times a second', (rate, hertz) => {
    const { clock, pins, read, write } = clockAt('1987-04-02T12:00:00');
    write(A, 0x20 | rate);
    write(B, 0x42);
    let count = 0;
    for (; clock.nowNs < 1e9; count++) {
      clock.advanceTicks(clock.nextAlarmTicks - clock.nowTicks);
      expect([pins.irq8, read(C) & 0xc0, pins.irq8]).toEqual([true, 0xc0, false]);
    }
    expect(count).toBe(hertz);
  });

  it('sets flags without their enables, and interrupts as soon as one is enabled', () => {
    const { clock, pins, read, write, wait } = clockAt('1987-04-02T12:00:00');
    wait(1);
    expect([pins.irq8, clock.nextAlarmTicks]).toEqual([false, Infinity]);
    write(B, 0x12);
    expect([pins.irq8, read(C), read(C)]).toEqual([true, 0xd0, 0]);
  });

  it('rings at the alarm time, where C0h and up matches anything', () => {
    const { pins, read, write, wait } = clockAt('1987-04-02T12:00:00');
    for (const [address, value] of [
      [1, 0x30],
      [3, 0x02],
      [5, 0xc0],
      [B, 0x22],
    ])
      write(address, value);
    wait(149.9);
    expect(pins.irq8).toBe(false);
    wait(0.2);
    expect([pins.irq8, read(C) & 0xa0]).toEqual([true, 0xa0]);
    wait(3599.8);
    expect(pins.irq8).toBe(false);
    wait(0.2);
    expect(pins.irq8).toBe(true);
  });

  it('reports a lost battery once', () => {
    const { read } = clockAt('1987-04-02T12:00:00');
    expect([read(D), read(D)]).toEqual([0, 0x80]);
  });

  it('has six address bits', () => {
    const { read, write } = clockAt('1987-04-02T12:00:00');
    write(0x50, 0x44);
    expect(read(0x90)).toBe(0x44);
  });
});
