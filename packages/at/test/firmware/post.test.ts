// Expected values: the AMI-386 BIOS manual, sections 5 to 10 and 2.A to 2.D.
import { describe, expect, it } from 'vitest';
import { optionRom } from '../../../../test/support/guest.ts';
import { IsaMachine, type IsaMachineOptions } from '../../src/machine.ts';
import {
  Guest,
  MODELS,
  memoryCard,
  numberedDisk,
  powerOn,
  runToStage,
  runToText,
  settle,
  withBytes,
} from './support.ts';

/** An option ROM's code, which prints an at sign. */
const SIGN = 'mov ax, 0E00h + "@"\nint 10h\nretf';

function recordCodes(machine: IsaMachine) {
  const codes: number[] = [];
  machine.watchPorts((port, _size, value, isWrite) => {
    if (isWrite && port === 0x80) codes.push(value);
  });
  return codes;
}

describe('a sound machine', () => {
  it.each(MODELS)('%s passes, with the count on line 2 and the offer on line 4', (model) => {
    const machine = new IsaMachine({ model });
    const codes = recordCodes(machine);
    const lines = settle(machine).screenText().split('\n');
    expect(lines[1]).toMatch(model === 'ami-386xt' ? /^2048 KB OK, cache 64 KB OK$/ : /^7808 KB OK, cache \d+ KB OK$/);
    expect(lines[3]).toMatch(/Del for set-up/);
    expect([machine.post.stage, machine.post.errors, machine.beeps]).toEqual(['nothingToBoot', [], 1]);

    // From AMI's list. Only the test of the registers writes its code twice.
    const steps = [...new Set(codes)];
    expect(steps).toEqual([...steps.slice(0, -1).sort((a, b) => a - b), 0x00]);
    expect(steps).toEqual(
      expect.arrayContaining([1, 2, 3, 4, 5, 6, 0x0a, 0x0b, 0x0c, 0x0e, 0x10, 0x12, 0x13, 0x14, 0x15, 0x16, 0x22]),
    );
    expect(steps).toEqual(expect.arrayContaining([0x30, 0x3d, 0x41, 0x42, 0x50, 0x57, 0x70, 0x85]));

    // Registers A and B; then 0280h and, with two banks and relocation, 0580h.
    expect([...machine.cmos.subarray(0x0a, 0x0c)]).toEqual([0x26, 0x02]);
    expect([...machine.readMemory(0x413, 2)]).toEqual([0x80, 0x02]);
    expect([...machine.cmos.subarray(0x30, 0x32)]).toEqual(model === 'ami-386xt' ? [0x80, 0x05] : [0x00, 0x1c]);
  });

  it('skips the test of memory at Esc, and still counts it all', () => {
    const machine = new IsaMachine({ faults: [{ kind: 'ram-bit', address: 0x250000 }] });
    runToText(machine, 'Press Esc');
    machine.typist.press('Escape');
    expect(settle(machine).screenText()).toContain('2048 KB OK');
    expect(machine.post.errors).toEqual([]);
  });

  it('finds the 512 KB of a board that has no more, and a monochrome display', () => {
    const machine = powerOn({ memoryMb: 1, switches: { base640Kb: false, monochrome: true } });
    // The equipment word's display bits, the video mode, and the first letter of the banner.
    const [equipment, mode, cell] = [0x410, 0x449, 0xb0000].map((address) => machine.readMemory(address, 1)[0]);
    expect([equipment & 0x30, mode, String.fromCharCode(cell)]).toEqual([0x30, 7, 'm']);
    expect(machine.screenText()).toMatch(/^512 KB OK/m);
    expect([machine.post.errors, machine.cmos[0x33] & 0x80]).toEqual([[], 0]);
  });
});

