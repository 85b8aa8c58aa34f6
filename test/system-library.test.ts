import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from '../api/adf.ts';
import { configure } from '../api/config.ts';
import { VirtualSystem } from '../api/machine.ts';
import { type FileAccess, LoadError, loadCards, loadSystem, loadSystemFrom } from '../api/system.ts';
import { ROOT } from './support/mca.ts';
import { card } from './support/planar.ts';
import { scratch } from './support/scratch.ts';

it("boots a card's own model and the stock cards", async () => {
  const hello = join(ROOT, 'examples/hello-card');
  const [{ file, model }] = (await loadSystem(hello)).cards;
  const slots = { 1: { adf: file, model: model[0] }, 8: { card: 'esdi', image: 'disk.img' } };
  const folder = scratch({ 'system.json': JSON.stringify({ slots }), 'disk.img': new Uint8Array(0x200000) });
  const system = await loadSystem(folder);
  const running = new VirtualSystem({ system, cards: await loadCards(system) });
  running.run(30, () => running.standstill !== undefined);
  expect([running.postErrors, running.configuration?.ok]).toEqual([[], true]);
  expect(running.machine.screenText()).toContain('Hello from the card at port 0300h');
});

it('loads from files that are not on disk, and throws a LoadError', async () => {
  const found = [{ path: 'web/_6B0E.ADF', name: '_6B0E.ADF', parsed: parse(card('6B0E', 'io 0388h-0389h')) }];
  const files: FileAccess = { locate: (written) => written, adfsAt: () => [], search: () => found, beside: () => [] };
  const load = (content: object) => loadSystemFrom(Buffer.from(JSON.stringify(content)), 's.json', files);
  const system = await load({
    adfPath: ['web'],
    slots: { 1: { id: '6B0E' }, 2: { id: '6B0E' }, 3: { card: 'memory' } },
  });
  expect(configure(system).slots.map(({ enabled }) => enabled)).toEqual([true, false, true]);
  await expect(load({ memory: 3 })).rejects.toBeInstanceOf(LoadError);
  await expect(loadSystem(join(scratch(), 'none.json'))).rejects.toBeInstanceOf(LoadError);
});
