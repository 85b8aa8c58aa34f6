// A run that is saved and restored again and again, each time into a new machine, must equal one that is never broken.
import type { ModelName } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import {
  ChannelDigest,
  differences,
  disketteOf,
  exampleMaker,
  type Maker,
  runToHalt,
  seeded,
  stockSystem,
  TOUR_OUTPUT,
  tourImage,
} from './support.ts';

const MARK_PORT = 0xe9;

/** Runs to each moment in turn, and then to the end. Gives the last state. */
async function relay(make: Maker, moments: number[], endSeconds: number, digest?: ChannelDigest) {
  let state: Uint8Array | undefined;
  for (const seconds of [...moments.sort((a, b) => a - b), endSeconds]) {
    const system = await make({ savable: true, state });
    digest?.follow(system.machine);
    system.run(seconds - system.machine.seconds);
    state = system.saveState();
  }
  return state as Uint8Array;
}

describe("the board and the kit's cards", () => {
  it.for<[ModelName, boolean, number]>([
    ['8580-071', true, 1],
    ['8580-111', false, 2],
    ['8565', false, 3],
  ])('%s, with the channel watched: %s', async ([model, isWatched, seed], context) => {
    const image = tourImage(context);
    const marks = [0];
    const make: Maker = (options) => {
      const system = stockSystem({ diskettes: [disketteOf(image)], ...options }, model);
      const { machine } = system;
      // The keys are typed in the last part but one, so that some are on their way at a break.
      machine.watchPorts((port, _size, value) => {
        if (port === 0x2f8 && value === 0x5a && !machine.typist.pending) machine.typist.type('ok');
      });
      return system;
    };
    const unbroken = await make();
    const [expected, actual] = isWatched ? [new ChannelDigest(), new ChannelDigest()] : [];
    expected?.follow(unbroken.machine);
    unbroken.machine.watchPorts((port) => port === MARK_PORT && marks.push(unbroken.machine.seconds));
    runToHalt(unbroken);
    expect(unbroken.machine.screenText()).toContain(TOUR_OUTPUT);

    const random = seeded(seed);
    const between = (from: number, to: number) => from + random() * (to - from);
    const moments = [
      0,
      ...Array.from({ length: 2 }, () => between(0, marks[1])),
      ...marks
        .slice(2)
        .map((mark, index) => between(marks[index + 1], mark))
        .filter((_, index) => isWatched || (index + seed) % 2 === 0),
      ...(expected?.transferSeconds.filter((_, index) => index % 700 === 350) ?? []),
    ];
    const last = await relay(make, moments, unbroken.machine.seconds, actual);
    expect(differences(unbroken.saveState(), last)).toEqual([]);
    expect([actual?.events, actual?.digest]).toEqual([expected?.events, expected?.digest]);
  });
});

it.for([
  ['dma-sound', 'Played; the DMA count is FFFFh'],
  ['bus-master', 'Both copies match'],
  ['verilog-card', 'The sum is 00D2h'],
  ['sound-timer', 'Found the sound chip at 0388h'],
])('the example %s', async ([name, output], context) => {
  const make = await exampleMaker(context, name);
  const [expected, actual] = [new ChannelDigest(), new ChannelDigest()];
  // It logs nothing, so this also shows that the log changes nothing.
  const unbroken = await make();
  const { machine } = unbroken;
  expected.follow(machine);
  machine.breakpoints.add(0x7c00);
  unbroken.run(30);
  const bootSeconds = machine.seconds;
  machine.breakpoints.clear();
  runToHalt(unbroken);
  expect(machine.screenText()).toContain(output);

  const random = seeded(name.length);
  const { transferSeconds } = expected;
  const moments = [
    random() * bootSeconds,
    ...Array.from({ length: 3 }, () => bootSeconds + random() * (machine.seconds - bootSeconds)),
    ...transferSeconds.slice(0, 3).map(() => transferSeconds[Math.floor(random() * transferSeconds.length)]),
  ];
  const restored = (await make({ state: await relay(make, moments, machine.seconds, actual) })).machine;
  expect([actual.events, actual.digest]).toEqual([expected.events, expected.digest]);
  const outcome = (of: typeof machine) => [
    of.seconds,
    of.registers(),
    of.screenText(),
    of.channel.utilisation(),
    of.channel.monitor.findings,
  ];
  expect(outcome(restored)).toEqual(outcome(machine));
});
