import { describe, expect, it, type TestContext, vi } from 'vitest';
import { Interpreter } from '../src/interpreter/interpreter.ts';
import { CodeCache } from '../src/translator/code-cache.ts';
import { Board, type BoardOptions } from './support/board.ts';
import { doublewords, protectedRom, realRom } from './support/guest.ts';

const CODE = 0x1000;

/** Copies `source` to 0:1000h and runs it there. */
function inRam(source: string): string {
  return `
    mov si, image
    mov di, ${CODE}
    mov cx, 0x2000
    rep cs movsb
    jmp 0:${CODE}
  image:
  %define AT(label) (label - image + ${CODE})
    ${source}
    hlt`;
}

/** Runs a ROM plain and translated, expects the same history, and gives the translated board. */
function runBoth(
  context: TestContext,
  rom: Uint8Array,
  wire: (board: Board) => void = () => {},
  options: BoardOptions = {},
) {
  const compiled = vi.spyOn(CodeCache.prototype, 'add');
  compiled.mockClear();
  context.onTestFinished(() => compiled.mockRestore());
  const [plain, fast] = [false, true].map((translate) => {
    const board = new Board(rom, { translate, hotThreshold: 4, waitStates: 1, ...options });
    wire(board);
    for (let slice = 0; board.cpu.run(997) !== 'halted' && slice < 10_000; slice++) {
      board.note(JSON.stringify(board.cpu.registers()));
    }
    return board;
  });
  expect(fast.log).toEqual(plain.log);
  expect(Buffer.from(fast.output).equals(Buffer.from(plain.output))).toBe(true);
  expect(Buffer.from(fast.ram).equals(plain.ram)).toBe(true);
  expect(fast.cpu.halted).toBe(true);
  const translations = compiled.mock.calls.length;
  expect(translations).toBeGreaterThan(0);
  return { ...fast.cpu.registers(), board: fast, translations };
}

