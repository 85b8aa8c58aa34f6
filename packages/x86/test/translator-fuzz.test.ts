import { crc32 } from 'node:zlib';
import { describe, expect, it, type TestContext, vi } from 'vitest';
import { CodeCache } from '../src/translator/code-cache.ts';
import { Board } from './support/board.ts';
import { protectedRom, realRom } from './support/guest.ts';
import { Random } from './support/random.ts';
import { randomProgram } from './support/random-programs.ts';

// A monitor in ROM takes every interrupt, shows the registers on the bus, and starts the random program again with new
// ones. Meanwhile the board interrupts, stalls, patches the code by DMA and moves its pages.
// With direct pages, most of the memory lies behind the bus, and only the run that translates maps it directly.

const SEEDS = Number(process.env.MCA_FUZZ_SEEDS ?? 4);
const TRIALS = [
  ...Array.from({ length: SEEDS }, (_, index) => ({ seed: 1 + index, is486: false })),
  ...Array.from({ length: SEEDS >> 1 }, (_, index) => ({ seed: 1 + SEEDS + index, is486: true })),
];
const SLICES = 100;
/** The program lies across a page boundary. */
const PROGRAM = 0x1_0fc0;
/** CD, AM and WP. A 386 ignores them, and the AC flag that the monitors load. */
const CR0_OF_486 = 0x4005_0000;
const AC = 0x4_0000;
const SPARE_PAGES = 0x18_0000;
const [VALUE_PORT, START_PORT, SHOW_PORT] = [0xe0, 0xe4, 0xe8];

const SHOW_AND_LOAD = `
  ${['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp'].map((name) => `mov eax, ${name}\nout ${SHOW_PORT}, eax`).join('\n')}
  ${['ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp'].map((name) => `in eax, ${VALUE_PORT}\nmov ${name}, eax`).join('\n')}`;

const REAL_MONITOR = `
monitor:
  ${SHOW_AND_LOAD}
  pop ax
  out ${SHOW_PORT}, ax
  pop ax
  pop ax
  out ${SHOW_PORT}, ax
  xor ax, ax
  mov ds, ax
  %assign vector 0
  %rep 0x21
    mov dword [4 * vector], 0xf000 << 16 | (monitor - $$)
    %assign vector vector + 1
  %endrep
  %macro LOAD 2
    mov ax, %2
    mov %1, ax
  %endmacro
  LOAD ds, 0x2000
  LOAD es, 0x2001
  LOAD fs, 0x9800
  LOAD ss, 0x3000
  mov esp, 0x1010
  in ax, ${VALUE_PORT}
  and ax, 0x0ed5
  push ax
  push 0x1000
  in ax, ${START_PORT}
  push ax
  in eax, ${VALUE_PORT}
  iret`;

/** `frame` pushes what IRET takes above EFLAGS. */
function protectedMonitor(code: string, flags: number, frame: string): string {
  return `
  call enable_paging
  %assign page 1
  %rep 9
    mov byte [PAGE_TABLE + 4 * page], 3
    %assign page page + 1
  %endrep
  mov byte [PAGE_TABLE + 4 * 0x22], 5
  mov byte [PAGE_TABLE + 4 * 0x24], 0
  DESCRIPTOR FREE, 0x10000, 0x1200, 0xfa, 4
  DESCRIPTOR FREE + 8, 0x10000, 0xffff, 0xfa, 0
  DESCRIPTOR FREE + 16, 0x20000, 0xefff, 0xf2, 0
  DESCRIPTOR FREE + 24, 0x30000, 0x00ff, 0xf6, 0
  DESCRIPTOR FREE + 32, 0x10000, 0xffff, 0x9a, 4
  mov dword [RESUME], monitor
monitor:
  ${SHOW_AND_LOAD}
  mov eax, cr3
  test bl, 7
  jnz .keep_tlb
  mov cr3, eax
.keep_tlb:
  ${frame}
  in eax, ${VALUE_PORT}
  and eax, 0x0ed5 | ${AC}
  or eax, ${flags}
  push eax
  push dword ${code}
  in eax, ${START_PORT}
  push eax
  in eax, ${VALUE_PORT}
  iretd`;
}

