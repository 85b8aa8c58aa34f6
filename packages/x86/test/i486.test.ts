// What the 486 adds, from Intel's manual. QEMU and Bochs judge the rest, in qemu-*.test.ts and alignment.test.ts.
// QEMU's 486 has CPUID and the ID flag, lacks TR3 to TR7, and counts no clocks.
import { describe, expect, it, type TestContext } from 'vitest';
import { Fpu, PAGE_SIZE } from '../src/index.ts';
import { Board, type BoardOptions } from './support/board.ts';
import { doublewords, NO_FAULT, protectedRom, realBoard, reports } from './support/guest.ts';

const I486 = { model: '486DX' } as const;
const INVALID_OPCODE = [6, -1];
const GENERAL_PROTECTION = [13, 0];
const [AC, ID] = [1 << 18, 1 << 21];

const tried = (sources: string[]) => sources.map((source) => `TRY\n${source}\nCATCH`).join('\n');

describe('what a 486 has and a 386 lacks', () => {
  const NEW_OPCODES = [
    ...['bswap eax', 'bswap edi', 'xadd al, bl', 'xadd ebx, ecx', 'cmpxchg bl, cl', 'cmpxchg ebx, ecx'],
    ...['lock xadd [0x20000], eax', 'lock cmpxchg [0x20000], bl', 'invd', 'wbinvd', 'invlpg [0]'],
    ...[3, 4, 5].flatMap((n) => [`mov tr${n}, eax`, `mov eax, tr${n}`]),
  ];

  it.for([
    ['386DX', INVALID_OPCODE],
    ['386SX', INVALID_OPCODE],
    ['486DX', NO_FAULT],
  ] as const)('the new opcodes on a %s', ([model, outcome], context) => {
    expect(reports(context, tried(NEW_OPCODES), { model })).toEqual(NEW_OPCODES.flatMap(() => outcome));
  });

  it('lacks what came later, and locks only memory', (context) => {
    const later = ['cpuid', 'mov eax, cr4', 'rdtsc', 'cmpxchg8b [0]', 'rsm', 'cmovz eax, ebx', 'mov tr2, eax'];
    const misused = ['db 0xf0\nxadd eax, ebx', 'db 0xf0\ncmpxchg eax, ebx', 'db 0xf0\nbswap eax', 'db 0x0f, 1, 0xf8'];
    const all = [...later, ...misused];
    expect(reports(context, tried(all), I486)).toEqual(all.flatMap(() => INVALID_OPCODE));
  });

  it.for([
    ['386DX', 0x0308, 0, 0, 0x1f],
    ['486DX', 0x0404, 0x6000_0010, AC, 0x6005_003f],
  ] as const)('a %s has its own signature, flags and CR0', ([model, dx, cr0, flags, cr0Bits], context) => {
    const source = `
      push dword ${AC | ID}
      popfd
      pushfd
      pop eax
      mov ebx, 0x7fffffff
      mov cr0, ebx
      mov ebx, cr0
      REPORT eax, ebx`;
    expect(realBoard(context, 'hlt', { model }).cpu.registers()).toMatchObject({ edx: dx, cr0 });
    expect(reports(context, source, { model })).toEqual([flags | 2, cr0Bits]);
  });

  it.for(['386DX', '486DX'] as const)('WP and AM do something on a 486 alone: %s', (model, context) => {
    const source = `
      call enable_paging
      mov byte [PAGE_TABLE + 4 * 0x20], 5
      mov eax, cr0
      or eax, 0x50000
      mov cr0, eax
      ${tried(['mov [0x20000], al', `DROP_TO 3, ${AC | 2}\nmov ax, [0x20001]`])}`;
    expect(reports(context, source, { model })).toEqual(
      model === '486DX' ? [14, 3, 17, 0] : [...NO_FAULT, ...NO_FAULT],
    );
  });

  it('keeps ET set, refuses NW without CD, and keeps the cache instructions for level 0', (context) => {
    const source = `
      mov eax, 1
      mov cr0, eax
      mov eax, cr0
      REPORT eax
      ${tried(['mov eax, 0x20000001\nmov cr0, eax', ...['invd', 'wbinvd', 'invlpg [0]'].map((text) => `DROP_TO 1\n${text}`)])}`;
    expect(reports(context, source, I486)).toEqual([0x11, ...Array(4).fill(GENERAL_PROTECTION).flat()]);
  });

  it('has five separate test registers', (context) => {
    const numbers = [3, 4, 5, 6, 7];
    const source = [
      ...numbers.map((n) => `mov eax, ${n << 12}\nmov tr${n}, eax`),
      ...numbers.map((n) => `mov eax, tr${n}\nREPORT eax`),
    ];
    expect(reports(context, source.join('\n'), I486)).toEqual(numbers.map((n) => n << 12));
  });

  it('drops one page from the TLB for INVLPG, and no other', (context) => {
    const source = `
      call enable_paging
      mov dword [0x20000], 1
      mov dword [0x21000], 2
      mov dword [0x22000], 3
      mov dword [PAGE_TABLE + 4 * 0x20], 0x22007
      mov dword [PAGE_TABLE + 4 * 0x21], 0x22007
      invlpg [0x20abc]
      REPORT [0x20000], [0x21000]`;
    expect(reports(context, source, I486)).toEqual([3, 2]);
  });

  it('masks A20 inside, and takes no second coprocessor', (context) => {
    const board = realBoard(context, 'mov ax, 0xffff\nmov ds, ax\nmov byte [0x510], 7\nhlt', I486);
    board.cpu.step();
    board.memory.a20Enabled = false;
    expect([board.runToHalt().ram[0x500], board.ram[0x10_0500]]).toEqual([7, 0]);
    expect(() => new Board(board.rom, { ...I486, coprocessor: new Fpu({ error() {} }) })).toThrow('no coprocessor');
  });

  it('lets time pass when the handler of exception 17 has a misaligned stack itself', (context) => {
    const source = `
      GATE IDT + 8 * 17, CODE3, 0, 0x8e
      mov eax, cr0
      bts eax, 18
      mov cr0, eax
      DROP_TO 3, ${AC | 2}
      dec esp
      push eax`;
    const { cpu } = new Board(protectedRom(context, source), I486);
    expect([cpu.run(20_000), cpu.registers().esp]).toEqual(['elapsed', 0x7fff]);
  });
});

