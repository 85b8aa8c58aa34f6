// Expected values: the Enterprise manual, sections 4.2 to 4.8, and Ralf Brown's Interrupt List for the ports, the calls
// and the configuration space of the 82378 and the 82424.
import { expect, it } from 'vitest';
import { IsaMachine } from '../../src/machine.ts';
import { Guest, runToStage } from './support.ts';

const model = 'ami-enterprise';
const ID = [0x06, 0x09, 0x12, 0x34];
const ID_WORDS = { di: 0x0906, si: 0x3412 };
const DATA = 0xa000;

/** Its ID, its control port and eight ports of storage. */
function eisaCard(id = ID) {
  const ports = new Uint8Array(0x1000);
  let slot = 0;
  const slave = {
    width: 8 as const,
    read: (at: number) => id[(at & 0xfff) - 0xc80] ?? ports[at & 0xfff],
    write: (at: number, value: number) => ports.set([value], at & 0xfff),
  };
  return {
    ports,
    ioAddressBits: 16,
    connect: (connector) => (slot = connector.slot),
    reset: () => ports.fill(0).fill(0xf0, 0xc88, 0xc90),
    decode: (space: string, at: number) => (space === 'io' && at >> 4 === ((slot << 8) | 0xc8) ? slave : undefined),
  };
}

function restart({ machine }: Guest, stage: string) {
  machine.typist.press('ControlLeft', 'AltLeft', 'Delete');
  runToStage(machine, 'setupOffered');
  runToStage(machine, stage);
}

it('the Enterprise enables a card that has an ID, and then sets it up as a utility has stored', (context) => {
  const id = [...ID];
  const card = eisaCard(id);
  const guest = new Guest(context, { model, memoryMb: 1, cards: { 2: card } });
  const { machine } = guest;
  const call = (al: number, registers = {}) => guest.int(0x15, { ax: 0xd800 | al, ...registers });
  expect(Buffer.from(machine.readMemory(0xfffd9, 4)).toString()).toBe('EISA');
  expect(card.ports[0xc84]).toBe(1);
  expect(call(4, { cx: 2 })).toMatchObject({ carry: false, ah: 0, ...ID_WORDS });
  expect(call(0, { cx: 2 })).toMatchObject({ carry: false, ax: 0x0040, dx: 0, ...ID_WORDS });
  const refusals = [
    call(4, { cx: 1 }),
    call(0, { cx: 1 }),
    call(4, { cx: 9 }),
    call(0, { cx: 64 }),
    call(1, { cx: 2 }),
    call(5),
  ];
  expect(refusals.map(({ carry, ah }) => carry && ah)).toEqual([0x83, 0x83, 0x80, 0x80, 0x81, 0x86]);

  const memory = [0x00, 0x00, 0x80, 0x0c, 0x00, 0x10, 0x00];
  const irqs = [0x80 | 0x20 | 11, 0, 5, 0];
  const ranges = [0x07, 0x88, 0x2c];
  // A byte; a word whose mask keeps the high half of each byte.
  const values = [0x80, 0x88, 0x2c, 0x5a, 0x05, 0x8a, 0x2c, 0x01, 0x02, 0xf0, 0xf0];
  const functions = [
    [2, 7, 8, 0x3f, 3, ...Buffer.from('NET'), ...memory, ...irqs, 6, 0x38, ...ranges, ...values],
    [1, 0, 0x80 | 0x04, 0x20 | 10, 0],
    [1, 0, 0x40, 2, 0xaa, 0xbb],
  ];
  const record = [
    ...ID,
    0x40,
    0x03,
    1,
    2,
    ...functions.flatMap((bytes) => [bytes.length, 0, ...bytes]),
    0,
    0,
    0xcd,
    0xab,
  ];
  guest.store(DATA, record);
  expect(call(2, { bx: 0x0301 }).ah).toBe(0);
  const board = call(4, { cx: 0 });
  guest.storeWords(DATA - 12, [board.di, board.si, 0x0040, 0, 0, 0]);
  expect(call(3, { cx: 12, si: DATA - 12 }).ah).toBe(0);
  expect([0, record.length].map((cx) => call(3, { cx, si: DATA }).ah)).toEqual([0, 0]);
  expect(call(3, { cx: 0x2000, si: DATA })).toMatchObject({ carry: true, ah: 0x85 });
  expect(call(0, { cx: 2 })).toMatchObject({ ax: 0x0040, bx: 0x0301, cx: 0xabcd, dx: 0x037f, ...ID_WORDS });

  const block = new Uint8Array(321);
  guest.store(DATA, block.with(320, 0x55).fill(0xee, 0, 320));
  const fields = {
    0: record.slice(0, 8),
    8: [7, 8],
    34: [0x3f, ...Buffer.from('NET')],
    115: memory,
    178: irqs,
    192: [6, 0x38],
    200: ranges,
    260: values,
    320: [0x55],
  };
  for (const [offset, bytes] of Object.entries(fields)) block.set(bytes, Number(offset));
  expect(call(1, { cx: 0x0002, si: DATA }).carry).toBe(false);
  expect(guest.bytes(DATA, 321)).toEqual([...block]);
  call(1, { cx: 0x0202, si: DATA });
  expect(guest.bytes(DATA + 0x73, 4)).toEqual([2, 0xaa, 0xbb, 0]);
  expect(call(1, { cx: 0x0302, si: DATA }).ah).toBe(0x81);

  const dmaModes: number[] = [];
  machine.watchPorts((port, _size, value, isWrite) => isWrite && port === 0x4d6 && dmaModes.push(value));
  restart(guest, 'booting');
  expect([card.ports[0xc84], ...card.ports.subarray(0xc88, 0xc8d)]).toEqual([1, 0x5a, 0xf0, 0xf1, 0xf2, 0xf0]);
  expect([guest.inByte(0x4d0), guest.inByte(0x4d1), dmaModes]).toEqual([0, 0x08, [0x3a]]);

  id[3] = 0x35;
  restart(guest, 'waitingForF1');
  expect([machine.post.errors, card.ports[0xc84]]).toEqual([[9222], 0]);
  machine.typist.press('F1');
  runToStage(machine, 'booting');
  guest.outByte(0xc00, 0);
  guest.outByte(0x810, guest.inByte(0x810) ^ 1);
  expect(call(0, { cx: 2 }).ah).toBe(0x82);
  restart(guest, 'waitingForF1');
  expect(machine.post.errors).toEqual([9223]);
});

