import { Clock } from '@mca-kit/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SPEAKER_SAMPLE_HZ, Speaker } from '../src/chips/speaker.ts';
import { SystemTimers } from '../src/chips/system-timers.ts';
import { TimerCounter } from '../src/chips/timer-counter.ts';

const LOW_BYTE_ONLY = 0x10;
const BOTH_BYTES = 0x30;
const PULSE_NS = 12_000 / 14.31818;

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

function board() {
  const clock = new Clock();
  const pins = { irq0: false, nmi: false };
  const timers = new SystemTimers({
    clock,
    interrupt: (active) => (pins.irq0 = active),
    watchdog: (active) => (pins.nmi = active),
  });
  const program = (port: number, control: number, count: number) => {
    timers.write(0x43, control);
    timers.write(port, count & 0xff);
    timers.write(port, count >> 8);
  };
  return { clock, pins, timers, program };
}

describe('the system timers', () => {
  it('interrupt 18.2065 times a second with a count of 0', () => {
    const { clock, pins, timers, program } = board();
    program(0x40, 0x36, 0);
    let ticks = 0;
    while (clock.nowNs < 3600e9) {
      clock.advanceTicks(clock.nextAlarmTicks - clock.nowTicks);
      if (pins.irq0) ticks++;
      timers.clearInterrupt();
    }
    expect(ticks).toBe(65_543);
  });

  it('hold IRQ 0 until it is cleared, and need no alarm meanwhile', () => {
    const { clock, pins, timers, program } = board();
    program(0x40, 0x34, 2);
    clock.advanceNs(1e9);
    expect([pins.irq0, clock.nextAlarmTicks]).toEqual([true, Infinity]);
    timers.clearInterrupt();
    expect(pins.irq0).toBe(false);
    clock.advanceNs(2 * PULSE_NS + 1);
    expect(pins.irq0).toBe(true);
  });

  it('ignore the reserved counter 1 and read-back commands', () => {
    const { clock, timers, program } = board();
    program(0x40, 0x34, 1000);
    for (const control of [0x54, 0xc2]) timers.write(0x43, control);
    clock.advanceNs(101.5 * PULSE_NS);
    expect(timers.read(0x40) + 256 * timers.read(0x40)).toBe(900);
  });
});

describe('the watchdog', () => {
  function armed(count: number) {
    const parts = board();
    parts.program(0x40, 0x34, 1193);
    parts.timers.write(0x47, 0x10);
    parts.timers.write(0x44, count);
    return parts;
  }

  it('stays quiet while IRQ 0 is served', () => {
    const { clock, pins, timers } = armed(1);
    for (let tick = 0; tick < 50; tick++) {
      clock.advanceNs(0.9e6);
      timers.clearInterrupt();
    }
    expect([pins.nmi, timers.read(0x44)]).toEqual([false, 1]);
  });

  it('raises NMI when IRQ 0 has waited for its count of periods', () => {
    const { clock, pins, timers } = armed(3);
    clock.advanceNs(3.5e6);
    timers.write(0x47, 0x00);
    expect(pins.nmi).toBe(false);
    clock.advanceNs(1e6);
    expect([pins.nmi, timers.watchdog.timedOut, timers.read(0x44), timers.read(0x44)]).toEqual([true, true, 1, 0]);
  });

  it('cannot be disabled, nor timer 0 stopped, until IRQ 0 is cleared', () => {
    const { clock, pins, timers } = armed(3);
    clock.advanceNs(2.5e6);
    timers.write(0x47, 0x10);
    timers.write(0x43, 0x30);
    clock.advanceNs(2e6);
    expect(pins.nmi).toBe(true);
    timers.clearInterrupt();
    timers.write(0x47, 0x10);
    clock.advanceNs(1e9);
    expect(pins.nmi).toBe(false);
  });
});

describe('the speaker', () => {
  function record(play: (parts: ReturnType<typeof board>, speaker: Speaker) => void) {
    const parts = board();
    const speaker = new Speaker(parts.timers);
    const samples: number[] = [];
    speaker.listen((sample) => samples.push(sample));
    play(parts, speaker);
    speaker.flush();
    return { samples, cycles: samples.filter((sample, index) => sample < 0 && samples[index - 1] >= 0).length };
  }

  it("sounds timer 2's tone", () => {
    const { samples, cycles } = record(({ clock, program }, speaker) => {
      program(0x42, 0xb6, 2712);
      speaker.setEnabled(true);
      clock.advanceNs(1.00001e9);
    });
    expect([samples.length, cycles]).toEqual([SPEAKER_SAMPLE_HZ, 440]);
  });

  it('follows its enable bit while the gate holds the timer high', () => {
    const { cycles } = record(({ clock, timers, program }, speaker) => {
      program(0x42, 0xb6, 100);
      timers.setGate2(false);
      for (let half = 0; half < 200; half++) {
        speaker.setEnabled(half % 2 === 0);
        clock.advanceNs(0.5e6);
      }
    });
    expect(cycles).toBe(100);
  });

  it('is silent while disabled', () => {
    const { samples } = record(({ clock, program }) => {
      program(0x42, 0xb6, 2712);
      clock.advanceNs(1e7);
    });
    expect(new Set(samples)).toEqual(new Set([0]));
  });
});