describe.for([
  ['a region', { hotThreshold: 2 }],
  ['the form interpreter', { hotThreshold: 1e6, warmThreshold: 1 }],
] as const)('in %s', ([, thresholds]) => {
  /** Calls a routine with each preparation: the first 50 times, so that it is WebAssembly by the second. */
  const twice = (routine: string, first: string, second: string) => `
    TRY
    ${first}
    mov ecx, 50
  again:
    call routine
    loop again
    REPORT 1
    ${second}
    call routine
    CATCH
    jmp done
  routine:
    ${routine}
    ret
  done:`;
  const checking = (flags: number, address: number) =>
    `mov eax, 0x40011\nmov cr0, eax\nDROP_TO 3, ${0x3002 | flags}\nmov ebx, ${address}`;

  it.for([
    ['an address becomes odd', twice('mov ax, [ebx]', checking(AC, 0x2_0000), 'inc ebx')],
    [
      'a stack becomes misaligned',
      twice('push ax\npush eax\npop eax\npop ax', checking(0, 0), `push dword ${AC | 0x3000}\npopfd`),
    ],
    [
      'POPFD sets AC',
      twice('push edx\npopfd\nadd [ebx], eax', `${checking(0, 0x2_0002)}\nmov edx, 0x3000`, `or edx, ${AC}`),
    ],
  ])('exception 17 comes when %s', ([, source], context) => {
    expect(reports(context, source, { ...I486, ...thresholds })).toEqual([1, 17, 0]);
  });

  it('CR0.WP stops a write that has worked before', (context) => {
    const readOnly = 'call enable_paging\nmov byte [PAGE_TABLE + 4 * 0x20], 1';
    const source = twice(
      'inc dword [0x20000]',
      readOnly,
      'mov eax, cr0\nbts eax, 16\nmov cr0, eax\nmov eax, [0x20000]',
    );
    expect(reports(context, `${source}\nREPORT [0x20000]`, { ...I486, ...thresholds })).toEqual([1, 14, 3, 50]);
  });
});

