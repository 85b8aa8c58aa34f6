import { readFileSync } from 'node:fs';
import { parse } from '@mca-kit/adf-parser';
import { type FittedCard, MACHINES, type ModelName } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { STOCK_CARDS } from '../src/index.ts';
import { parseKeystrokes, Script, VirtualSystem, type VirtualSystemOptions } from '../src/system/index.ts';

function cardOf(slot: number, text: string, choices?: FittedCard['choices']): FittedCard {
  const adf = parse(text).model;
  return { slot, id: adf.id, adf, choices };
}

function powerOn(cards: FittedCard[], options: Partial<VirtualSystemOptions> = {}, model: ModelName = '8580-071') {
  const system = new VirtualSystem({ system: { machine: MACHINES[model], cards }, ...options });
  system.run(30, () => system.standstill !== undefined);
  return system;
}

const errorsOf = (system: VirtualSystem) => system.reconfigurations.map(({ errors }) => errors);

const TWO_PORTS = `AdapterId 06A10h AdapterName "Latch" NumBytes 2 NamedItem Prompt "Port"
  Choice "300h" pos[1]=00010010b io 300h-301h  Choice "310h" pos[1]=00110100b io 310h-311h Help ""`;

describe('a virtual system', () => {
  it('gives a card its pinned choice, even over the saved one', () => {
    const first = powerOn([cardOf(2, TWO_PORTS)]);
    const second = powerOn([cardOf(2, TWO_PORTS, { Port: '310h' })], { cmos: first.machine.cmos });
    expect([first, second].map(({ machine }) => machine.readPos(2).slice(0, 4))).toEqual([
      [0x10, 0x6a, 0x01, 0x12],
      [0x10, 0x6a, 0x01, 0x34],
    ]);
    expect([errorsOf(second), second.standstill]).toEqual([[[]], 'nothingToBoot']);
  });

  it('enables with the solver what first fit leaves disabled', () => {
    const folder = new URL('../../../test/fixtures/cases/port-trap/', import.meta.url);
    const cards = ['@6A03.adf', '@6A04.adf'].map((name, index) =>
      cardOf(index + 1, readFileSync(new URL(name, folder), 'utf8')),
    );
    const enables = (system: VirtualSystem) => [1, 2].map((slot) => system.machine.readPos(slot)[2] & 1);
    const firstFit = powerOn(cards);
    expect(enables(firstFit)).toEqual([1, 0]);
    expect(enables(powerOn(cards, { solve: true, cmos: firstFit.machine.cmos }))).toEqual([1, 1]);
  });

  // The 65 SX's split block cannot move, so it lies where the card begins.
  it.each([
    ['8580-071', 640 + 1024 + 4096 + 384],
    ['8580-111', 640 + 1024 + 4096 + 256],
    ['8565', 640 + 1024 + 4096],
  ] as const)('configures a second time to count a memory card in the %s', (model, totalKb) => {
    const card = cardOf(1, STOCK_CARDS.memory.adfText({}));
    const system = powerOn([card], { cards: { 1: STOCK_CARDS.memory.adapter({}).create(card.adf!) } }, model);
    expect([errorsOf(system).slice(1), system.postErrors]).toEqual([[[164]], []]);
    expect(system.machine.screenText()).toContain(`${totalKb} KB OK`);
  });

  it('leaves a card with no ADF disabled, and POST clean', () => {
    const system = powerOn([{ slot: 4, id: 0x8efe }]);
    expect([system.machine.readPos(4).slice(0, 3), system.postErrors]).toEqual([[0xfe, 0x8e, 0x00], []]);
  });

  it('stays at the error if told to, where a script can press F1', () => {
    const system = powerOn([], { autoconfigure: false });
    expect([system.standstill, system.postErrors]).toEqual(['postError', [161, 162, 163]]);
    const script = new Script(system.machine, [{ type: '\\{F1}' }, { expect: 'Nothing to boot' }]);
    expect(system.run(10, () => script.advance())).toBe('stopped');
  });
});

it.each([
  ['A\\r', [['ShiftLeft', 'KeyA'], ['Enter']]],
  ['\\t\\\\r', [['Backslash'], ['KeyT'], ['Backslash'], ['KeyR']]],
  [
    '\\{Ctrl+Alt+Del}\\{Alt+x}',
    [
      ['ControlLeft', 'AltLeft', 'Delete'],
      ['AltLeft', 'KeyX'],
    ],
  ],
])('%s is typed as %j', (text, keystrokes) => {
  expect(parseKeystrokes(text)).toEqual(keystrokes);
});
