import { parse } from '@mca-kit/adf-parser';
import { type Configuration, configure, decodePos, describeCard } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { card, fixed, inOrder, item, PORTS, summary, system } from './support/cards.ts';

const notes = (configuration: Configuration) => configuration.notes.map(({ message }) => message);

describe('what conflicts', () => {
  it.each([
    ['io 300h-30Fh', 'io 30Fh-31Fh', false],
    ['io 300h-30Fh', 'io 310h-31Fh', true],
    ['io 300h-30Fh', 'arb 3', true],
    ['mem 0C8000h-0CFFFFh', 'mem 0CA000h-0CA7FFh', false],
    ['arb 5', 'arb 5', false],
    ['arb SharedArb 5', 'arb 5', false],
    ['arb SharedArb 5', 'arb SharedArb 5', true],
    ['int 5', 'int 5', true],
    ['int 5', 'arb 2', false],
    ['int 5', 'io 3F7h-3F7h', false],
    ['int 5', 'io 3BCh-3BCh', false],
    ['int 5', 'io 3BFh-3BFh', false],
    ['int 5', 'io 3C0h-3C0h', true],
    ['int 5', 'mem 0F0000h-0F1FFFh', false],
    ['int 5', 'io 60h-64h', true],
  ])('%s, then %s', (first, second, ok) => {
    expect(configure(inOrder(fixed(first), fixed(second))).ok).toBe(ok);
  });

  it.each([
    ['0A0000h-0AFFFFh', true],
    ['0E0000h-0E1FFFh', false],
    ['100000h-10FFFFh', true],
  ])('mem %s is refused in 1989, and in 1987 only if it is the ROM', (range, isTaken) => {
    const cards = inOrder(fixed(`mem ${range}`));
    const byManual = configure(cards, { setup: '1987' });
    expect([summary(configure(cards)), byManual.slots[0].enabled]).toEqual([['disabled'], isTaken]);
    expect(notes(byManual).some((message) => message.includes('the system board has its own memory'))).toBe(isTaken);
    expect(notes(configure(cards)).some((message) => message.includes('1987 would enable slot 1'))).toBe(isTaken);
  });

  it('takes int 2 for IRQ 9: a note, or with exclusiveIrq a conflict', () => {
    const cards = inOrder(fixed('int 2'), fixed('int 9'));
    expect(notes(configure(cards))).toEqual([expect.stringMatching(/^IRQ 9 is shared by slot 1 .* and slot 2 /)]);
    expect(summary(configure(cards, { exclusiveIrq: true }))).toEqual(['', 'disabled']);
  });

  it('keeps two items of one card apart', () => {
    const second = item('Other', '"300h" pos[1]=XXXXXXX0b io 300h-300h', '"400h" pos[1]=XXXXXXX1b io 400h-400h');
    expect(summary(configure(inOrder(PORTS + second)))).toEqual(['300h,400h']);
  });
});

