import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SIMULATION_STATE, type Simulation } from '@mca-kit/netlist';
import { readStateFile, writeStateFile } from '@mca-kit/pc';
import { Clock, restoreAt } from '@mca-kit/sim';
import { loadCards, loadSystem } from 'mca-kit/system';
import { expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { VirtualSystem } from '../../src/system/index.ts';
import { DATA_INPUTS, EDGE_INPUTS, randomDesign, seeded } from '../engines/random-design.ts';
import { openRig } from '../engines/rig.ts';
import { ChannelDigest, differences, folderMaker } from './support.ts';

it("gives a random design's latches, registers and memories to a copy that has had other inputs", async () => {
  const files = { 'design.v': randomDesign(5, 40) };
  const [original, copy] = [await openRig(files, 'netlist'), await openRig(files, 'netlist')];
  const below = seeded(5);
  const inputs = [
    ...Object.entries(DATA_INPUTS),
    ...[...EDGE_INPUTS, ...EDGE_INPUTS].map((name) => [name, 1] as const),
  ];
  const change = () => {
    const [name, bits] = inputs[below(inputs.length)];
    return { [name]: Array.from({ length: bits }, () => '000000000111111111x'[below(bits > 1 ? 18 : 19)]).join('') };
  };
  for (let round = 0; round < 20; round++) {
    for (let step = 0; step < 30; step++) for (const rig of [original, copy]) rig.step(change(), 20);
    expect(copy.step({})).not.toEqual(original.step({}));
    const saved = readStateFile(writeStateFile(SIMULATION_STATE.save(original.design as Simulation, {})));
    restoreAt(new Clock(), 0, (restoring) => SIMULATION_STATE.restore(saved, copy.design as Simulation, restoring));
    for (let step = 0; step < 30; step++) {
      const [next, waitNs] = [change(), 1 + below(60)];
      expect(copy.step(next, waitNs)).toEqual(original.step(next, waitNs));
    }
  }
});

it('saves a Verilog bus master in the middle of its copy', async () => {
  const folder = join(ROOT, 'packages/adapter-kit/test/verilog-master');
  const system = await loadSystem(folder);
  const cards = await loadCards(system);
  const unbroken = new VirtualSystem({ system, cards, savable: true });
  unbroken.run(30, () => unbroken.standstill !== undefined);
  const block = Uint8Array.from({ length: 64 }, (_, index) => 3 * index + 1);
  unbroken.machine.writeMemory(0x9000, block);
  for (const [pin, value] of Object.entries({ source: 0x9000, target: 0xa000, words: 32, go: 1 }))
    cards[1].pins?.set(pin, value);

  const make = await folderMaker(folder);
  const [expected, actual] = [new ChannelDigest(), new ChannelDigest()];
  let state = unbroken.saveState();
  expected.follow(unbroken.machine);
  const start = unbroken.machine.seconds;
  unbroken.run(100e-6);
  const moments = [3e-6, 11e-6, 24e-6].map((seconds) => start + seconds);
  for (const seconds of [...moments, unbroken.machine.seconds]) {
    const restored = await make({ state });
    actual.follow(restored.machine);
    restored.run(seconds - restored.machine.seconds);
    state = restored.saveState();
  }
  expect(expected.transferSeconds.at(-1)).toBeGreaterThan(moments[2]);
  expect(unbroken.machine.readMemory(0xa000, 64)).toEqual(block);
  expect([actual.digest, differences(unbroken.saveState(), state)]).toEqual([expected.digest, []]);
});

it.for([
  ['card.v', 'reg [3:0] waited;', 'reg [4:0] waited;', 'its register waited is new, or of another size'],
  ['card.v', "16'h0388", "16'h0380", 'its wire base now has another value'],
  ['chips.ts', 'data.drive(status)', 'data.drive(status + 1)', /its chips does not repeat .* it drove other levels/],
  ['chips.ts', '80_000', '90_000', /its chips does not repeat .* timer/],
] as const)('refuses a state if %s has changed "%s" to "%s"', async ([file, from, to, cause]) => {
  const folder = scratch();
  cpSync(join(ROOT, 'test/fixtures/stored/state-v1'), folder, { recursive: true });
  writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  const make = await folderMaker(folder);
  await expect(make({ state: readFileSync(join(folder, 'cards.state')) })).rejects.toThrow(cause);
});
