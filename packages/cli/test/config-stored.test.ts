// Files that an earlier version saved must go on opening whole.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { automaticConfiguration, formatStateFile, readEquipment, readRecords } from '@mca-kit/pos-sim';
import { expect, it } from 'vitest';
import { ROOT } from '../../../test/support/mca.ts';
import { loadCmos, loadCommandSystem } from '../src/system/index.ts';

const at = (name: string) => join(ROOT, 'test/fixtures/stored/system-v1', name);

it('opens a system.json of version 1', async () => {
  expect(await loadCommandSystem([at('system.json')])).toMatchObject({
    machine: { name: '8565' },
    memoryMb: 4,
    coprocessor: true,
    boardChoices: { 'Parallel Port': 'PARALLEL_2' },
    cards: [
      { slot: 2, id: 0x6a03, model: [at('card.ts')], choices: { 'Boot ROM': 'D000' }, options: { speed: 10 } },
      {
        slot: 6,
        file: at('@6A09.adf'),
        model: [at('top.v'), at('pos.v')],
        pinMap: at('pins.json'),
        needs: 'video-extension',
      },
      { slot: 8, id: 0xddff, image: at('disk.img') },
    ],
    diskettes: [at('a.img'), at('b.img')],
    cmosPath: at('state.nvr'),
  });
});

it('opens a state file of version 1, and would write it again as it is', async () => {
  const system = await loadCommandSystem([at('system.json')]);
  const cmos = loadCmos(system.cmosPath);
  expect(readEquipment(cmos)).toEqual({ disketteDrives: 2, coprocessor: true, baseKb: 640, extendedKb: 3328 });
  expect(readRecords(cmos, system.machine)).toEqual([
    { slot: 0, id: 0xe3ff, pos: [0xbf] },
    { slot: 2, id: 0x6a03, pos: [0x03] },
    { slot: 6, id: 0x6a09, pos: [0x03] },
    { slot: 8, id: 0xddff, pos: [] },
  ]);
  const result = automaticConfiguration(system, cmos);
  expect([result.mismatches, formatStateFile(result.cmos)]).toEqual([[], readFileSync(at('state.nvr'), 'utf8')]);
});
