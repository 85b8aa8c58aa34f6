import { parse } from '@mca-kit/adf-parser';
import { Machine } from '@mca-kit/ps2';
import { describe, expect, it } from 'vitest';
import { amplitudeAt } from '../../../test/support/sound.ts';
import { type AdapterContext, defineAdapter } from '../src/index.ts';

const ADF = parse('AdapterId 6A10h AdapterName "Tone" NumBytes 1').model;

/** A sine from a DAC at 400 kHz. */
const sine = (hz: number, peak: number) => (card: AdapterContext) => {
  const audio = card.audio();
  const clock = card.timer(() => {
    audio.level = peak * Math.sin((2 * Math.PI * hz * card.nowNs) / 1e9);
    clock.start(2500);
  });
  card.onReset(() => clock.start(2500));
};

function machineWith(...builds: ((card: AdapterContext) => void)[]) {
  const cards = builds.map((build) => defineAdapter(build).create(ADF));
  const machine = new Machine({ cards: Object.fromEntries(cards.map((card, index) => [index + 1, card])) });
  const { channel, speaker } = machine;
  const samples: number[] = [];
  speaker.listen((sample) => samples.push(sample));
  function enable(slot: number, bit = 1) {
    channel.writeIo(0x94, 0xff);
    channel.writeIo(0x96, 0x07 + slot);
    channel.writeIo(0x102, bit);
  }
  for (const index of cards.keys()) enable(index + 1);
  /** The last 100 ms of 130. */
  function listen() {
    channel.idleNs(130e6);
    speaker.flush();
    return samples.slice(-4410);
  }
  return { channel, cards, enable, listen };
}

describe('the AUDIO line', () => {
  it.for([
    [50, -3],
    [1000, 0],
    [10_000, -3],
  ])('passes %i Hz at %i dB, as the manual allows', ([hz, decibels]) => {
    const amplitude = amplitudeAt(machineWith(sine(hz, 1)).listen(), hz);
    expect(20 * Math.log10(amplitude / 16_000)).toBeCloseTo(decibels, 0.5);
  });

  it("adds two cards and the timer's tone, and drops a card that is disabled", () => {
    const { channel, enable, listen } = machineWith(sine(700, 0.5), sine(1100, 0.25));
    // 1,193,182 / 3,977 is 300 Hz. A square wave's fundamental is 4 / pi of its peak.
    for (const [port, value] of [
      [0x43, 0xb6],
      [0x42, 3977 & 0xff],
      [0x42, 3977 >> 8],
      [0x61, 3],
    ])
      channel.writeIo(port, value);
    const thousands = (samples: number[]) => [700, 1100, 300].map((hz) => Math.round(amplitudeAt(samples, hz) / 1000));
    expect(thousands(listen())).toEqual([8, 4, 10]);
    enable(1, 0);
    expect(thousands(listen())).toEqual([0, 4, 10]);
  });

  it('clips a card at 2.5 V peak to peak, and refuses what is no number', () => {
    expect(amplitudeAt(machineWith(sine(1000, 1000)).listen(), 1000) / 16_000).toBeCloseTo(4 / Math.PI, 1);
    expect(machineWith(sine(1000, Number.NaN)).listen).toThrow('slot 1 threw RangeError: an audio level');
  });
});

it('calls onEnd once, and blames the slot for what it throws', () => {
  const ends: number[] = [];
  const { channel, cards } = machineWith(
    (card) => card.onEnd(() => ends.push(card.nowNs)),
    (card) => card.onEnd(() => JSON.parse('')),
  );
  channel.idleNs(1000);
  cards[0].close();
  cards[0].close();
  expect(ends).toEqual([channel.clock.nowNs]);
  expect(() => cards[1].close()).toThrow('the card in slot 2 threw SyntaxError');
});
