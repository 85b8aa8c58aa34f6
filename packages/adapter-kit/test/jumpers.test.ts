import { parse } from '@mca-kit/adf-parser';
import type { IsaBus } from '@mca-kit/isa-bus';
import { type CardToJumper, setJumpers } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { defineAdapter } from '../src/index.ts';
import { IsaSystem } from '../src/isa/index.ts';

/** Each item is a list of its choices' claims, which are also their names. */
function card(slot: number, items: string[][], more: Partial<CardToJumper> = {}): CardToJumper {
  const choicesOf = (claims: string[], item: number) =>
    claims.map((claim, index) => `Choice "${claim}" pos[${item + 1}]=${index.toString(2).padStart(8, '0')}b ${claim}`);
  const text = items.map(
    (claims, item) => `NamedItem Prompt "Item ${item}"\n${choicesOf(claims, item).join('\n')} Help ""`,
  );
  const adf = parse(`AdapterId 6A00h AdapterName "Card" NumBytes 4\n${text.join('\n')}`).model;
  return { slot, id: 0x6a00, adf, ...more };
}

const selections = (...cards: CardToJumper[]) =>
  setJumpers(cards, { machine: 'ami-386xt' }).cards.map(({ selection }) => selection);

describe('jumpers', () => {
  it('pass over what the bus lacks and what the machine holds', () => {
    const items = [
      ['arb 9', 'arb 4', 'arb 2', 'arb 3'],
      ['int 6', 'int 10'],
      ['mem 0C0000h-0C1FFFh', 'mem 0C8000h-0C9FFFh'],
    ];
    expect(selections(card(1, items))).toEqual([[3, 1, 1]]);
  });

  it('give an IRQ one owner, see ports by ten bits, and move an earlier card to make room', () => {
    const first = card(1, [
      ['int 5', 'int 7'],
      ['io 300h-307h', 'io 310h-317h'],
    ]);
    const second = card(2, [
      ['int 5', 'int 6'],
      ['io 700h-707h', 'io 720h-727h'],
    ]);
    expect(selections(first, second)).toEqual([
      [1, 0],
      [0, 1],
    ]);
  });

  it("prefer a channel of the slave's width", () => {
    const items = [['arb 1', 'arb 5']];
    expect([8, 16].map((width) => selections(card(1, items, { dmaWidth: width as 8 | 16 })))).toEqual([[[0]], [[1]]]);
  });

  it('name a clash rather than turn a feature off', () => {
    const { cards, clashes } = setJumpers([card(1, [['int 5', '']]), card(2, [['int 5', '']])], {
      machine: 'ami-386xt',
    });
    expect(cards.map(({ selection }) => selection)).toEqual([[0], [0]]);
    expect(clashes.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Slot 2 .* has IRQ 5, and slot 1 .* has IRQ 5/),
    ]);
  });

  it.for([
    [1, 'arb 8', 'arbitration level 8, which would be DMA channel 8'],
    [1, 'arb 4', 'has channels 0, 1, 2, 3, 5, 6 and 7'],
    [1, 'mem 1000000h-10FFFFFh', 'reaches only the first 16 MB'],
    [1, 'io 5080h-5087h', 'ten address lines see as 80h-87h'],
    [5, 'int 10', 'an 8-bit slot has IRQ 3, 4, 5, 6, 7 and 9'],
  ] as const)('refuse in slot %i the pinned choice %s by name', ([slot, claim, cause]) => {
    const pinned = card(slot, [['int 3', claim]], { choices: { 'Item 0': claim } });
    expect(() => selections(pinned)).toThrow(
      new RegExp(`"Item 0" = "${claim}" \\(@6A00.adf:4\\) needs .*${cause}`, 'i'),
    );
  });

  it('let EISA have memory above 16 MB, and know how many slots a board has', () => {
    const high = card(6, [['mem 4000000h-40FFFFFh']]);
    expect(setJumpers([high], { machine: 'ami-enterprise' }).cards[0].selection).toEqual([0]);
    expect(() => selections(high)).toThrow('there is no slot 6: the ami-386xt has slots 1 to 5');
  });
});

describe('a jumpered card', () => {
  function busWith(claims: string): IsaBus {
    const fitted = card(1, [[claims]]);
    const model = defineAdapter((context) => {
      for (const index of claims.includes(' 7') ? [0, 1] : [0])
        context.ports({ index, read: (offset) => 0x10 * (index + 1) + offset });
    }).create(fitted.adf ?? parse('').model);
    return new IsaSystem({ system: { cards: [fitted] }, cards: { 1: model } }).machine.bus;
  }
  const read = (bus: IsaBus, ports: number[]) => ports.map((port) => bus.readIo(port, 1));

  it('is live from reset, at every image of its ports', () => {
    expect(read(busWith('io 3220h-3227h'), [0x3221, 0x221, 0xfe22, 0x228])).toEqual([0x11, 0x11, 0x12, 0xff]);
  });

  it('tells its own ports 400h apart', () => {
    expect(read(busWith('io 300h-307h 700h-707h'), [0x301, 0x701, 0xb01])).toEqual([0x11, 0x21, 0xff]);
  });
});