describe('beep codes', () => {
  it.each([
    [1, 'refresh'],
    [2, 'parity'],
    [2, { kind: 'parity', address: 0x4321 }],
    [3, { kind: 'ram-bit', address: 0xfffd }],
    [4, 'timer0'],
    [4, 'timer1'],
    [5, 'processor'],
    [6, 'a20'],
    [6, 'keyboard-controller'],
    [7, 'exception'],
    [9, 'rom-sum'],
  ] as const)('%i for %j, and halts', (beeps, fault) => {
    const machine = powerOn({ faults: [fault] });
    machine.run(0.01);
    expect([machine.beeps, machine.post.errors, machine.haltedForGood]).toEqual([beeps, [9000 + beeps], true]);
  });

  it.each<IsaMachineOptions>([{ faults: ['display-memory'] }, { stockCards: { video: false } }])(
    '8 for %j, and goes on',
    (options) => {
      const { beeps, post } = powerOn(options);
      expect([beeps, post.errors, post.stage]).toEqual([8, [9008], 'nothingToBoot']);
    },
  );

  it.each(MODELS.slice(1))('are the same on the %s', (model) => {
    expect(powerOn({ model, faults: ['refresh'] }).beeps).toBe(1);
    expect(powerOn({ model, faults: ['processor'] }).beeps).toBe(5);
  });
});

it.each([
  ['timer2', 9101, 'Counter 2'],
  ['stray-interrupt', 9102, 'every level is masked'],
  ['second-interrupt-controller', 9103, 'second interrupt controller'],
] as const)('halts with a message for %s', (fault, code, text) => {
  const machine = powerOn({ faults: [fault] });
  expect([machine.post.stage, machine.post.errors]).toEqual(['halted', [code]]);
  expect(machine.screenText()).toMatch(new RegExp(`${code} .*${text}`));
});

describe('errors that wait for F1', () => {
  const disks = (count: number) => Array.from({ length: count }, () => numberedDisk(306, 4, 17));
  const stored = (changes: Record<number, number>, options: IsaMachineOptions = {}) => ({
    ...options,
    cmos: withBytes(new IsaMachine({ memoryMb: 1, ...options }).cmos, changes),
  });

  // The last column: whether it is one of the six causes that offer set-up.
  it.each<[string, () => IsaMachineOptions, number[], boolean]>([
    [
      'a stuck key, the switch and DMA',
      () => ({ faults: ['stuck-key', 'dma-page', 'display-switch'] }),
      [9201, 9209, 9219],
      false,
    ],
    ['a stuck line and bad CMOS RAM', () => ({ faults: ['keyboard-clock-low', 'cmos-ram'] }), [9202, 9218], false],
    [
      'the lock, the diskette controller and the cache',
      () => ({ faults: ['diskette-controller', 'cache'], switches: { keyLock: true } }),
      [9210, 9211, 9217],
      false,
    ],
    ['a dead battery', () => ({ faults: ['cmos-battery'] }), [9203, 9204, 9207], true],
    ['a diskette drive that has gone', () => stored({ 16: 0x44 }), [9204], true],
    ['a wrong sum', () => ({ faults: ['cmos-sum'] }), [9205], true],
    ['another memory size', () => stored({ 24: 0x04 }), [9206], true],
    ['bad parity', () => ({ faults: [{ kind: 'parity', address: 0x9abcd }] }), [9206, 9220], true],
    ['a stopped clock', () => ({ faults: ['clock-stopped'] }), [9207], true],
    ['another display', () => stored({ 20: 0x31 }), [9208], true],
    ['types that are too large', () => stored({ 18: 0x29 }, { fixedDisks: disks(2) }), [9212, 9213], true],
    [
      'jammed heads and no keyboard',
      () => ({ fixedDisks: disks(1), faults: ['disk-seek', 'keyboard-missing'] }),
      [9201, 9212],
      true,
    ],
    ['a bad disk controller', () => ({ fixedDisks: disks(1), faults: ['disk-controller'] }), [9214], true],
    ['no drive C', () => stored({ 18: 0x10 }), [9214], true],
    ['no drive D', () => stored({ 18: 0x11 }, { fixedDisks: disks(1) }), [9215], true],
    ['a drive D with no type', () => stored({ 18: 0x10 }, { fixedDisks: disks(2) }), [9216], true],
  ])('%s', (_, options, errors, offersSetup) => {
    const machine = powerOn({ memoryMb: 1, ...options() });
    const screen = machine.screenText();
    expect([machine.post.stage, machine.post.errors, machine.beeps], screen).toEqual(['waitingForF1', errors, 2]);
    expect(screen.match(/^9\d{3}(?= [A-Z][a-z ])/gm)?.map(Number)).toEqual(errors);
    expect(screen.endsWith('or Del for set-up.')).toBe(offersSetup);
  });

  it('names the faulty block, and goes on at F1', () => {
    const machine = powerOn({ faults: [{ kind: 'ram-bit', address: 0x1abcde }] });
    expect(machine.screenText()).toMatch(/^1280 KB OK.*64 KB at 001A0000h/ms);
    expect(machine.post.errors).toEqual([9206, 9220]);
    machine.typist.press('F1');
    runToStage(machine, 'nothingToBoot');
  });
});