describe('a numeric error', () => {
  /** Divides by zero with that exception unmasked, and shows on port 80h how far it has come. */
  const program = (then: string) => `
    mov word [4 * 0x20], handler
    mov word [4 * 0x20 + 2], 0xf000
    mov word [0x500], 0x37b
    fldcw [0x500]
    fld1
    fdiv dword [0x600]
    fnstsw ax
    out 0x80, al
    sti
    ${then}
    out 0x81, al
    hlt
  handler:
    fnclex
    iret`;

  function boardFor(context: TestContext, then: string): Board {
    const board: Board = realBoard(context, program(then), { ...I486, ferr: (on) => board.note(`FERR ${on}`) });
    return board.runToHalt();
  }

  const FROZEN = ['FERR true', 'write port 80/1 84'];

  it.for(['fwait', 'fld1', 'fldcw [0x500]', 'fnop'])('raises FERR, and %s waits for an interrupt', (then, context) => {
    const board = boardFor(context, then);
    expect(board.events).toEqual(FROZEN);
    board.cpu.setIntr(true);
    expect(board.runToHalt().events).toEqual([...FROZEN, 'acknowledge', 'FERR false', 'write port 81/1 84']);
  });

  it('is passed over while IGNNE is active', (context) => {
    const board = boardFor(context, 'fwait\nfld1');
    board.cpu.setIgnne(true);
    expect(board.runToHalt().events).toEqual([...FROZEN, 'write port 81/1 84']);
  });

  it.for(['fnstcw [0x700]', 'fnstsw [0x700]', 'fnstenv [0x700]', 'fnsave [0x700]', 'fnclex', 'fninit'])(
    'does not stop %s',
    (then, context) => expect(boardFor(context, then).events.at(-1)).toBe('write port 81/1 84'),
  );

  it.for([
    ['486DX', [16, -1]],
    ['386DX', NO_FAULT],
  ] as const)('with CR0.NE, whatever IGNNE is, on a %s', ([model, outcome], context) => {
    const source = `
      mov eax, 0x31
      mov cr0, eax
      mov word [0x500], 0x37b
      fldcw [0x500]
      fld1
      fdiv dword [0x600]
      ${tried(['fld1'])}`;
    const options: BoardOptions = model === '386DX' ? { coprocessor: new Fpu({ error() {} }) } : I486;
    const board = new Board(protectedRom(context, source), options);
    board.cpu.setIgnne(true);
    expect(doublewords(board.runToHalt().output)).toEqual(outcome);
  });
});

describe('the clocks of a 486', () => {
  function clocksOfEach(board: Board, count: number): number[] {
    return Array.from({ length: count }, () => {
      const before = board.cpu.clocks;
      board.cpu.step();
      return board.cpu.clocks - before;
    });
  }

  it("are those of Intel's tables", (context) => {
    const table: [string, number][] = [
      ['mov cx, 3', 1],
      ['mov ax, [0]', 1],
      ['add ax, [0]', 2],
      ['add [0], ax', 3],
      ['cmp [0], ax', 2],
      ['jnz $ + 2', 1],
      ['jz $ + 2', 3],
      ['loop $ + 2', 7],
      ['push ax', 1],
      ['call $ + 3', 3],
      ['shl ax, 2', 2],
      ['shl ax, cl', 3],
      ['mov es, ax', 3],
      ['bswap eax', 1],
      ['xadd [0], ax', 4],
      ['cmpxchg bx, cx', 6],
      ['xor edx, edx', 1],
      ['div ecx', 40],
      ['stosb', 5],
      ['out 0x80, al', 16],
      ['fld1', 4],
      ['fmul st0, st0', 16],
      ['fdiv st0, st0', 73],
      ['fstp qword [0]', 8],
      ['int 0x40', 30],
    ];
    const board = realBoard(context, table.map(([text]) => text).join('\n'), I486);
    const clocks = clocksOfEach(board, 2 + table.length).slice(2);
    expect(table.map(([text], index) => [text, clocks[index]])).toEqual(table);
  });

  // Award's BIOS of 1994 finds the clock from this pair, which it takes to last 25 clocks in DRAM with the cache off.
  it('hide the fetch behind a long instruction, to within a clock', (context) => {
    const board = realBoard(context, 'mov bx, 0x5555\nmov ax, di\ndiv bx', { ...I486, waitStates: 3 });
    const [move, divide] = clocksOfEach(board, 5).slice(3);
    expect(Math.abs(move + divide - 25)).toBeLessThanOrEqual(1);
  });

  it.for([
    ['on', 0x8000_0011, 0x2_0007, true, 1],
    ['off', 0xc000_0011, 0x2_0007, true, 5],
    ['on, for a page with PCD', 0x8000_0011, 0x2_0017, true, 5],
    ['on, without KEN', 0x8000_0011, 0x2_0007, false, 5],
  ] as const)('with the cache %s', ([, cr0, entry, cacheable, clocks], context) => {
    const source = `
      call enable_paging
      mov dword [PAGE_TABLE + 4 * 0x20], ${entry}
      mov eax, ${cr0}
      mov cr0, eax
      mov eax, [0x20000]
      out 0x80, al
      mov eax, [0x20000]
      out 0x80, al
      out 0x80, al`;
    const board = new Board(protectedRom(context, source), I486);
    board.memory.map(0x2_0000, board.ram.subarray(0x2_0000, 0x2_0000 + PAGE_SIZE), { waitStates: 4, cacheable });
    const [first, second, third] = board.runToHalt().log.map((event) => event.clocks);
    expect(second - first - (third - second)).toBe(clocks);
  });
});