describe('first fit', () => {
  it('sets the board as a real Model 80 has it: 9Fh', () => {
    expect(configure(inOrder()).board.pos).toEqual([0x9f]);
  });

  it.each([
    [{ 'Serial Port': 'SERIAL_2' }, 0b1001_0111],
    [{ 'Serial Port': 'Disabled', 'Parallel Port': 'PARALLEL_2' }, 0b1011_1011],
    [{ 'Parallel Port': 'PARALLEL_3' }, 0b1101_1111],
    [{ 'Parallel Port': 'Disabled' }, 0b1000_1111],
  ])('follows Figure 2-12 for %o', (boardChoices, byte) => {
    expect(configure({ ...inOrder(), boardChoices }).board.pos).toEqual([byte]);
  });

  it('goes by slot, whatever the order of the list', () => {
    const { slots } = configure(system([card(7, 0x6001, PORTS), card(2, 0x6001, PORTS)]));
    expect(slots.map(({ slot, pos }) => [slot, ...pos])).toEqual([
      [2, 0x01, 0],
      [7, 0x03, 0],
    ]);
  });

  it('by the manual, gives back what a disabled card took, and clears card enable even if the ADF sets it', () => {
    const doomed = PORTS + item('Level', '"2" pos[0]=1XXXXXX1b arb 2');
    const result = configure(inOrder(doomed, PORTS), { setup: '1987' });
    expect(summary(result)).toEqual(['disabled', '300h']);
    expect(result.slots[0]).toMatchObject({ pos: [0x80, 0], claims: [] });
  });

  it('records each choice that it passed over, with both places', () => {
    const [{ passedOver }] = configure(inOrder(fixed('io 308h-318h'), PORTS)).slots[1].items;
    const places = passedOver.map(({ choice, clashes: [{ wanted, held }] }) => [
      choice,
      wanted.source.line,
      held.slot,
      held.file,
      held.source.line,
    ]);
    expect(places).toEqual([
      ['300h', 3, 1, '@6001.ADF', 2],
      ['310h', 4, 1, '@6001.ADF', 2],
    ]);
  });

  it('lets a choice override FixedResources, and notes it when one item overrides another', () => {
    const body = `FixedResources pos[1]=11110000b\n${item('A', '"a" pos[1]=0XXXXXX1b')}${item('B', '"b" pos[1]=XXXXXX10b')}`;
    const result = configure(inOrder(body));
    expect(result.slots[0].pos).toEqual([0x01, 0b0111_0010]);
    expect(notes(result)).toEqual([expect.stringContaining('"B" = "b" (@6001.ADF:7) overwrites bit 0 of pos[1]')]);
  });

  it('evaluates If for the machine', () => {
    const body =
      'NamedItem Prompt "P" If (submodel eq 1Ch) { Choice "SX" pos[1]=00000001b } Else { Choice "DX" pos[1]=00000010b } Help "."';
    expect(summary(configure(system([card(1, 0x6001, body)], '8565')))).toEqual(['SX']);
    expect(summary(configure(system([card(1, 0x6001, body)], '8580-041')))).toEqual(['DX']);
  });

  it('disables a card without an ADF, and names the file', () => {
    const result = configure(system([{ slot: 3, id: 0xddff }]));
    expect(result).toMatchObject({ ok: false, slots: [{ enabled: false, pos: [0] }] });
    expect(notes(result)).toEqual(['Slot 3 is disabled: its ADF, @DDFF.ADF, was not found.']);
  });

  it.each([
    [card(4, 1, PORTS, { needs: '32-bit' }), '8580-071', []],
    [card(3, 1, PORTS, { needs: '32-bit' }), '8580-071', ['needs a 32-bit slot; use slot 1, 2 or 4.']],
    [card(1, 1, fixed('mem 1000000h-1FFFFFFh')), '8565', ['needs a 32-bit slot; the 8565 has no such slot.']],
    [card(1, 1, PORTS, { needs: 'video-extension' }), '8580-071', ['needs the video extension; use slot 6.']],
  ] as const)('knows which slot a card needs (%#)', (needy, machine, causes) => {
    const result = configure(system([needy], machine));
    expect([result.ok, notes(result)]).toEqual([
      causes.length === 0,
      causes.map((cause) => expect.stringContaining(cause)),
    ]);
  });

  it('only notes Address 32 in a 16-bit slot, where such cards do work', () => {
    const result = configure(system([card(3, 1, `Address 32\n${PORTS}`)]));
    expect([result.ok, result.notes.map(({ kind }) => kind)]).toEqual([true, ['narrow-slot']]);
  });
});

it.each([
  [PORTS.repeat(1025), '1024 items'],
  [fixed(`int ${'5 '.repeat(1025)}`), '1024 claims in one place'],
  [item('Many', ...Array(4096).fill('"c" pos[1]=XXXXXXXXb int 5')), '8192 choices and claims'],
])('refuses an ADF far larger than any card (%#)', (body, limit) => {
  const parsed = parse(`AdapterId 6001h AdapterName "Huge" NumBytes 2 ${body}`);
  expect(describeCard(parsed, 'huge.adf').fault).toBe(`huge.adf: it has more than the limit of ${limit}`);
});

