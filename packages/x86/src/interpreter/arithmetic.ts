import type { ArithmeticMnemonic } from '../decode/mnemonics.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Flag, Reg } from '../state/registers.ts';
import {
  type Handler,
  type Handlers,
  readDestination,
  readForUpdate,
  readSource,
  writeDestination,
} from './operands.ts';
import { addWithFlags, logical, subtractWithFlags } from './status-flags.ts';

type Binary = (cpu: Core, a: number, b: number, size: AccessSize) => number;
type Unary = (cpu: Core, value: number, size: AccessSize) => number;

function binary(operation: Binary): Handler {
  return (cpu, instruction) => {
    const destination = readForUpdate(cpu, instruction);
    writeDestination(cpu, instruction, operation(cpu, destination, readSource(cpu, instruction), instruction.size));
  };
}

function comparison(operation: Binary): Handler {
  return (cpu, instruction) => {
    operation(cpu, readDestination(cpu, instruction), readSource(cpu, instruction), instruction.size);
  };
}

function unary(operation: Unary): Handler {
  return (cpu, instruction) => {
    writeDestination(cpu, instruction, operation(cpu, readForUpdate(cpu, instruction), instruction.size));
  };
}

/** INC and DEC leave CF alone. */
function byOne(operation: Binary): Handler {
  return unary((cpu, value, size) => {
    const before = cpu.eflags;
    const result = operation(cpu, value, 1, size);
    cpu.setFlags(Flag.CF, before);
    return result;
  });
}

export const ARITHMETIC_HANDLERS: Handlers<ArithmeticMnemonic> = {
  add: binary(addWithFlags),
  sub: binary(subtractWithFlags),
  adc: binary((cpu, a, b, size) => addWithFlags(cpu, a, b, size, cpu.eflags & Flag.CF)),
  sbb: binary((cpu, a, b, size) => subtractWithFlags(cpu, a, b, size, cpu.eflags & Flag.CF)),
  and: binary((cpu, a, b, size) => logical(cpu, a & b, size)),
  or: binary((cpu, a, b, size) => logical(cpu, a | b, size)),
  xor: binary((cpu, a, b, size) => logical(cpu, a ^ b, size)),
  cmp: comparison(subtractWithFlags),
  test: comparison((cpu, a, b, size) => logical(cpu, a & b, size)),
  inc: byOne(addWithFlags),
  dec: byOne(subtractWithFlags),
  neg: unary((cpu, value, size) => subtractWithFlags(cpu, 0, value, size)),
  not: unary((_cpu, value) => ~value),

  // In both, the destination is written first, since its address may come from the other register.
  xadd: (cpu, instruction) => {
    const { destination, source, size } = instruction;
    const value = readForUpdate(cpu, instruction);
    writeDestination(cpu, instruction, addWithFlags(cpu, value, readSource(cpu, instruction), size));
    if (source !== destination) cpu.set(source, size, value);
  },

  // A destination that differs is written too, with its own value.
  cmpxchg: (cpu, instruction) => {
    const { size } = instruction;
    const value = readForUpdate(cpu, instruction);
    const expected = cpu.get(Reg.AX, size);
    subtractWithFlags(cpu, expected, value, size);
    writeDestination(cpu, instruction, value === expected ? readSource(cpu, instruction) : value);
    if (value !== expected) cpu.set(Reg.AX, size, value);
  },
};
