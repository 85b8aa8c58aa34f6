import { crc32 } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { Decoder } from '../src/decode/decoder.ts';
import { Instruction, Operand } from '../src/decode/instruction.ts';
import type { ProcessorOptions } from '../src/index.ts';
import { Interpreter } from '../src/interpreter/interpreter.ts';
import { CodeCache } from '../src/translator/code-cache.ts';
import { Mode } from '../src/translator/context.ts';
import { isTranslatable } from '../src/translator/coverage.ts';
import { Board } from './support/board.ts';
import { Random } from './support/random.ts';

const SEED = Number(process.env.MCA_FUZZ_SEEDS ?? 1);
const STATES_PER_FORM = 16;
const HLT = 0xf4;
const [CODE, DATA] = [0x1_0000, 0x2_0000];
const REAL_MODE = Mode.MayChangeIf | Mode.FreePorts | Mode.FarAddresses | Mode.PlainVectors;

/** One random encoding of every translated operation, for each size and kind of operand. */
function forms(random: Random): number[][] {
  const found = new Map<string, number[]>();
  for (let attempt = 0; attempt < 60_000; attempt++) {
    const prefixes = [0x66, 0x67, 0xf3, 0x0f].filter(() => random.oneIn(3));
    const operands = Array.from({ length: 10 }, (_, index) => (index > 2 && index < 6 ? 0 : random.below(256)));
    const bytes = [...prefixes, random.below(256), random.below(256) | (random.oneIn(3) ? 0xc0 : 0), ...operands];
    const instruction = new Instruction();
    new Decoder((index) => bytes[index] ?? 0).decode(0, false, instruction);
    if (!isTranslatable(instruction, REAL_MODE)) continue;
    const { mnemonic, size, sourceSize, destination, source, third, opcode, repeat, addressSize } = instruction;
    const kinds = [destination, source, third].map((place) => (place < Operand.Memory ? 0 : place));
    const condition = mnemonic.endsWith('cc') && size === 2 && opcode & 15;
    const counting = /^(movs|cmps|stos|lods|scas|loop.*|jcxz)$/.test(mnemonic) && [repeat !== 0, addressSize];
    found.set([mnemonic, size, sourceSize, kinds, condition, counting].join(), bytes.slice(0, instruction.length));
  }
  return [...found.values()];
}

type Engine = Pick<ProcessorOptions, 'translate' | 'hotThreshold' | 'warmThreshold'>;

const PLAIN: Engine = { translate: false };
const REGIONS: Engine = { hotThreshold: 1, warmThreshold: Infinity };

/** Runs each form from many states. */
function outcomes(encodings: number[][], options: Engine, hasDirectPages: boolean): string[] {
  const random = new Random(SEED);
  const board = new Board(new Uint8Array(0), { ...options, waitStates: 1 });
  const { cpu, ram, log } = board;
  for (let address = 0; hasDirectPages && address < DATA + 0x1_0000; address += 0x1000) {
    const terms = { readOnly: false, portBytes: random.pick([1, 2, 4]), cycleClocks: 3 };
    board.putOnBus(address, { storage: ram.subarray(address, address + 0x1000), ...terms });
  }
  if (options !== PLAIN) board.mapBusPages();
  ram.fill(HLT);
  for (let address = DATA; address < DATA + 0x1_0000; address++) ram[address] = random.operand();
  const value = () => (random.oneIn(2) ? random.operand() : random.below(random.pick([40, 0x1_0000])));

  return encodings.flatMap((bytes, index) => {
    ram.set([0xeb, 1, HLT, ...bytes], CODE + 32 * index);
    return Array.from({ length: STATES_PER_FORM }, () => {
      const [eax, ebx, edx, esi, edi, ebp] = Array.from({ length: 6 }, value);
      const [ecx, esp, eflags] = [random.below(40), 0x100 + random.below(0xfe00), random.next() & 0xed5];
      const selectors = { cs: CODE >> 4, ds: DATA >> 4, es: DATA >> 4, ss: DATA >> 4 };
      cpu.reset();
      cpu.setRegisters({ eax, ebx, ecx, edx, esi, edi, ebp, esp, eflags, eip: 32 * index, ...selectors });
      cpu.run(3000);
      board.note('end');
      const memory = crc32(ram.subarray(DATA, DATA + 0x1_0000));
      return JSON.stringify([Buffer.from(bytes).toString('hex'), cpu.clocks, cpu.registers(), memory, log.splice(0)]);
    });
  });
}

describe('each translated instruction', () => {
  it.for([false, true])(
    'does what the interpreter does, undefined flags and clocks included; direct pages %s',
    (hasDirectPages, context) => {
      const compiled = vi.spyOn(CodeCache.prototype, 'add');
      context.onTestFinished(() => compiled.mockRestore());
      const encodings = forms(new Random(SEED));
      const [plain, fast] = [PLAIN, REGIONS].map((engine) => outcomes(encodings, engine, hasDirectPages));
      const parting = plain.findIndex((outcome, index) => outcome !== fast[index]);
      expect(fast[parting]).toBe(plain[parting]);
      expect(encodings.length).toBeGreaterThan(400);
      expect(compiled.mock.calls.length).toBeGreaterThanOrEqual(encodings.length / (hasDirectPages ? 2 : 1));
    },
  );

  it.for([false, true])('does the same in the form interpreter; direct pages %s', (hasDirectPages, context) => {
    const encodings = forms(new Random(SEED));
    const plain = outcomes(encodings, PLAIN, hasDirectPages);
    // This run shows the mode every form, so that the next one compiles them all at once.
    outcomes(encodings, { hotThreshold: Infinity, warmThreshold: Infinity }, hasDirectPages);
    const interpreted = vi.spyOn(Interpreter.prototype, 'step');
    context.onTestFinished(() => interpreted.mockRestore());
    const fast = outcomes(encodings, { hotThreshold: Infinity, warmThreshold: 1 }, hasDirectPages);
    const parting = plain.findIndex((outcome, index) => outcome !== fast[index]);
    expect(fast[parting]).toBe(plain[parting]);
    // Each state leaves the interpreter a HLT, and some a fault. Without the forms it would be three steps.
    expect(interpreted.mock.calls.length).toBeLessThan(1.75 * plain.length);
  });
});
