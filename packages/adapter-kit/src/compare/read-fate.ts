// What a program does with the value that an IN has read, as far as its code shows.
import { Decoder, Instruction, Operand } from '@mca-kit/x86';

const ACCUMULATOR = 0;
const AH = 4;
const MAX_INSTRUCTIONS = 40;

const BRANCHES: readonly string[] = ['jcc', 'loop', 'loope', 'loopne', 'jcxz'];
const TESTS: readonly string[] = ['test', 'cmp', 'and', 'or', 'bt', 'shl', 'shr', 'rol', 'ror', 'rcl', 'rcr'];
/** They write their first operand without reading it. */
const LOADS: readonly string[] = ['mov', 'movzx', 'movsx', 'lea', 'pop', 'in', 'lods'];
/** With those above, they use no general register but their operands. */
const OTHERS: readonly string[] = [
  'add',
  'adc',
  'sub',
  'sbb',
  'xor',
  'inc',
  'dec',
  'neg',
  'not',
  'xchg',
  'push',
  'out',
];
/** They use no general register but SP. */
const IDLE: readonly string[] = ['nop', 'cli', 'sti', 'cld', 'std', 'clc', 'stc', 'pushf', 'popf'];
const KEEPS: readonly string[] = ['stos', 'xlat', 'mul', 'div', 'cbw', 'ins'];

/** Each way on from the IN, up to the first instruction that uses or replaces the value. */
export interface ReadFate {
  /** The offsets of the INs that can be reached with the value unused. */
  readonly nextReads: ReadonlySet<number>;
  /** `discarded` if every way replaces it, and `kept` if one stores it or reckons with it. A test leaves it `open`. */
  readonly use: 'discarded' | 'kept' | 'open';
}

type Step = ReadFate['use'] | 'unused';

/** `byteAt` takes an offset in the code segment, and gives undefined for a byte that cannot be known. */
export function fateOfRead(byteAt: (offset: number) => number | undefined, eip: number, is32Bit: boolean): ReadFate {
  const nextReads = new Set<number>();
  const read = decodeAt(byteAt, eip, is32Bit);
  if (read?.mnemonic !== 'in') return { nextReads, use: 'kept' };
  const uses = new Set<Step>();
  // The loop also takes what is added to the set as it runs.
  const offsets = new Set([eip + read.length]);
  for (const offset of offsets) {
    const instruction = offsets.size > MAX_INSTRUCTIONS ? undefined : decodeAt(byteAt, offset, is32Bit);
    const step = instruction ? stepOf(instruction, read.size > 1) : 'open';
    uses.add(step);
    if (instruction?.mnemonic === 'in') nextReads.add(offset);
    if (!instruction || step !== 'unused') continue;
    const { mnemonic, length, destination, immediate } = instruction;
    if (mnemonic !== 'jmp') offsets.add(offset + length);
    if (destination === Operand.Relative) offsets.add((offset + length + immediate) & (is32Bit ? -1 : 0xffff));
  }
  return { nextReads, use: uses.has('kept') ? 'kept' : uses.has('open') ? 'open' : 'discarded' };
}

function decodeAt(
  byteAt: (offset: number) => number | undefined,
  eip: number,
  is32Bit: boolean,
): Instruction | undefined {
  const instruction = new Instruction();
  let isKnown = true;
  const source = (offset: number): number => {
    const byte = byteAt(offset);
    isKnown &&= byte !== undefined;
    return byte ?? 0;
  };
  try {
    new Decoder(source).decode(eip, is32Bit, instruction);
  } catch {
    // It is longer than the processor allows.
    return undefined;
  }
  return isKnown ? instruction : undefined;
}

function stepOf(instruction: Instruction, isWord: boolean): Step {
  const { mnemonic, destination, source, size, sourceSize, base, index } = instruction;
  if (IDLE.includes(mnemonic) || BRANCHES.includes(mnemonic)) return 'unused';
  if (mnemonic === 'jmp') return destination === Operand.Relative ? 'unused' : 'open';
  if (mnemonic === 'popa') return 'discarded';
  if (KEEPS.includes(mnemonic)) return 'kept';
  if (![TESTS, LOADS, OTHERS].some((family) => family.includes(mnemonic))) return 'open';

  const holdsValue = (operand: number, bytes: number): boolean =>
    operand === ACCUMULATOR || (isWord && bytes === 1 && operand === AH);
  const isZeroed = (mnemonic === 'xor' || mnemonic === 'sub') && source === destination;
  const isRead = (holdsValue(source, sourceSize) && !isZeroed) || base === ACCUMULATOR || index === ACCUMULATOR;
  if (!isRead && !holdsValue(destination, size)) return 'unused';
  if (!isRead && (isZeroed || LOADS.includes(mnemonic))) return isWord && size === 1 ? 'open' : 'discarded';
  const isSum = mnemonic !== 'test' && mnemonic !== 'cmp' && !holdsValue(destination, size);
  return TESTS.includes(mnemonic) && !isSum ? 'open' : 'kept';
}