it('calls sound option ROMs, and reports a damaged one', (context) => {
  const rom = optionRom(context, SIGN);
  const damaged = rom.with(100, 1);
  const extension = new Uint8Array(0x10000);
  extension.set(rom);
  const cards = { 1: memoryCard(0xc8000, rom), 2: memoryCard(0xdf800, damaged), 3: memoryCard(0xe0000, extension) };
  const machine = powerOn({ memoryMb: 1, cards });
  expect(machine.screenText()).toMatch(/^@9221 Wrong checksum in the option ROM at DF800h$/m);
  expect(machine.post.errors).toEqual([9221]);
  machine.typist.press('F1');
  runToText(machine, '@Nothing to boot');
});

describe.each(MODELS)('after POST on the %s', (model) => {
  it('has run a ROM at C8000h, and serves resets, IRQ 9, INT 15h and a parity error', (context) => {
    let irq9 = { set(_: boolean) {} };
    const card = { connect: (connector) => (irq9 = connector.irq(9)), reset() {}, decode: () => undefined };
    const guest = new Guest(context, { model, cards: { 1: card, 2: memoryCard(0xc8000, optionRom(context, SIGN)) } });
    const { machine } = guest;
    expect(machine.screenText()).toContain('@');

    guest.hook(0x0a, 'inc byte [cs:500h]\npush ax\nmov al, 20h\nout 20h, al\npop ax\niret');
    irq9.set(true);
    machine.run(0.01);
    expect(guest.bytes(0x500, 1)).toEqual([1]);
    expect([guest.inByte(0x21), guest.inByte(0xa1) | 0x21]).toEqual([0xb8, 0xfd]);

    const table = guest.int(0x15, { ax: 0xc000 });
    const [, , modelByte, , , features] = machine.readMemory(table.es * 16 + table.bx, 6);
    expect([modelByte, features & 0x02]).toEqual([0xfc, 0]);
    for (const ax of [0xc400, 0xc300, 0xc200, 0xc100]) {
      expect(guest.int(0x15, { ax })).toMatchObject({ carry: true, ah: 0x86 });
    }
    expect(guest.int(0x15, { ax: 0x8800 }).ax).toBe(model === 'ami-386xt' ? 1408 : 7168);

    // A block move to 1 MB + 10h must not wrap, and must leave A20 off.
    const descriptor = (base: number) => [0xffff, base & 0xffff, 0x9300 | (base >> 16), 0];
    guest.storeWords(0xa010, [...descriptor(0xa100), ...descriptor(0x10a200)]);
    guest.storeWords(0xa100, [0x1234, 0x5678, 0x9abc]);
    expect(guest.int(0x15, { ax: 0x8700, cx: 3, si: 0xa000 })).toMatchObject({ carry: false, ah: 0 });
    expect(guest.words(0xa200, 1)).toEqual([0]);
    guest.storeWords(0xa010, [...descriptor(0x10a200), ...descriptor(0xa300)]);
    guest.int(0x15, { ax: 0x8700, cx: 3, si: 0xa000 });
    expect(guest.words(0xa300, 3)).toEqual([0x1234, 0x5678, 0x9abc]);
    expect(guest.run('mov ax, [es:510h]\nret', { es: 0xffff }).al).toBe(1);

    // Shutdown codes 05h and 0Ah jump through 40h:67h, here from the protected mode that function 89h gives.
    // Only 05h is "with INT INIT": AMI's ROM of 1989 and IBM's then have IRQ 0 at 08h again, and every level masked.
    const resume = `
        mov dword [467h], back
        mov [504h], sp
        mov ah, al
        mov al, 8Fh
        out 70h, al
        mov al, ah
        out 71h, al
        mov ah, 89h
        int 15h
        smsw [506h]
        mov al, 0FEh
        out 21h, al
        mov al, 0FEh
        out 64h, al
        hlt
back:   xor ax, ax
        mov ss, ax
        mov sp, [ss:504h]
        in al, 21h
        mov [ss:507h], al
        mov al, 0B8h
        out 21h, al
        smsw ax
        ret`;
    for (const [code, vectors, mask] of [
      [0x05, 0x5058, 0xff],
      [0x0a, 0x0870, 0xfe],
    ]) {
      const flat = (access: number) => [0xffff, 0, access << 8, 0];
      const gdt = [0, 0, 0, 0, ...descriptor(0xa000), ...descriptor(0), ...[0x93, 0x93, 0x93, 0x9b].flatMap(flat)];
      guest.storeWords(0xa000, gdt);
      guest.store(0x506, [0]);
      expect(guest.run(resume, { ax: code, bx: vectors, si: 0xa000 }).al & 1).toBe(0);
      expect([guest.bytes(0x506, 1)[0] & 1, machine.cmos[0x0f], ...guest.bytes(0x507, 1)]).toEqual([1, 0, mask]);
      const [ticks] = guest.words(0x46c, 1);
      guest.run('sti\nhlt\nhlt\nret');
      expect(guest.words(0x46c, 1)[0]).toBeGreaterThan(ticks);
    }

    guest.outByte(0x70, 0x0d);
    machine.injectParityError();
    runToStage(machine, 'halted');
    expect(machine.post.errors).toEqual([9301]);
  });
});