it('the Enterprise shadows its ROMs, and serves the hot keys and the fail-safe timer', (context) => {
  const guest = new Guest(context, { model, memoryMb: 1 });
  const { machine } = guest;
  const isCaching = () => (guest.run('mov eax, cr0\nshr eax, 24\nret').al & 0x60) === 0;
  expect(guest.inByte(0xc90) & 0x0c).toBe(0x0c);
  expect([machine.turboLight, isCaching()]).toEqual([true, true]);
  guest.press('ControlLeft', 'AltLeft', 'NumpadSubtract');
  expect([machine.turboLight, isCaching()]).toEqual([false, true]);
  guest.press('ControlLeft', 'AltLeft', 'ShiftLeft', 'NumpadSubtract');
  guest.press('ControlLeft', 'AltLeft', 'NumpadAdd');
  expect([machine.turboLight, isCaching()]).toEqual([true, false]);
  guest.press('ControlLeft', 'AltLeft', 'ShiftLeft', 'NumpadAdd');
  expect(isCaching()).toBe(true);

  for (const [port, value] of [
    [0x461, 0x04],
    [0x4b, 0x30],
    [0x48, 0],
    [0x48, 0x10],
  ])
    guest.outByte(port, value);
  runToStage(machine, 'halted');
  expect(machine.post.errors).toEqual([9303]);
});

