import { describe, expect, it } from 'vitest';
import { Clock } from '../src/index.ts';

describe('the clock', () => {
  it('fires alarms at their own times, and those for one instant in the order set', () => {
    const clock = new Clock();
    const fired: string[] = [];
    const alarm = (name: string) => clock.alarm(() => fired.push(`${name} ${clock.nowNs}`));
    const [late, first, second, cancelled] = ['late', 'first', 'second', 'cancelled'].map(alarm);
    late.fireInNs(10);
    first.fireInNs(62.5);
    second.fireInNs(62.5);
    cancelled.fireInNs(5);
    late.fireInNs(100);
    cancelled.cancel();
    expect([clock.nextAlarmTicks, late.pending, cancelled.pending]).toEqual([125, true, false]);
    clock.advanceNs(100);
    expect(fired).toEqual(['first 62.5', 'second 62.5', 'late 100']);
    expect([clock.nextAlarmTicks, late.pending]).toEqual([Infinity, false]);
  });
});
