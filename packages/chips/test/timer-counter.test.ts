import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TimerCounter } from '../src/timer/counter.ts';

const LOW_BYTE_ONLY = 0x10;
const BOTH_BYTES = 0x30;

function counterIn(mode: number, count: number, gate = true) {
  const counter = new TimerCounter();
  counter.setGate(gate);
  counter.writeControl(LOW_BYTE_ONLY | (mode << 1));
  counter.writeCount(count);
  return counter;
}

/** The count after each CLK pulse, with a trailing _ while OUT is low, as in Intel's timing diagrams. */
function watch(counter: TimerCounter, pulses: number) {
  return Array.from({ length: pulses }, () => {
    counter.advance(1);
    return `${counter.readCount().toString(16)}${counter.out ? '' : '_'}`;
  }).join(' ');
}

function trigger(counter: TimerCounter) {
  counter.setGate(false);
  counter.setGate(true);
  return counter;
}

describe('a counter', () => {
  it('in mode 0 goes high after N + 1 pulses, and wraps', () => {
    expect(watch(counterIn(0, 4), 7)).toBe('4_ 3_ 2_ 1_ 0 ff fe');
  });

  it('in mode 0 loads but does not count while the gate is low', () => {
    const counter = counterIn(0, 3, false);
    expect(watch(counter, 3)).toBe('3_ 3_ 3_');
    counter.setGate(true);
    expect(watch(counter, 3)).toBe('2_ 1_ 0');
  });

  it('in mode 0 stops and goes low at the first byte of a new count', () => {
    const counter = new TimerCounter();
    counter.writeControl(BOTH_BYTES);
    for (const byte of [2, 0]) counter.writeCount(byte);
    counter.advance(3);
    expect(counter.out).toBe(true);
    counter.writeCount(5);
    counter.advance(100);
    expect([counter.out, counter.readCount(), counter.readCount()]).toEqual([false, 0, 0]);
  });

  it('in mode 1 is low for N pulses from each trigger', () => {
    const counter = counterIn(1, 3);
    counter.advance(9);
    expect(counter.out).toBe(true);
    expect(watch(trigger(counter), 2)).toBe('3_ 2_');
    expect(watch(trigger(counter), 5)).toBe('3_ 2_ 1_ 0 ff');
  });

  it('in mode 2 is low for one pulse in N, and takes a new count at the end of a cycle', () => {
    const counter = counterIn(2, 3);
    expect(watch(counter, 7)).toBe('3 2 1_ 3 2 1_ 3');
    counter.writeCount(5);
    expect(watch(counter, 8)).toBe('2 1_ 5 4 3 2 1_ 5');
  });

  it('in mode 3 counts by two, and stays high a pulse longer for an odd count', () => {
    expect(watch(counterIn(3, 4), 9)).toBe('4 2 4_ 2_ 4 2 4_ 2_ 4');
    expect(watch(counterIn(3, 5), 10)).toBe('4 2 0 4_ 2_ 4 2 0 4_ 2_');
  });

  it.each([2, 3])('in mode %i goes high when the gate falls, and starts again when it rises', (mode) => {
    const counter = counterIn(mode, 4);
    counter.advance(4);
    expect(counter.out).toBe(false);
    counter.setGate(false);
    expect(counter.out).toBe(true);
    counter.advance(50);
    counter.setGate(true);
    expect(watch(counter, 1)).toBe('4');
  });

  it('in mode 4 strobes once, N + 1 pulses after its count', () => {
    const counter = counterIn(4, 3);
    expect(watch(counter, 6)).toBe('3 2 1 0_ ff fe');
    expect(counter.advance(200_000)).toBe(false);
  });

  it('in mode 5 strobes N + 1 pulses after a trigger, whatever the gate does next', () => {
    const counter = trigger(counterIn(5, 3));
    counter.setGate(false);
    expect(watch(counter, 5)).toBe('3 2 1 0_ ff');
  });

  it('takes modes 6 and 7 as 2 and 3', () => {
    expect(watch(counterIn(6, 3), 4)).toBe('3 2 1_ 3');
    expect(watch(counterIn(7, 4), 4)).toBe('4 2 4_ 2_');
  });

  it('counts four decades in BCD, where 0 means 10000', () => {
    const counter = new TimerCounter();
    counter.writeControl(BOTH_BYTES | 1);
    for (const byte of [0, 0]) counter.writeCount(byte);
    counter.advance(1 + 8766);
    expect([counter.readCount(), counter.readCount(), counter.out]).toEqual([0x34, 0x12, false]);
    expect([counter.advance(1233), counter.advance(1)]).toEqual([false, true]);
  });

  it('holds the first latched count until both bytes are read', () => {
    const counter = new TimerCounter();
    counter.writeControl(BOTH_BYTES);
    for (const byte of [0x01, 0x20]) counter.writeCount(byte);
    counter.advance(2);
    counter.writeControl(0);
    counter.advance(0x100);
    counter.writeControl(0);
    expect([1, 2, 3, 4].map(() => counter.readCount())).toEqual([0x00, 0x20, 0x00, 0x1f]);
  });

  it('ends in the same state after one long jump as after single pulses', () => {
    const step = fc.record({ pulses: fc.nat(700), gate: fc.boolean(), count: fc.option(fc.nat(255)) });
    const property = fc.property(fc.nat(5), fc.nat(40), fc.array(step), (mode, first, steps) => {
      const [jumping, stepping] = [counterIn(mode, first), counterIn(mode, first)];
      for (const { pulses, gate, count } of steps) {
        const rose = Array.from({ length: pulses }, () => stepping.advance(1)).includes(true);
        expect(jumping.advance(pulses)).toBe(rose);
        expect([jumping.readCount(), jumping.out]).toEqual([stepping.readCount(), stepping.out]);
        for (const counter of [jumping, stepping]) {
          counter.setGate(gate);
          if (count !== null) counter.writeCount(count);
        }
      }
    });
    fc.assert(property, { seed: 8254, numRuns: 150 });
  });
});