const dataSegments = (selector: string) => `push dword ${selector}\npop ds\npush ds\npop es\npush ds\npop fs\n`;
const outerStack = (selector: string, pointer: number) => `push dword ${selector}\npush dword ${pointer}\n`;
const V86_FRAME = `push dword 0\npush dword 0x9800\npush dword 0x2000\npush dword 0x2001\n${outerStack('0x3000', 0x1010)}`;

const MODES = [
  { name: 'real mode', is32Bit: false, monitor: undefined },
  {
    name: 'flat 32-bit user code with paging',
    is32Bit: true,
    monitor: protectedMonitor('FREE | 3', 0x3002, dataSegments('DATA3') + outerStack('DATA3', 0x3_1010)),
  },
  {
    name: '16-bit user code with an expand-down stack and no I/O privilege',
    is32Bit: false,
    monitor: protectedMonitor('FREE + 8 | 3', 2, dataSegments('FREE + 16') + outerStack('FREE + 24 | 3', 0x1010)),
  },
  {
    name: 'segmented 32-bit supervisor code',
    is32Bit: true,
    monitor: protectedMonitor('FREE + 32', 2, `${dataSegments('FREE + 16')}mov esp, 0x31010`),
  },
  { name: 'virtual-8086 mode', is32Bit: false, monitor: protectedMonitor('0x1000', 0x2_3002, V86_FRAME) },
];

function romFor(context: TestContext, monitor: string | undefined): Uint8Array {
  return monitor ? protectedRom(context, monitor) : realRom(context, REAL_MONITOR);
}

interface Run {
  readonly translate: boolean;
  readonly hasDirectPages: boolean;
  readonly is486: boolean;
}

function putOnBus(board: Board, random: Random, address: number, offset: number, busBytes: number): void {
  const storage = board.ram.subarray(offset, offset + 0x1000);
  const portBytes = Math.min(random.pick([1, 2, 4, 4]), busBytes);
  board.putOnBus(address, { storage, portBytes, cycleClocks: 2 + random.below(5), readOnly: random.oneIn(12) });
}

function meddle(board: Board, random: Random, length: number, { translate, hasDirectPages, is486 }: Run): void {
  const { cpu, memory, ram } = board;
  const page = (PROGRAM & ~0xfff) + 0x1000 * random.below(2);
  const copy = random.oneIn(2) ? page : SPARE_PAGES + (page & 0x1000);
  const tricks = [
    () => cpu.setIntr(true),
    () => cpu.setIntr(false),
    () => cpu.setNmi(random.oneIn(2)),
    () => cpu.endSlice(random.below(50)),
    () => memory.store(ram, PROGRAM + random.below(length), random.below(256)),
    () => memory.map(page, ram.subarray(copy, copy + 0x1000), { waitStates: random.below(3), cacheable: is486 }),
    () => {
      memory.a20Enabled = !memory.a20Enabled;
    },
  ];
  if (hasDirectPages) tricks.push(...Array(3).fill(() => putOnBus(board, random, page, copy, 2)));
  random.pick(tricks)();
  if (random.oneIn(6)) memory.unmapDirect();
  else if (translate && !memory.hasDirectPages) board.mapBusPages();
}

/** Small, at an edge, or an offset of data; now and then of the program, which DS shows at 5FC0h or 25FC0h. */
function registerValue(random: Random, length: number): number {
  if (random.oneIn(25)) return random.pick([0x5fc0, 0x2_5fc0]) + random.below(length);
  if (random.oneIn(3)) return random.operand();
  return random.pick([random.below(80), random.below(0x1_0000), 0x2_0000 + random.below(0x6000)]);
}