describe('translated code', () => {
  it('sees a write to the instruction that follows, without translating it each time', (context) => {
    const source = `
      mov cx, 1000
    again:
      mov [AT(patched) + 2], cx
    patched:
      add bx, strict word 0
      loop again`;
    const { ebx, translations } = runBoth(context, realRom(context, inRam(source)));
    expect(ebx).toBe(500_500 % 0x1_0000);
    expect(translations).toBeLessThan(8);
  });

  it('reads the constants that a program keeps patching, and leaves a patched opcode to the interpreter', (context) => {
    const source = `
      mov cx, 200
    again:
      mov [AT(immediate) + 2], cl
      mov [AT(both) + 2], cx
      mov [AT(both) + 4], cl
      xor byte [AT(opcode)], 1
    immediate:
      add bx, byte 0
    both:
      mov byte [word di + 0], 0
    opcode:
      inc si                  ; or INC DI, which the next line undoes
      mov di, 0x4000
      loop again
      mov al, [0x4000 + 150]`;
    const { eax, ebx, esi, translations } = runBoth(context, realRom(context, inRam(`xor si, si\n${source}`)));
    // The bytes from 128 to 200 count as negative.
    expect([eax, ebx, esi]).toEqual([150, (200 * 201) / 2 - 73 * 256, 100]);
    expect(translations).toBeLessThan(20);
  });

  it('is not disturbed by writes to data beside it', (context) => {
    const source = `
      mov cx, 1000
    again:
      inc word [AT(counter)]
      jmp over
    counter: dw 0
    over:
      loop again
      mov ax, [AT(counter)]`;
    const { eax, translations } = runBoth(context, realRom(context, inRam(source)));
    expect(eax).toBe(1000);
    expect(translations).toBeLessThan(5);
  });

  it('is replaced when REP STOS fills over it', (context) => {
    const source = `
      mov bp, 50
    again:
      call routine
      mov di, AT(routine) - 64
      mov cx, 64
      cmp bp, 11
      jne fill
      add cx, 16
    fill:
      mov al, 0x42            ; INC DX
      rep stosb
      dec bp
      jnz again
      hlt
      times 64 db 0
    routine:
      times 16 inc bx
      ret`;
    expect(runBoth(context, realRom(context, inRam(`xor dx, dx\n${source}`)))).toMatchObject({ ebx: 640, edx: 160 });
  });

  // A 386 or 486 decodes the instruction once, and the next fetch comes after its last element.
  it.for([
    ['rep stosb', 'cld', -1500, 4],
    ['rep stosb', 'cld', -1500, 1e6],
    ['rep movsb', 'cld', -1500, 1e6],
    ['rep stosb', 'std', 1500, 1e6],
    [`times 9 db 0x3e\nrep stosb`, 'cld', -1500, 1e6],
  ] as const)('ends %j though it overwrites itself (%s, %i, hot at %i)', ([repeated, way, from, hot], context) => {
    const source = `
      mov cx, 5000
    warm:
      loop warm
      mov al, 0xf4
      mov di, 0x8000
      mov cx, 0x1000
      rep stosb
      mov si, 0x8000
      mov di, AT(victim) + ${from}
      mov cx, 3000
      ${way}
      jmp victim
      times 1600 nop
    victim:
      ${repeated}`;
    const options = { hotThreshold: Math.min(hot, 4000), warmThreshold: 1 };
    const { ecx, edi, eip } = runBoth(context, realRom(context, inRam(source)), undefined, options);
    const length = repeated.includes('times') ? 11 : 2;
    // It has filled what follows with HLT, and stops after the first.
    expect([ecx, edi]).toEqual([0, eip - 1 - length - from]);
  });

  it('ends a repeated instruction that DMA overwrites, unless an interrupt makes it fetch again', (context) => {
    const source = `
      mov word [0x20 * 4], AT(handler)
      mov word [0x20 * 4 + 2], 0
      push 0xa000
      pop es
      xor di, di
      mov cx, 300
      sti
      jmp victim
    handler:
      iret
      times 0x100 - ($ - image) nop
    victim:
      rep stosb`;
    const leftAfter = (interrupts: boolean) =>
      runBoth(context, realRom(context, inRam(source)), (board) => {
        board.onWrite = (_, address) => {
          if (address === 0xa_0000 + 99) board.memory.store(board.ram, CODE + 0x100, 0xf4);
          if (address === 0xa_0000 + 199) board.cpu.setIntr(interrupts);
        };
      }).ecx;
    expect([false, true].map(leftAfter)).toEqual([0, 100]);
  });

  it('is replaced when DMA writes into it during a port access', (context) => {
    const source = 'mov cx, 100\nagain: mov ax, cx\nout 0x80, al\ninc bx\nloop again';
    const wire = (board: Board) => {
      board.onWrite = (_space, _port, value) => value === 30 && board.memory.write(CODE + 7, 0x45); // INC BP
    };
    expect(runBoth(context, realRom(context, inRam(source)), wire)).toMatchObject({ ebx: 70, ebp: 30 });
  });

  it('follows a page that the board maps elsewhere', (context) => {
    const source = `
      mov cx, 100
    again:
      call routine
      mov ax, cx
      out 0x80, al
      loop again
      hlt
      times 0x1000 - ($ - image) db 0
    routine:
      inc bx
      ret`;
    const wire = (board: Board) => {
      board.ram.set([0x45, 0xc3], 0x5_0000); // INC BP, RET
      const other = board.ram.subarray(0x5_0000, 0x5_1000);
      board.onWrite = (_space, _port, value) => value === 30 && board.memory.map(0x2000, other, { waitStates: 1 });
    };
    expect(runBoth(context, realRom(context, inRam(source)), wire)).toMatchObject({ ebx: 71, ebp: 29 });
  });

  it('follows a page that the page tables map elsewhere', (context) => {
    const source = `
      DESCRIPTOR FREE, 0, 0xfffff, 0x9a, 0xc
      call enable_paging
      mov dword [0x20000], 0xc343     ; INC EBX, RET
      mov dword [0x21000], 0xc345     ; INC EBP, RET
      xor ebx, ebx
      xor ebp, ebp
      mov ecx, 100
      jmp FREE:ROM + again
    again:
      call 0x20000 - ROM
      cmp ecx, 30
      jne next
      mov dword [PAGE_TABLE + 4 * 0x20], 0x21007
      mov eax, cr3
      mov cr3, eax
      mov eax, [0x20000]
    next:
      loop again
      REPORT ebx, ebp`;
    expect(doublewords(runBoth(context, protectedRom(context, source)).board.output)).toEqual([71, 29]);
  });

  it('joins two regions once the link between them is busy', (context) => {
    const source = (count: number) => `
      mov ecx, ${count}
    again:
      cmp ecx, ${count - 100}
      ja early
      inc ebx                 ; this first runs when the loop is already translated
    early:
      loop again, ecx
      hlt`;
    const [brief, long] = [1000, 300_000].map((count) => runBoth(context, realRom(context, source(count))));
    expect([brief.ebx, long.ebx]).toEqual([900, 299_900]);
    expect(long.translations).toBe(brief.translations + 1);
  });

  it('follows no link to code that has been written over or mapped away', (context) => {
    const source = `
      mov cx, 300
      mov di, 0x2000
    again:
      call di                 ; a computed target is in a region of its own
      mov ax, cx
      out 0x80, al
      loop again
      hlt
      times 0x1000 - ($ - image) db 0
      inc bx
      ret`;
    const wire = (board: Board) => {
      board.ram.set([0x45, 0xc3], 0x5_0000); // INC BP, RET
      board.onWrite = (_space, _port, value) => {
        if (value === 200) board.memory.write(0x2000, 0x46); // INC SI
        if (value === 100) board.memory.map(0x2000, board.ram.subarray(0x5_0000, 0x5_1000), { waitStates: 1 });
      };
    };
    const rom = realRom(context, inRam(`xor si, si\n${source}`));
    expect(runBoth(context, rom, wire)).toMatchObject({ ebx: 101, esi: 100, ebp: 99 });
  });

  it('goes on when its cache has filled up and started afresh', (context) => {
    const source = `
      mov bp, 1200
    again:
      mov ax, bp
      add ax, 0x1000
      mov ds, ax
      mov dword [0], 0xcbfde243     ; INC BX, LOOP to it, RETF
      mov cx, 10
      push cs
      push back
      push ds
      push 0
      retf
    back:
      dec bp
      jnz again
      hlt`;
    const { ebx, translations } = runBoth(context, realRom(context, source));
    expect([ebx, translations > 1024]).toEqual([12_000, true]);
  });

  it('uses the last bytes of a segment, and faults beyond them', (context) => {
    const source = `
      mov dword [4 * 13], 0xf000 << 16 | (handler - $$)
      mov si, 0xffe0
    again:
      mov al, [si + 2]
      mov [si], ax
      inc si
      jmp again
    handler:
      hlt`;
    expect(runBoth(context, realRom(context, source))).toMatchObject({ esi: 0xffff });
  });

  it('moves strings that overlap, cross pages, wrap and run backwards', (context) => {
    const source = `
      push 0x2000
      pop ds
      push ds
      pop es
      mov bp, 60
    again:
      imul eax, ebp, 0x1234567
      imul di, bp, 0x1112
      imul cx, bp, 17
      rep stosw
      lea si, [di - 100]
      mov di, bp
      and di, 15
      add di, si
      mov cx, 301
      rep movsb
      std
      and si, ~3
      and di, ~3
      mov cx, 40
      rep movsd
      cld
      mov di, 0xffe0
      mov cx, 64
      rep movsw
      dec bp
      jnz again
      hlt`;
    expect(runBoth(context, realRom(context, source))).toMatchObject({ ebp: 0, ecx: 0, edi: 0x60 });
  });

  it('follows far calls and software interrupts between segments', (context) => {
    const source = `
      mov dword [4 * 0x21], 0xf001 << 16 | (service - $$ - 0x10)
      mov dword [0x500], 0xf002 << 16 | (routine - $$ - 0x20)
      mov cx, 100
    again:
      push cx
      call 0xf000:routine
      push cx
      call far [0x500]
      loop again
      hlt
    routine:
      stc
      int 0x21
      adc si, 0
      mov ax, cs
      add di, ax
      retf 2
    service:
      mov ax, cs
      add bx, ax
      clc
      iret`;
    const [ebx, edi] = [200 * 0xf001, 100 * (0xf000 + 0xf002)].map((sum) => sum & 0xffff);
    expect(runBoth(context, realRom(context, source))).toMatchObject({ ebx, esi: 200, edi, esp: 0x8000 });
  });

  it.for([0, 1, 3])('loads segments and jumps far at level %i only as the descriptor allows', (level, context) => {
    const descriptors = [0, 1, 3].flatMap((dpl) =>
      [0x93, 0x91, 0x97, 0x13, 0x9b, 0x99, 0x9f, 0x92, 0x83].flatMap((access) =>
        ['ROM, 0xffff, %, 4', 'ROM, 0xffff, %, 0', 'ROM, 0x10, %, 4', '0, 0xfffff, %, 0xc'].map((fields) =>
          fields.replace('%', String(access | (dpl << 5))),
        ),
      ),
    );
    const uses = [
      'mov ds, bx\nmov eax, [0x20]\nmov [0x500], eax',
      'push ebx\npop gs\nmov eax, [gs:0x20]',
      'mov ecx, ss\nmov ss, bx\nmov eax, ss\nmov ss, ecx',
      'mov [0x600], dword routine\nmov [0x604], bx\ncall far [0x600]',
      'push cs\npush .back\npush ebx\npush routine\nretf\n.back:',
    ];
    const lastSelector = 0x50 + 8 * descriptors.length + 15;
    const source = `
      mov dword [0x510], ${lastSelector - 8}
      mov dword [0x512], GDT
      lgdt [0x510]
      ${descriptors.map((fields, index) => `DESCRIPTOR FREE + ${8 * index}, ${fields}`).join('\n')}
      mov dword [routine], 0xcb    ; RETF, for the code segments that start at 0
      xor ebx, ebx
    again:
      ${uses.map((use, index) => `use${index}: xor eax, eax\nTRY\nDROP_TO ${level}\n${use}\nCATCH\nREPORT eax, esi`).join('\n')}
      inc ebx
      cmp ebx, ${lastSelector}
      jbe again
      hlt
      times 0xa000 - ($ - $$) db 0
    routine:
      db 0x8c, 0xc8, 0x2e, 0xcb       ; MOV AX, CS and RETF, in either size`;
    const { ebx, board } = runBoth(context, protectedRom(context, source));
    const outcomes = new Set(doublewords(board.output));
    expect(ebx).toBe(lastSelector + 1);
    expect([0x30, 11, 12, 13].filter((vector) => outcomes.has(vector))).toHaveLength(4);
  });

  it('lets in the interrupt that a port access raises, before the next instruction', (context) => {
    const source = `
      mov dword [4 * 0x20], 0xf000 << 16 | (handler - $$)
      sti
    again:
      inc ax
      out 0x80, al
      inc bx
      jmp again
    handler:
      hlt`;
    const wire = (board: Board) => {
      board.onWrite = (_space, _port, value) => board.cpu.setIntr(value === 50);
    };
    expect(runBoth(context, realRom(context, source), wire)).toMatchObject({ eax: 50, ebx: 49 });
  });

  it('makes plain moves on the bus itself, each at its own time, and lets their interrupts in', (context) => {
    const source = `
      mov dword [4 * 0x20], 0xf000 << 16 | (handler - $$)
      push 0xa000
      pop es
      mov bp, 400
      sti
    again:
      mov [es:bp], bp
      mov eax, [es:bp + 1]
      mov si, bp
      mov di, 0xff7
      stosb
      movsw
      mov cx, 9
      rep es movsw            ; a word of it crosses a page
      mov cx, 20
      rep stosb
      dec bp
      jnz again
      cli
      hlt
    handler:
      inc bx
      iret`;
    const steps = vi.spyOn(Interpreter.prototype, 'step');
    context.onTestFinished(() => steps.mockRestore());
    const wire = (board: Board) => {
      steps.mockClear();
      board.onWrite = board.onRead = () => {
        board.cpu.stall(board.log.length % 7);
        if (board.log.length % 101 === 0) board.cpu.setIntr(true);
        return board.log.length;
      };
    };
    const { ebx, board } = runBoth(context, realRom(context, source), wire, { hotThreshold: 200, warmThreshold: 1 });
    expect(ebx).toBe(board.events.filter((event) => event === 'acknowledge').length);
    expect(ebx).toBeGreaterThan(100);
    expect(steps.mock.calls.length, 'of six moves in each round').toBeLessThan(3 * 400);
  });

  it('gives a divide error at the instruction that overflows', (context) => {
    const source = `
      mov dword [0], 0xf000 << 16 | (handler - $$)
      mov ebx, -20
    again:
      mov edx, 0x80000000
      xor eax, eax
      cmp ebx, -1
      je divide
      cdq
    divide:
      idiv ebx
      inc ebx
      jmp again
    handler:
      pop ax
      sub ax, divide
      hlt`;
    expect(runBoth(context, realRom(context, source))).toMatchObject({ eax: 0, ebx: 0xffff_ffff, edx: 2 ** 31 });
  });
});
