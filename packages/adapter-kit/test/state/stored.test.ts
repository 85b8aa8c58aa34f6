// States as the first release of the format saved them. They must open whole for ever: never make them again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { differences, folderMaker, runToHalt, stockSystem, TOUR_OUTPUT } from './support.ts';

const FOLDER = join(ROOT, 'test/fixtures/stored/state-v1');

it('opens the board and the stock cards, saved while tour.asm wrote to the fixed disk', () => {
  const state = readFileSync(join(FOLDER, 'stock.state'));
  const system = stockSystem({ state });
  expect(differences(state, system.saveState())).toEqual([]);
  system.machine.typist.type('ok');
  expect(runToHalt(system).machine.screenText()).toContain(TOUR_OUTPUT);
});

it("opens a model and a Verilog card, saved while the guest waited for the sound chip's timer", async () => {
  const state = readFileSync(join(FOLDER, 'cards.state'));
  const system = await (await folderMaker(FOLDER))({ state, savable: true });
  expect(differences(state, system.saveState())).toEqual([]);
  const { machine } = runToHalt(system);
  expect(machine.screenText()).toContain('Found the sound chip at 0388h');
  // 1 by its port, 2 in its memory, 3 and 4 by DMA, 20 for each of two blocks, 3 as a master, and 100 for its timer.
  expect(machine.channel.readIo(0x300)).toBe(153);
  machine.channel.idleNs(250e6);
  expect(machine.channel.readIo(0x300)).toBe(253);
});
