import { describe, expect, it, type TestContext } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { describePostError, errorsOnIbmScreen, fillRom, joinOptionRom, joinSystemRom, Machine } from '../src/index.ts';
import { SYSTEM_ROMS } from '../src/rom.ts';

const lanes = (rom: Uint8Array, count: number) =>
  Array.from({ length: count }, (_, lane) => rom.filter((_, at) => at % count === lane));

describe('a set of chips', () => {
  const rom = fillRom(SYSTEM_ROMS['8580']);
  const pairs = [rom.subarray(0, 0x10000), rom.subarray(0x10000)].flatMap((half) => lanes(half, 2));

  it.each([
    ['a pair', lanes(rom, 2), [0, 1]],
    ['a pair', lanes(rom, 2), [1, 0]],
    ['four lanes', lanes(rom, 4), [0, 1, 2, 3]],
    ['four lanes', lanes(rom, 4), [3, 0, 2, 1]],
    ['two pairs', pairs, [0, 1, 2, 3]],
    ['two pairs', pairs, [3, 1, 2, 0]],
  ])('is joined from %s (order %#)', (_, chips, order) => {
    expect(Buffer.from(joinSystemRom(order.map((index) => chips[index]))).equals(rom)).toBe(true);
  });

  it('is not of three', () => {
    expect(() => joinSystemRom(pairs.slice(1))).toThrow('these are 3 files; a ROM is one image, or two or four chips');
  });

  it("is refused if its chips bear IBM's part numbers and one is missing", () => {
    const [even, odd] = lanes(rom, 2);
    for (const chip of [even, odd]) chip.set(Buffer.from('00X0000 (C) COPYRIGHT'));
    expect(() => joinSystemRom([even])).toThrow("it is one of IBM's chips; give each chip of one set, once");
    for (const chip of [even, odd]) expect(() => joinSystemRom([chip, chip])).toThrow('make no reset vector');
    const whole = joinSystemRom([odd, even]);
    expect(joinSystemRom([whole]).length).toBe(0x20000);
  });

  it('makes an option ROM only if its header is whole', () => {
    const option = new Uint8Array(1024).fill(7);
    option.set([0x55, 0xaa, 2]);
    const [even, odd] = lanes(option, 2);
    expect(joinOptionRom([odd, even])).toEqual(option);
    expect(() => joinOptionRom([even])).toThrow('does not start with 55h AAh');
    expect(() => joinOptionRom([option.subarray(0, 512)])).toThrow('it holds 512 bytes, and its header says 1 KB');
  });
});

/** A ROM of ours that bears the marks of IBM's, writes its checkpoints, and prints a line before the last two. */
function standIn(context: TestContext, submodel: number, line: string) {
  return assemble(
    context,
    `%macro checkpoint 1
       mov dx, 0x680
       mov al, %1
       out dx, al
     %endmacro
     start: checkpoint 2
       mov al, 0xc2
       out 0xe1, al
       mov sp, 0x7000
       call 0xe000:3
       mov si, text
     .next: cs lodsb
       mov ah, 0x0e
       int 0x10
       cmp si, table
       jb .next
       checkpoint 0x6d
       checkpoint 0x6e
       hlt
     text: db "${line}"
     table: db 8, 0, 0xf8, ${submodel}, 0, 0xf6, 0, 0, 0, 0
       times 0xe008 - ($ - $$) db 0
       db "COPR. IBM 1981, 1987"
       times 0xfff0 - ($ - $$) db 0
       jmp 0xf000:start
       db "01/02/87", 0, 0xf8, 0`,
  );
}

describe("IBM's firmware", () => {
  it.for([
    [0x01, 'PS/2 Model 80 Type 2 (8580-111)'],
    [0x0c, 'PS/2 Model 55 SX'],
    [0x77, 'machine of model F8h, submodel 77h'],
  ] as const)('with submodel %i is for the %s', ([submodel, title], context) => {
    const { ibmRom } = new Machine({ rom: standIn(context, submodel, '') });
    expect(ibmRom).toMatchObject({ date: '01/02/87', titles: [title] });
  });

  it('is known to be damaged by its checksum', (context) => {
    const rom = Uint8Array.from(standIn(context, 1, ''));
    rom[0xffff] = -rom.reduce((sum, byte) => sum + byte);
    expect(new Machine({ rom }).ibmRom?.sumsToZero).toBe(true);
    rom[0x8000] ^= 0x80;
    expect(new Machine({ rom }).ibmRom?.sumsToZero).toBe(false);
  });

  it.for([
    ['01920 KB OK', 'postDone', []],
    [' 2401', 'waitingForF1', [2401]],
  ] as const)('that shows "%s" ends at %s', ([line, stage, errors], context) => {
    const machine = new Machine({ model: '8580-111', rom: standIn(context, 1, line) });
    machine.run(1, () => machine.post.hasEnded);
    expect(machine.post).toMatchObject({ hasEnded: true, stage, errors });
  });

  it("has its errors told from a count, an address and an option ROM's text", () => {
    const screen = '01664 KB OK\n 200000 FFFF 201\n 164\n00010480\nSCSI BIOS 386\n2 drives';
    expect(errorsOnIbmScreen(screen)).toEqual([201, 164, 10480]);
  });

  it('has every number explained, at least by its device', () => {
    expect([305, 1102, 16500].map(describePostError)).toEqual([
      "the keyboard's fuse has blown",
      "a test of the system board's serial port failed",
      "a test of the adapter with IBM's device number 165 failed",
    ]);
  });
});
