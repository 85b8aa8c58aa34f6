import { Timer8254 } from '@mca-kit/chips';
import { SPEAKER_SAMPLE_HZ, Speaker } from '@mca-kit/pc';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';
import { SystemTimers } from '../src/logic/system-timers.ts';
import { Watchdog } from '../src/logic/watchdog.ts';

const PULSE_NS = 12_000 / 14.31818;

function board() {
  const clock = new Clock();
  const pins = { irq0: false, nmi: false };
  const timer = new Timer8254(clock);
  const watchdog = new Watchdog((active) => (pins.nmi = active));
  const timers = new SystemTimers(timer, watchdog, (active) => (pins.irq0 = active));
  const program = (offset: number, control: number, count: number) => {
    timers.write(3, control);
    timers.write(offset, count & 0xff);
    timers.write(offset, count >> 8);
  };
  return { clock, pins, timer, timers, program };
}

describe('the system timers', () => {
  it('interrupt 18.2065 times a second with a count of 0', () => {
    const { clock, pins, timers, program } = board();
    program(0, 0x36, 0);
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
    program(0, 0x34, 2);
    clock.advanceNs(1e9);
    expect([pins.irq0, clock.nextAlarmTicks]).toEqual([true, Infinity]);
    timers.clearInterrupt();
    expect(pins.irq0).toBe(false);
    clock.advanceNs(2 * PULSE_NS + 1);
    expect(pins.irq0).toBe(true);
  });

  it('ignore the reserved counter 1 and read-back commands', () => {
    const { clock, timers, program } = board();
    program(0, 0x34, 1000);
    for (const control of [0x54, 0xc2]) timers.write(3, control);
    clock.advanceNs(101.5 * PULSE_NS);
    expect(timers.read(0) + 256 * timers.read(0)).toBe(900);
  });
});

describe('the watchdog', () => {
  function armed(count: number) {
    const parts = board();
    parts.program(0, 0x34, 1193);
    parts.timers.write(7, 0x10);
    parts.timers.write(4, count);
    return parts;
  }

  it('stays quiet while IRQ 0 is served', () => {
    const { clock, pins, timers } = armed(1);
    for (let tick = 0; tick < 50; tick++) {
      clock.advanceNs(0.9e6);
      timers.clearInterrupt();
    }
    expect([pins.nmi, timers.read(4)]).toEqual([false, 1]);
  });

  it('raises NMI when IRQ 0 has waited for its count of periods', () => {
    const { clock, pins, timers } = armed(3);
    clock.advanceNs(3.5e6);
    timers.write(7, 0x00);
    expect(pins.nmi).toBe(false);
    clock.advanceNs(1e6);
    expect([pins.nmi, timers.watchdog.timedOut, timers.read(4), timers.read(4)]).toEqual([true, true, 1, 0]);
  });

  it('cannot be disabled, nor timer 0 stopped, until IRQ 0 is cleared', () => {
    const { clock, pins, timers } = armed(3);
    clock.advanceNs(2.5e6);
    timers.write(7, 0x10);
    timers.write(3, 0x30);
    clock.advanceNs(2e6);
    expect(pins.nmi).toBe(true);
    timers.clearInterrupt();
    timers.write(7, 0x10);
    clock.advanceNs(1e9);
    expect(pins.nmi).toBe(false);
  });
});

describe('the speaker', () => {
  function record(play: (parts: ReturnType<typeof board>, speaker: Speaker) => void) {
    const parts = board();
    const speaker = new Speaker(parts.timer);
    const samples: number[] = [];
    speaker.listen((sample) => samples.push(sample));
    play(parts, speaker);
    speaker.flush();
    return { samples, cycles: samples.filter((sample, index) => sample < 0 && samples[index - 1] >= 0).length };
  }

  it("sounds timer 2's tone", () => {
    const { samples, cycles } = record(({ clock, program }, speaker) => {
      program(2, 0xb6, 2712);
      speaker.setEnabled(true);
      clock.advanceNs(1.00001e9);
    });
    expect([samples.length, cycles]).toEqual([SPEAKER_SAMPLE_HZ, 440]);
  });

  it('follows its enable bit while the gate holds the timer high', () => {
    const { cycles } = record(({ clock, timer, program }, speaker) => {
      program(2, 0xb6, 100);
      timer.setGate2(false);
      for (let half = 0; half < 200; half++) {
        speaker.setEnabled(half % 2 === 0);
        clock.advanceNs(0.5e6);
      }
    });
    expect(cycles).toBe(100);
  });

  it('is silent while disabled', () => {
    const { samples } = record(({ clock, program }) => {
      program(2, 0xb6, 2712);
      clock.advanceNs(1e7);
    });
    expect(new Set(samples)).toEqual(new Set([0]));
  });
});