it('halts at a channel check', () => {
  let line = { set(_: boolean) {} };
  const card = { connect: (connector) => (line = connector.channelCheck), reset() {}, decode: () => undefined };
  const machine = powerOn({ cards: { 1: card } });
  line.set(true);
  runToStage(machine, 'halted');
  expect(machine.screenText()).toContain('9302 A card has raised I/O channel check');
});

describe('the hot keys of the 386XT', () => {
  const [ctrl, alt, shift] = ['ControlLeft', 'AltLeft', 'ShiftLeft'] as const;
  const latches = (guest: Guest) => ({ cache: guest.inByte(0x460) & 1, fast: guest.inByte(0x461) & 1 });
  const cursorLines = (guest: Guest) => guest.int(0x10, { ax: 0x0300 }).cx;

  it('set the speed and the cache, until a warm start goes back to the switch', (context) => {
    const guest = new Guest(context);
    expect(latches(guest)).toEqual({ fast: 1, cache: 1 });
    guest.press(ctrl, alt, shift, 'NumpadSubtract');
    expect(latches(guest)).toEqual({ fast: 1, cache: 0 });
    guest.press(ctrl, alt, shift, 'NumpadAdd');
    expect(latches(guest)).toEqual({ fast: 1, cache: 1 });
    guest.press(ctrl, alt, 'NumpadAdd');
    expect(cursorLines(guest)).toBe(0x0007);
    guest.press(ctrl, alt, 'NumpadSubtract');
    guest.press(ctrl, alt, shift, 'NumpadAdd');
    expect([latches(guest), cursorLines(guest)]).toEqual([{ fast: 0, cache: 0 }, 0x0607]);
    expect(guest.int(0x16, { ax: 0x1100 }).zero).toBe(true);

    // A test of the cache would turn it on and off once more.
    const { machine } = guest;
    const codes: number[] = [];
    machine.watchPorts((port, _size, value, isWrite) => isWrite && port === 0x460 && codes.push(value & 1));
    machine.typist.press(ctrl, alt, 'Delete');
    runToStage(machine, 'setupOffered');
    runToStage(machine, 'booting');
    expect([latches(guest), codes]).toEqual([{ fast: 1, cache: 1 }, [0, 1]]);
  });

  it('start slow with switch 4, and never turn on a cache that failed', (context) => {
    const slow = new Guest(context, { switches: { startSlow: true } });
    expect(latches(slow)).toEqual({ fast: 0, cache: 0 });
    slow.press(ctrl, alt, 'NumpadAdd');
    expect(latches(slow)).toEqual({ fast: 1, cache: 1 });
    slow.machine.typist.press(ctrl, alt, 'Delete');
    runToStage(slow.machine, 'setupOffered');
    expect(slow.machine.turboLight).toBe(false);

    const machine = powerOn({ faults: ['cache'] });
    const writes: number[] = [];
    machine.watchPorts((port, _size, value, isWrite) => isWrite && port === 0x460 && writes.push(value & 1));
    machine.typist.press(ctrl, alt, shift, 'NumpadAdd');
    machine.run(0.2);
    expect(writes).toEqual([0]);
    expect(machine.screenText()).toContain('cache 64 KB bad');
  });
});