it('the Enterprise repeats its tests with the factory jumper, and changes the LED at each pass', () => {
  const machine = new IsaMachine({ model, memoryMb: 1, switches: { factoryTest: true } });
  const commands: number[] = [];
  machine.watchPorts(
    (port, _size, value, isWrite) => isWrite && port === 0x64 && value >> 4 === 0xb && commands.push(value),
  );
  machine.run(10, () => commands.length === 2);
  expect([commands, machine.post.hasEnded]).toEqual([[0xb0, 0xb8], false]);
});

const SIO = 2 << 3;

it('the 82378 board sets the SIO up, and serves the PCI BIOS by mechanism 2', (context) => {
  const guest = new Guest(context, { model: 'intel-82378' });
  const call = (al: number, registers = {}) => guest.int(0x1a, { ax: 0xb100 | al, ...registers });
  // The high halves of ECX and EDX go in and come back through SI and BP.
  const callWide = (al: number, registers = {}) =>
    guest.run('push bp\npush cx\npop ecx\nint 1Ah\npush ecx\npop cx\npop bp\npush edx\npop dx\npop si\nret', {
      ax: 0xb100 | al,
      ...registers,
    });

  expect(callWide(1, { cx: 0xffff })).toMatchObject({
    carry: false,
    ax: 0x0002,
    bx: 0x0200,
    cx: 0xff00,
    si: 0x2049,
    dx: 0x4350,
  });
  expect(call(2, { dx: 0x8086, cx: 0x0484 })).toMatchObject({ carry: false, ah: 0, bx: SIO });
  expect(call(2, { dx: 0x8086, cx: 0x0483, bx: 0xffff }).bx).toBe(0);
  const hostClass = callWide(0x0a, { bx: 0, di: 8 });
  const classCode = { bp: hostClass.bp >> 8, cx: ((hostClass.bp & 0xff) << 8) | (hostClass.cx >> 8) };
  expect(callWide(3, { ...classCode, bx: 0xffff })).toMatchObject({ carry: false, bx: 0 });

  expect(callWide(0x0a, { bx: SIO })).toMatchObject({ carry: false, cx: 0x8086, bp: 0x0484 });
  expect(call(9, { bx: SIO, di: 2 }).cx).toBe(0x0484);
  expect(call(8, { bx: SIO, di: 3, cx: 0x5500 }).cx).toBe(0x5504);
  for (const bx of [1 << 3, SIO + 1, 20 << 3, 0x100 + SIO]) expect(call(9, { bx }).cx, bx.toString(16)).toBe(0xffff);

  // 8 MB: MEMCS# up to 4 x 2 MB, and ISA cycles forwarded for base memory and up to 8 MB. F0000h and the
  // 32 KB at C0000h are read from RAM, and C8000h is left to the cards.
  const byteAt = (bx: number, di: number) => call(8, { bx, di }).cx;
  expect([0x44, 0x47, 0x48, 0x4d].map((di) => byteAt(SIO, di))).toEqual([0x13, 0x03, 0x73, 0x60]);
  expect([0x59, 0x5a, 0x5b].map((di) => byteAt(0, di))).toEqual([0x10, 0x11, 0x00]);

  call(0x0b, { bx: SIO, di: 0x45, cx: 0x7721 });
  call(0x0c, { bx: SIO, di: 0x4a, cx: 0x2223 });
  expect([0x45, 0x46, 0x4a, 0x4b].map((di) => byteAt(SIO, di))).toEqual([0x21, 0x0f, 0x23, 0x22]);
  callWide(0x0d, { bx: SIO, di: 0x44, cx: 0x3113, bp: 0x0330 });
  expect([0x45, 0x46].map((di) => byteAt(SIO, di))).toEqual([0x31, 0x30]);
  expect(guest.inByte(0xcf8)).toBe(0);

  const refusals = [
    call(2, { dx: 0x8086, cx: 0x0484, si: 1 }),
    call(2, { dx: 0xffff }),
    call(9, { di: 1 }),
    call(0x0d, { di: 2 }),
    call(8, { di: 0x100 }),
    call(6),
  ];
  expect(refusals.map(({ carry, ah }) => carry && ah)).toEqual([0x86, 0x83, 0x87, 0x87, 0x87, 0x81]);
});
