import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Channel } from '../src/index.ts';
import { elapsedNs, master, record } from './support/cards.ts';

describe('refresh', () => {
  const refreshStarts = (channel: Channel) => {
    const starts: number[] = [];
    channel.observe({ refresh: ({ dueTicks }) => starts.push(dueTicks / 2) });
    return starts;
  };

  it('comes every 15.12 us, or every 0.8 us at the fast rate', () => {
    const channel = new Channel();
    const starts = refreshStarts(channel);
    channel.idleNs(50_000);
    channel.board.setFastRefresh(true);
    channel.idleNs(2500);
    expect(starts).toEqual([15_120, 30_240, 45_360, 50_800, 51_600, 52_400]);
  });

  it('takes 625 ns from the processor each time, and flips bit 4 of port 61h', () => {
    const channel = new Channel();
    expect(elapsedNs(channel, () => channel.spendTicks(2 * 15_000))).toBe(15_000);
    expect(channel.board.refreshToggle).toBe(false);
    expect(elapsedNs(channel, () => channel.spendTicks(2 * 1000))).toBe(1625);
    expect(channel.board.refreshToggle).toBe(true);
    expect(elapsedNs(channel, () => channel.spendTicks(2 * 1000 * (15_120 - 625)))).toBe(1000 * 15_120);
  });

  it('lets the processor in between fast refreshes', () => {
    const channel = new Channel();
    channel.board.setFastRefresh(true);
    const taken = elapsedNs(channel, () => {
      for (let count = 0; count < 700; count++) channel.readIo(0x300);
    });
    // 175 ns of each 800 are free, and the reads need 250 each.
    expect(taken / 800).toBeCloseTo(1000, -1);
  });

  it('is no alarm, so an idle hour passes in one step', () => {
    const channel = new Channel();
    let steps = 0;
    channel.idleUntil(() => ++steps < 0, 3600e9);
    expect(steps).toBeLessThan(5);
    expect(channel.utilisation().refreshNs).toBe(Math.floor(3600e9 / 15_120) * 625);
  });
});

describe('processor time', () => {
  const script = fc.array(fc.record({ work: fc.integer({ min: 1, max: 90_000 }), port: fc.boolean() }), {
    minLength: 5,
  });

  function run(steps: { work: number; port: boolean }[], slice: number, options: { port90: number; traced: boolean }) {
    const channel = new Channel();
    channel.writeIo(0x90, options.port90);
    const card = master(channel, 1, { level: 9, burst: true });
    const { cycles } = record(channel);
    const alarms: number[] = [];
    const alarm = channel.clock.alarm(() => {
      alarms.push(channel.clock.nowTicks);
      card.start(5);
      alarm.fireInNs(9973);
    });
    alarm.fireInNs(100);
    if (options.traced) channel.observe({ refresh() {}, line() {} });
    for (const { work, port } of steps) {
      for (let left = work; left > 0; left -= slice) channel.spendTicks(Math.min(left, slice));
      if (port) channel.readIo(0x300);
    }
    const { elapsedNs, refreshNs, arbitrationNs } = channel.utilisation();
    return { alarms, cycles: cycles.map((cycle) => cycle.startTicks), elapsedNs, refreshNs, arbitrationNs };
  }

  it('gives the same simulated time however it is sliced, traced or not', () => {
    const property = fc.property(
      script,
      fc.integer({ min: 50, max: 5000 }),
      fc.constantFrom(0, 0x80),
      (steps, slice, port90) => {
        expect(run(steps, slice, { port90, traced: true })).toEqual(run(steps, Infinity, { port90, traced: false }));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('offers a slice that ends at the next alarm, or at the refresh that holds it', () => {
    const property = fc.property(fc.integer({ min: 1, max: 400_000 }), (alarmTicks) => {
      const channel = new Channel();
      let fired = false;
      channel.clock.alarm(() => (fired = true)).fireAtTicks(alarmTicks);
      channel.spendNs(channel.quietNs - 0.5);
      expect(fired).toBe(false);
      channel.spendNs(1);
      expect(fired).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