function history(rom: Uint8Array, is32Bit: boolean, seed: number, run: Run) {
  const { translate } = run;
  const random = new Random(seed);
  const model = run.is486 ? '486DX' : random.oneIn(3) ? '386SX' : '386DX';
  const hotThreshold = 2 + random.below(4);
  // Every other seed leaves much of the code to the form interpreter.
  const thresholds = seed % 2 === 0 ? { hotThreshold: 25 * hotThreshold, warmThreshold: 100 } : { hotThreshold };
  const board = new Board(rom, { translate, ...thresholds, model, waitStates: random.below(3) });
  const { cpu, ram } = board;
  const { code, starts } = randomProgram(random, is32Bit, 64, run.is486);
  for (let address = 0x2_0000; address < 0x4_0000; address++) ram[address] = random.oneIn(2) ? 0 : random.next();
  board.memory.map(0x2_5000, ram.subarray(0x1_0000, 0x1_2000));
  ram.set(code, PROGRAM);
  ram.set(code, SPARE_PAGES + (PROGRAM & 0xfff));
  // The spare copy has STC for every fourth PUSHF.
  for (let index = 1; index < 64; index += 8) ram[SPARE_PAGES + (PROGRAM & 0xfff) + starts[index]] = 0xf9;
  for (let address = 0; run.hasDirectPages && address < 0x4_0000; address += 0x1000) {
    if (!random.oneIn(8)) putOnBus(board, random, address, address, model === '386SX' ? 2 : 4);
  }
  if (translate) board.mapBusPages();

  const touch = () => {
    cpu.stall(random.below(6));
    if (random.oneIn(8)) board.note(`at ${cpu.location.eip} with ${cpu.interruptsEnabled}`);
    if (random.oneIn(400)) meddle(board, random, code.length, run);
  };
  board.onWrite = (_, address) => address !== 0xe9 && touch();
  board.onRead = (_, address) => {
    touch();
    if (address !== START_PORT) return registerValue(random, code.length);
    board.note(`stack ${crc32(ram.subarray(0x3_0f00, 0x3_1010))}`);
    return (PROGRAM & 0xffff) + starts[8 * random.below(8)];
  };

  for (let slice = 0; slice < SLICES; slice++) {
    const reason = cpu.run(1 + random.below(8000));
    board.note(JSON.stringify([reason, cpu.registers()]));
    if (run.is486 && random.oneIn(3)) {
      const { cr0, eflags } = cpu.registers();
      cpu.setRegisters({ cr0: (cr0 & ~CR0_OF_486) | (random.next() & CR0_OF_486), eflags: eflags ^ AC });
    }
    if (reason === 'halted' || random.oneIn(60)) cpu.reset();
    if (random.oneIn(2)) meddle(board, random, code.length, run);
    if (random.oneIn(2)) cpu.setNmi(slice % 2 === 0);
  }
  return {
    log: board.log.map(({ event, clocks, cycles }) => `${clocks} ${cycles} ${event}`),
    output: board.output,
    ram,
  };
}

describe.for([false, true])('the translator beside the interpreter, with direct pages %s', (hasDirectPages) => {
  it.for(MODES)('gives the same clocks, bus accesses, registers and memory in $name', (mode, context) => {
    const rom = romFor(context, mode.monitor);
    const compiled = vi.spyOn(CodeCache.prototype, 'add');
    context.onTestFinished(() => compiled.mockRestore());
    for (const { seed, is486 } of TRIALS) {
      const [plain, fast] = [false, true].map((translate) =>
        history(rom, mode.is32Bit, seed, { translate, hasDirectPages, is486 }),
      );
      const parting = plain.log.findIndex((line, index) => line !== fast.log[index]);
      const around = (log: string[]) => (parting < 0 ? log.length : log.slice(Math.max(parting - 4, 0), parting + 2));
      expect(around(fast.log), `seed ${seed}`).toEqual(around(plain.log));
      expect(Buffer.from(fast.output).equals(Buffer.from(plain.output)), `seed ${seed}: interrupts`).toBe(true);
      expect(Buffer.from(fast.ram).equals(plain.ram), `seed ${seed}: memory`).toBe(true);
    }
    expect(compiled.mock.calls.length).toBeGreaterThan(5 * SEEDS);
  });
});
