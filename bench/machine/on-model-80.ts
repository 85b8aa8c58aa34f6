import { readFileSync } from 'node:fs';
import { STOCK_CARDS } from '@mca-kit/adapter-kit';
import type { CardModel } from 'mca-kit';
import { parse } from 'mca-kit/adf';
import { MACHINES } from 'mca-kit/config';
import type { VirtualSystem } from 'mca-kit/machine';
import { Rounds } from './rounds.ts';

const SERIAL_DATA_PORT = 0x3f8;
const ROUND_MARK = 0x2e;
const LONGEST_ROUND_SECONDS = 60;

/** The built product, since the loader that runs this file makes slower code of the source. */
const built: typeof import('mca-kit/machine') = await import(new URL('../../dist/machine.js', import.meta.url).href);
const kit: typeof import('mca-kit') = await import(new URL('../../dist/index.js', import.meta.url).href);

// biome-ignore format: one instruction to a line
const ROM: Uint8Array = Uint8Array.of(
  0x55, 0xaa, 0,
  0xcb,             //       retf
  0x31, 0xc9,       //       xor cx, cx
  0x8b, 0x04,       // next: mov ax, [si]
  0x01, 0xc3,       //       add bx, ax
  0xc1, 0xc3, 0x03, //       rol bx, 3
  0x83, 0xc6, 0x02, //       add si, 2
  0xe2, 0xf4,       //       loop next
  0xcb,             //       retf
);

/** An 8580-071 as `mca boot` sets it up, with an 80387 and a latch at 300h. Card memory is a ROM and the memory card. */
export function model80With(diskette: Uint8Array, hasCardMemory: boolean = false): VirtualSystem {
  const { model: adf } = parse(readFileSync(new URL('latch.adf', import.meta.url), 'latin1'));
  const latch = kit.defineAdapter((card) => {
    let held = 0;
    card.ports({
      read: () => held,
      write: (_offset, value) => {
        held = value;
      },
    });
    if (hasCardMemory) card.rom(ROM, { width: 16 });
  });
  const memoryAdf = parse(STOCK_CARDS.memory.adfText({})).model;
  const cards = (hasCardMemory ? [adf, memoryAdf] : [adf]).map((adf, index) => ({ slot: index + 1, id: adf.id, adf }));
  const models: Record<number, CardModel> = { 1: latch.create(adf) };
  if (hasCardMemory) models[2] = STOCK_CARDS.memory.adapter({}).create(memoryAdf);
  return new built.VirtualSystem({
    system: { machine: MACHINES['8580-071'], coprocessor: true, cards },
    cards: models,
    diskettes: [new built.DisketteMedium(diskette)],
  });
}

/** The host's time for one round, and the time that a real machine would take. */
export function roundOnModel80(diskette: Uint8Array, hasCardMemory?: boolean): { hostMs: number; simulatedMs: number } {
  const system = model80With(diskette, hasCardMemory);
  const { machine } = system;
  const rounds = new Rounds();
  const endsSeconds: number[] = [];
  machine.watchPorts((port, _size, value, isWrite) => {
    if (port !== SERIAL_DATA_PORT || !isWrite || value !== ROUND_MARK) return;
    rounds.endRound();
    endsSeconds.push(machine.seconds);
  });
  while (!rounds.isEnough) {
    const before = endsSeconds.length;
    system.run(LONGEST_ROUND_SECONDS, () => endsSeconds.length > before);
    if (endsSeconds.length === before) throw new Error(`the workload stopped:\n${machine.screenText()}`);
  }
  const [previous, last] = endsSeconds.slice(-2);
  return { hostMs: rounds.typicalMs, simulatedMs: 1000 * (last - previous) };
}
