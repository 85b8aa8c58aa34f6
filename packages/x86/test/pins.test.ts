import { describe, expect, it } from 'vitest';
import { PhysicalMemory } from '../src/index.ts';
import type { Coprocessor } from '../src/pins.ts';
import { Board } from './support/board.ts';
import { realBoard, realRom } from './support/guest.ts';

const vectorTo = (vector: number, label: string) => `mov dword [4 * ${vector}], 0xf000 << 16 | (${label} - $$)`;

describe('reset', () => {
  it.for([
    ['386DX', 0x0308, 0xffff_fff0],
    ['386SX', 0x2308, 0xff_fff0],
  ] as const)('starts a %s at the top of memory, with its signature in DX', ([model, edx, address]) => {
    const { cpu } = new Board(new Uint8Array(0), { model });
    expect(cpu.registers()).toMatchObject({ edx, cs: 0xf000, eip: 0xfff0, eflags: 2, cr0: 0, ds: 0 });
    expect(cpu.physicalAddress(cpu.segment('cs').base + 0xfff0)).toBe(address);
  });

  it('waits for the end of the instruction that caused it', (context) => {
    const board = realBoard(context, 'in ax, 0x92\nhlt');
    board.onRead = () => {
      board.cpu.reset();
      return 0x1234;
    };
    expect(board.cpu.run(1000)).toBe('elapsed');
    expect(board.cpu.registers()).toMatchObject({ eax: 0, eip: 0xfff0 });
  });
});

describe('time', () => {
  /** The clocks between two OUTs, less the 10 of the second. */
  function clocksOf(board: Board): number {
    const [first, second] = board.runToHalt().log;
    return second.clocks - first.clocks - 10;
  }

  it.for([
    ['add ax, bx', 2],
    ['add [bx], ax', 7],
    ['mov ax, [bx]', 4],
    ['pop ax', 4],
    ['mov bx, 0x400\ndiv bx', 2 + 22],
    ['mov cx, 10\nrep movsw', 2 + 7 + 4 * 10],
  ] as const)('gives "%s" the clocks in the manual', ([source, clocks], context) => {
    expect(clocksOf(realBoard(context, `out 0, al\n${source}\nout 0, al`))).toBe(clocks);
  });

  it('adds wait states to each bus cycle, and a second cycle for a doubleword on a 386SX', (context) => {
    const rom = realRom(context, 'out 0, al\nadd [bx], eax\nout 0, al');
    const clocksOn = (model: '386DX' | '386SX') => {
      const board = new Board(rom, { model });
      board.memory.map(0, board.ram.subarray(0, 0x1000), { waitStates: 1 });
      return clocksOf(board);
    };
    expect([clocksOn('386DX'), clocksOn('386SX')]).toEqual([7 + 2 * 1, 7 + 2 * (1 + 3)]);
  });

  it('counts a stall, and ends the slice when the board says so', (context) => {
    const board = realBoard(context, 'out 0, al\ninc ax\nhlt');
    board.onWrite = () => {
      board.cpu.stall(5);
      board.cpu.endSlice();
    };
    expect(board.cpu.run(1000)).toBe('elapsed');
    expect([board.cpu.registers().eax, board.cpu.clocks]).toEqual([0, board.log[0].clocks + 5]);
  });

  it('is the same however a repeated instruction is sliced', (context) => {
    const rom = realRom(context, 'mov cx, 500\nrep stosb\nhlt');
    const sliced = new Board(rom, { waitStates: 2 });
    while (sliced.cpu.run(7) !== 'halted');
    expect(sliced.cpu.clocks).toBe(new Board(rom, { waitStates: 2 }).runToHalt().cpu.clocks);
  });
});

describe('interrupts', () => {
  it.for([
    ['sti\ninc ax\ninc ax', 1],
    ['sti\nmov ss, bx\ninc ax\ninc ax', 1],
    ['push 0x200\npopf\ninc ax', 0],
    ['inc ax\ninc ax\nsti\nhlt\ninc ax', 2],
  ] as const)('takes INTR in "%s" with AX at %i', ([source, eax], context) => {
    const board = realBoard(context, `${vectorTo(0x20, 'handler')}\n${source}\nhandler: hlt`);
    board.cpu.setIntr(true);
    expect([board.runToHalt().events, board.cpu.registers().eax]).toEqual([['acknowledge'], eax]);
  });

  it('holds a second NMI until IRET, and ignores a level', (context) => {
    const handler = 'handler: out 1, al\nout 2, al\niret';
    const board = realBoard(context, `${vectorTo(2, 'handler')}\nhlt\nhlt\n${handler}`).runToHalt();
    board.onWrite = () => {
      if (board.log.length === 1) board.cpu.setNmi(false);
      board.cpu.setNmi(true);
    };
    board.cpu.setNmi(true);
    expect(board.cpu.halted).toBe(false);
    expect(board.runToHalt().events.map((event) => event[11])).toEqual(['1', '2', '1', '2']);
  });

  it('shuts down when there is no room for the vector table', (context) => {
    const board = realBoard(context, 'lidt [0]\nsti\nint3').runToHalt();
    board.cpu.setIntr(true);
    expect([board.events, board.cpu.halted]).toEqual([['shutdown'], true]);
  });
});

