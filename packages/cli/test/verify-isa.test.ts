// One folder with a card's ISA original and its Micro Channel port.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { verify } from '../src/index.ts';

const example = (name: string) => readFileSync(join(ROOT, 'examples/isa-card', name), 'utf8');
const MAP = JSON.parse(example('pins.isa.json'));
const PORT = "import { defineAdapter } from 'mca-kit';\nexport default defineAdapter((card) => void card.ports({}));";
const ISA = { machine: 'intel-82378' } as const;

function folderWith(changes: object, files = {}) {
  const map = JSON.stringify({ ...MAP, ...changes }, null, 1);
  return scratch({ '@5A61.adf': example('@5A61.adf'), 'card.v': example('card.v'), 'pins.isa.json': map, ...files });
}

it('tests each on its own bus, with its own waivers and waveforms', () => {
  const cwd = folderWith(
    { pins: { ...MAP.pins, aen: 0 } },
    { 'card.ts': PORT, 'waivers.json': '{ "version": 1, "waivers": [] }' },
  );
  const run = (...flags: string[]) => mca(['verify', '--format', ...flags], { cwd });
  const onIsa = run('json', '--machine', 'intel-82378');
  const { checks, cards } = JSON.parse(onIsa.stdout);
  const faults = checks.flatMap((check) => check.faults);
  expect([onIsa.status, cards[0].machine, cards[0].model.kind]).toEqual([1, 'intel-82378', 'Verilog']);
  expect(cards[0].unchecked).toContain('drive currents and loads');
  expect(faults.map(({ waiver }) => waiver.check)).toEqual(['aen', 'aen']);

  const onChannel = JSON.parse(run('json').stdout);
  expect([onChannel.ok, onChannel.cards[0].model.kind, onChannel.cards[0].notRun]).toEqual([true, 'TypeScript', []]);
  expect(readdirSync(join(cwd, 'waveforms'))).toEqual([1, 2].map((index) => `slot1-5A61-intel-82378-aen-${index}.vcd`));

  const waivers = faults.map(({ waiver }) => ({ ...waiver, reason: 'No DMA buffer lies there.' }));
  writeFileSync(join(cwd, 'waivers.isa.json'), JSON.stringify({ version: 1, waivers }));
  const waived = run('junit', '--machine', 'intel-82378', '--strict');
  expect([waived.status, waived.stdout]).toEqual([0, expect.stringContaining('name="aen"><skipped message="waived')]);
});

it.each([
  ['an ISA card in a PS/2', {}, {}, /pins\.isa\.json:\d+:\d+: this is an ISA card, which does not fit a PS\/2/],
  ['a map that does not say its bus', { bus: undefined, jumpers: undefined }, ISA, /needs "bus": "isa"/],
  ['a signal of the other bus', { pins: { ...MAP.pins, aen: '-CMD' } }, ISA, /the ISA bus has no signal "-CMD"/],
  [
    'an item that the ADF lacks',
    { jumpers: { ...MAP.jumpers, Speed: { Fast: {} } } },
    ISA,
    /the ADF has no item "Speed"/,
  ],
  [
    'a choice that the ADF lacks',
    { jumpers: { ...MAP.jumpers, Interrupt: { 'IRQ 7': {} } } },
    ISA,
    /"Interrupt" has no choice "IRQ 7"/,
  ],
  [
    'an input that a choice leaves open',
    { jumpers: { ...MAP.jumpers, 'I/O Address': { '340h': { high_base: 0 }, '350h': {} } } },
    ISA,
    /each input of isa_checksum_card: high_base/,
  ],
  [
    'a pin that two items set',
    { jumpers: { ...MAP.jumpers, Interrupt: { 'IRQ 5': { high_base: 1 } } } },
    ISA,
    /the jumpers of "I\/O Address" set high_base too/,
  ],
  ['a file that is not there', { files: ['isa/card.v'] }, ISA, /card\.v: there is no such file/],
])('refuses %s', async (_, changes, options, message) => {
  await expect(verify(folderWith(changes), options)).rejects.toThrow(message);
});

it('refuses a Micro Channel design on an ISA board', async () => {
  await expect(verify(join(ROOT, 'examples/verilog-card'), ISA)).rejects.toThrow(
    /does not fit the intel-82378.*pins\.isa\.json/,
  );
});

it('mca pins says that it is for the Micro Channel', () => {
  const { status, stderr } = mca(['pins', join(ROOT, 'examples/isa-card'), '--print']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('drafts only for the Micro Channel')]);
});