describe("the report on IBM's program", () => {
  const rom = (start: number, size = 0x4000) => `mem 0${start.toString(16)}h-0${(start + size - 1).toString(16)}h`;
  const roms = (count: number) =>
    item('ROM', ...Array.from({ length: count }, (_, at) => `"${at}" pos[1]=XXXXXXXXb ${rom(0xc0000 + at * 0x4000)}`));
  const note = (configuration: Configuration, kind: string) =>
    configuration.notes.find((each) => each.kind === kind)?.message;

  it('says which cards the other program would enable', () => {
    const trap = inOrder(roms(2), fixed(rom(0xc0000)));
    expect(note(configure(trap), 'other-setup')).toMatch(/1987 would disable slot 2 \(--setup 1987\)/);
    expect(note(configure({ ...trap, setup: '1987' }), 'other-setup')).toMatch(/1989 would enable slot 2/);
    expect(note(configure(inOrder(roms(2), roms(2))), 'other-setup')).toBeUndefined();
  });

  // The recorded times are 35 seconds for seven units, four minutes for eight and 42 minutes for nine.
  it.each([
    [7, undefined],
    [8, expect.stringMatching(/8 memory items for about [45] minutes/)],
    [9, expect.stringMatching(/9 memory items for about 42 minutes/)],
    [16, expect.stringMatching(/centuries .* if it ends at all/)],
  ])('warns of a search through all the orders of %i units', (units, warning) => {
    expect(note(configure(inOrder(roms(6).repeat(units - 1), roms(6))), 'slow-search')).toEqual(warning);
  });

  it('says when the budget runs out', () => {
    const result = configure(inOrder(roms(3), roms(2), roms(1)), { budget: 1 });
    expect([summary(result), note(result, 'search-unfinished')]).toEqual([
      ['0', '1', 'disabled'],
      expect.stringContaining('may store other bytes'),
    ]);
  });
});

describe('pinned choices', () => {
  const pinned = (choices: Record<string, string>, body = PORTS) =>
    configure(system([card(1, 0x6001, body, { choices })]));

  it('ignore case and padding, and tell two items of one prompt apart', () => {
    const twin = item('Ports ', '"400h  " pos[1]=XXXXXXX0b', '"410h  " pos[1]=XXXXXXX1b');
    expect(summary(pinned({ ports: '320H', 'Ports #2': '410h' }, PORTS + twin))).toEqual(['320h,410h  ']);
  });

  it('match an accent however it is composed', () => {
    const body = item('Jeu', '"Marche" pos[1]=XXXXXXX0b', '"Arr\u00eat" pos[1]=XXXXXXX1b');
    expect(pinned({ Jeu: 'Arre\u0302t' }, body).slots[0].pos).toEqual([1, 1]);
  });

  it('never give way', () => {
    const cards = [card(1, 1, PORTS), card(2, 1, PORTS, { choices: { Ports: '300h' } })];
    expect(summary(configure(system(cards)))).toEqual(['300h', 'disabled']);
  });

  it('list what is valid', () => {
    expect(() => pinned({ Ports: '330h' })).toThrow('has no choice "330h". Its choices are "300h", "310h", "320h".');
    expect(() => pinned({ Port: '300h' })).toThrow('@6001.ADF has no item "Port". Its items are "Ports".');
    expect(() => configure(system([card(9, 1, PORTS)]))).toThrow('there is no slot 9: the 8580-071 has slots 1 to 8');
  });
});

describe('decoding POS bytes', () => {
  const names = (body: string, pos: number[]) =>
    decodePos(card(1, 1, body).adf!, pos).choices.map((choice) => choice?.name);

  it('finds the choice, or none', () => {
    expect([names(PORTS, [0x05, 0]), names(PORTS, [0x07, 0])]).toEqual([['320h'], [undefined]]);
  });

  it('prefers the choice that accounts for more of the bits', () => {
    const body = item('Mode', '"any" pos[1]=XXXXXXXXb', '"one" pos[1]=XXXXXXX1b', '"both" pos[1]=XXXXXX11b');
    expect([0, 1, 3].map((byte) => names(body, [1, byte]))).toEqual([['any'], ['one'], ['both']]);
  });

  it('sees through a bit that a later item overwrote', () => {
    const body = item('A', '"a0" pos[1]=XXXXXX00b', '"a1" pos[1]=XXXXXX10b') + item('B', '"b" pos[1]=XXXXX1X1b');
    expect(names(body, [1, 0b111])).toEqual(['a1', 'b']);
  });
});