describe('memory', () => {
  it('sends unmapped and read-only pages to the bus, split at a page boundary', (context) => {
    const source = 'push 0x9fff\npop ds\nmov dword [0xd], 0x44332211\nmov ax, [0x20]\nmov byte [cs:0x100], 5';
    const board = realBoard(context, source).runToHalt();
    expect(board.events).toEqual(['write memory a0000/1 44', 'read memory a0010/2', 'write memory f0100/1 5']);
    expect([...board.ram.subarray(0x9_fffd, 0xa_0001)]).toEqual([0x11, 0x22, 0x33, 0]);
  });

  it('fetches code from a card in aligned words of the data bus', (context) => {
    const board = realBoard(context, 'jmp 0xa000:2');
    board.onRead = (_, address) => (address === 0xa_0000 ? 0x4040_4040 : 0xf440_4040);
    expect(board.runToHalt().events).toEqual(['read memory a0000/4', 'read memory a0004/4']);
    expect(board.cpu.registers().eax).toBe(5);
  });

  it('fetches a repeated instruction from a card once, however it is sliced', (context) => {
    const board = realBoard(context, 'mov cx, 100\njmp 0xa000:0');
    board.onRead = () => 0xf4_aaf3; // REP STOSB, HLT
    while (board.cpu.run(7) !== 'halted');
    expect([board.events, board.cpu.registers().edi]).toEqual([['read memory a0000/4'], 100]);
  });

  it('wraps at 1 MB while A20 is off', (context) => {
    const board = realBoard(context, 'push 0xffff\npop ds\nmov byte [0x510], 1\nout 0, al\nmov byte [0x510], 2');
    board.onWrite = () => {
      board.memory.a20Enabled = false;
    };
    board.runToHalt();
    expect([board.ram[0x10_0500], board.ram[0x500]]).toEqual([1, 2]);
  });

  it('refuses what cannot be mapped', () => {
    const memory = new PhysicalMemory(0x2000);
    const storage = memory.allocate(0x2000);
    expect(() => memory.allocate(1)).toThrow('used up');
    expect(() => memory.map(0x800, storage)).toThrow('whole 4 KB pages');
    expect(() => memory.map(0, new Uint8Array(0x1000))).toThrow('allocate');
    expect(() => memory.map(0, storage, { waitStates: 16 })).toThrow('16 wait states');
  });
});

describe('the coprocessor', () => {
  it('is handed the opcode, the pointers and the operand', (context) => {
    const seen: unknown[] = [];
    const coprocessor: Coprocessor = {
      execute(instruction) {
        const { opcode, modrm, codeSelector, codeOffset, operandOffset } = instruction;
        seen.push({ opcode, modrm, codeSelector, codeOffset, operandOffset, value: instruction.read(2, 2) });
        instruction.setAx(0x55);
        return 20;
      },
    };
    const board = realBoard(context, 'mov word [0x502], 7\nfld dword [es:0x500]', { coprocessor }).runToHalt();
    const pointers = { codeSelector: 0xf000, codeOffset: 9, operandOffset: 0x500 };
    expect(seen).toEqual([{ opcode: 0xd9, modrm: 0x06, ...pointers, value: 7 }]);
    expect(board.cpu.registers()).toMatchObject({ eax: 0x55, cr0: 0x10 });
  });

  it.for([
    [0x4, 'fninit', 1],
    [0x8, 'fninit', 1],
    [0x2, 'fninit', 0],
    [0xa, 'wait', 1],
    [0xc, 'wait', 0],
  ] as const)('with %i in CR0, %s raises exception 7 %i times', ([cr0, instruction, ebx], context) => {
    const source = `${vectorTo(7, 'absent')}\nmov ax, ${cr0}\nlmsw ax\n${instruction}\nhlt\nabsent: inc bx`;
    expect(realBoard(context, source).runToHalt().cpu.registers().ebx).toBe(ebx);
  });
});

describe('a debugger', () => {
  it('stops at a breakpoint on every pass, and steps one instruction', (context) => {
    const { cpu } = realBoard(context, 'again: inc ax\ninc bx\njmp again', { hotThreshold: 1 });
    cpu.breakpoints.add(0xf_0004);
    expect([cpu.run(1000), cpu.run(1000)]).toEqual(['breakpoint', 'breakpoint']);
    expect(cpu.registers()).toMatchObject({ eax: 2, ebx: 1, eip: 4 });
    cpu.step();
    expect(cpu.registers()).toMatchObject({ eax: 2, ebx: 2, eip: 5 });
  });
});
