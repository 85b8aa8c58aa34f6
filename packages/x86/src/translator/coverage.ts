/** Which instructions are translated, and where control goes after each. */
import { type Instruction, Operand, Repeat } from '../decode/instruction.ts';
import type { Mnemonic } from '../decode/mnemonics.ts';
import { LEVEL_MASK } from '../interpreter/stack.ts';
import { Reg } from '../state/registers.ts';
import { Mode } from './context.ts';
import { EMITTERS } from './emit/emitters.ts';

const FIRST_ESCAPE = 0xd8;
const WAIT = 0x9b;

const ALWAYS_LEAVES: readonly Mnemonic[] = ['jmp', 'ret', 'jmpFar', 'retFar', 'iret', 'invalid'];
const CALLS: readonly Mnemonic[] = ['call', 'callFar', 'int'];
const JUMPS_AND_CALLS: readonly Mnemonic[] = ['jmp', 'call', 'jmpFar', 'callFar'];
const STRINGS: readonly Mnemonic[] = ['movs', 'cmps', 'stos', 'lods', 'scas'];

const WITH_LIVE_CONSTANTS: readonly Mnemonic[] = [
  ...(['mov', 'movzx', 'movsx', 'lea', 'push', 'in', 'out', 'imulShort', 'inc', 'dec'] as const),
  ...(['add', 'adc', 'sub', 'sbb', 'and', 'or', 'xor', 'cmp', 'test', 'shl', 'shr', 'sar', 'rol', 'ror'] as const),
];

export function isTranslatable(instruction: Instruction, mode: number): boolean {
  return hasEmitter(instruction) && suitsMode(instruction, mode);
}

/** Whether it is translated in some mode. */
export function hasEmitter(instruction: Instruction): boolean {
  switch (instruction.mnemonic) {
    case 'aam':
      return instruction.immediate !== 0;
    case 'enter':
      return (instruction.secondImmediate & LEVEL_MASK) === 0;
    // An address made from ESP would have to use its new value.
    case 'pop':
      return instruction.base !== Reg.SP && instruction.index !== Reg.SP;
    default:
      return instruction.mnemonic in EMITTERS;
  }
}

function suitsMode(instruction: Instruction, mode: number): boolean {
  switch (instruction.mnemonic) {
    case 'jmpFar':
    case 'callFar':
    case 'retFar':
      return (mode & Mode.Descriptors) !== 0 || staysFar(instruction, mode);
    case 'int':
      return staysFar(instruction, mode) && (mode & Mode.PlainVectors) !== 0;
    case 'iret':
      return staysFar(instruction, mode) && (mode & (Mode.MayChangeIf | Mode.NmiBlocked)) === Mode.MayChangeIf;
    case 'in':
    case 'out':
      return (mode & Mode.FreePorts) !== 0;
    case 'cli':
    case 'sti':
    case 'pushf':
    case 'popf':
      return (mode & Mode.MayChangeIf) !== 0;
    default:
      return true;
  }
}

/** The 80387's instructions come in runs, and it would be a waste to enter WebAssembly before each. */
export function startsEscape(byte: number): boolean {
  return (byte & 0xf8) === FIRST_ESCAPE || byte === WAIT;
}

function staysFar({ wordSize }: Instruction, mode: number): boolean {
  return wordSize === 2 && (mode & Mode.FarAddresses) !== 0;
}

/** Whether its emitter takes the displacement and the immediate through `emitAddress` and `readImmediate` alone. */
export function allowsLiveConstants({ mnemonic }: Instruction): boolean {
  return WITH_LIVE_CONSTANTS.includes(mnemonic);
}

export function calls({ mnemonic }: Instruction): boolean {
  return CALLS.includes(mnemonic);
}

/** Whether the following instruction may run next, at once or after a return. */
export function continues({ mnemonic }: Instruction): boolean {
  return !ALWAYS_LEAVES.includes(mnemonic);
}

/** Calls come back to the next instruction, and port accesses take a time that no block can allow for. */
export function endsBlock(instruction: Instruction): boolean {
  return calls(instruction) || usesPort(instruction);
}

export function usesPort({ mnemonic }: Instruction): boolean {
  return mnemonic === 'in' || mnemonic === 'out';
}

/** The plain moves, of which nearly all use of video memory consists, can call out for a page that is the bus's. */
export function allowsBus({ mnemonic, destination, source }: Instruction): boolean {
  if (mnemonic === 'mov') return destination === Operand.Memory || source === Operand.Memory;
  return mnemonic === 'movs' || mnemonic === 'stos';
}

/** Such an instruction jumps to itself for each element. */
export function repeats({ mnemonic, repeat }: Instruction): boolean {
  return repeat !== Repeat.None && STRINGS.includes(mnemonic);
}

export function jumpsIndirectly({ mnemonic, destination }: Instruction): boolean {
  return JUMPS_AND_CALLS.includes(mnemonic) && destination <= Operand.Memory;
}
