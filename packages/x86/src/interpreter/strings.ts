import { type Instruction, Repeat } from '../decode/instruction.ts';
import type { StringMnemonic } from '../decode/mnemonics.ts';
import { repetitionOf } from '../decode/repetition.ts';
import { requirePortAccess } from '../protection/privilege.ts';
import type { Core } from '../state/core.ts';
import { Flag, Reg, Seg } from '../state/registers.ts';
import type { Handler, Handlers } from './operands.ts';
import { subtractWithFlags } from './status-flags.ts';

const ELEMENTS_PER_TURN = 4;

function readAtSi(cpu: Core, { segment, addressSize, size }: Instruction): number {
  return cpu.read(cpu.segments[segment], cpu.get(Reg.SI, addressSize), size);
}

function readAtDi(cpu: Core, { addressSize, size }: Instruction): number {
  return cpu.read(cpu.segments[Seg.ES], cpu.get(Reg.DI, addressSize), size);
}

function writeAtDi(cpu: Core, { addressSize, size }: Instruction, value: number): void {
  cpu.write(cpu.segments[Seg.ES], cpu.get(Reg.DI, addressSize), size, value);
}

function advance(cpu: Core, { addressSize, size }: Instruction, pointer: Reg): void {
  cpu.set(pointer, addressSize, cpu.registers[pointer] + (cpu.eflags & Flag.DF ? -size : size));
}

function permittedPort(cpu: Core, { size }: Instruction): number {
  const port = cpu.get(Reg.DX, 2);
  requirePortAccess(cpu, port, size);
  return port;
}

function mustPause(cpu: Core): boolean {
  return cpu.slice.budget <= 0 || cpu.isIntrDue || cpu.isNmiDue || cpu.debug.traps !== 0;
}

function repeatable(mnemonic: StringMnemonic, element: Handler): Handler {
  const compares = mnemonic === 'cmps' || mnemonic === 'scas';
  const isTranslated = mnemonic !== 'ins' && mnemonic !== 'outs';

  return (cpu, instruction) => {
    const { repeat, addressSize } = instruction;
    const { single, perElement, overhead } = cpu.model.clocks.strings[mnemonic];
    if (repeat === Repeat.None) {
      cpu.charge(single);
      element(cpu, instruction);
      return;
    }
    for (let count = cpu.get(Reg.CX, addressSize); count !== 0; ) {
      cpu.charge(perElement);
      element(cpu, instruction);
      count = (count - 1) | 0;
      cpu.set(Reg.CX, addressSize, count);
      if (compares && ((cpu.eflags & Flag.ZF) !== 0) !== (repeat === Repeat.WhileEqual)) break;
      if (count !== 0 && (mustPause(cpu) || (isTranslated && cpu.yieldsInStrings && count % ELEMENTS_PER_TURN === 0))) {
        cpu.eip = cpu.restartEip;
        cpu.repetition = repetitionOf(instruction);
        return;
      }
    }
    cpu.charge(overhead);
  };
}

export const STRING_HANDLERS: Handlers<StringMnemonic> = {
  movs: repeatable('movs', (cpu, instruction) => {
    writeAtDi(cpu, instruction, readAtSi(cpu, instruction));
    advance(cpu, instruction, Reg.SI);
    advance(cpu, instruction, Reg.DI);
  }),

  cmps: repeatable('cmps', (cpu, instruction) => {
    subtractWithFlags(cpu, readAtSi(cpu, instruction), readAtDi(cpu, instruction), instruction.size);
    advance(cpu, instruction, Reg.SI);
    advance(cpu, instruction, Reg.DI);
  }),

  stos: repeatable('stos', (cpu, instruction) => {
    writeAtDi(cpu, instruction, cpu.registers[Reg.AX]);
    advance(cpu, instruction, Reg.DI);
  }),

  lods: repeatable('lods', (cpu, instruction) => {
    cpu.set(Reg.AX, instruction.size, readAtSi(cpu, instruction));
    advance(cpu, instruction, Reg.SI);
  }),

  scas: repeatable('scas', (cpu, instruction) => {
    subtractWithFlags(cpu, cpu.get(Reg.AX, instruction.size), readAtDi(cpu, instruction), instruction.size);
    advance(cpu, instruction, Reg.DI);
  }),

  ins: repeatable('ins', (cpu, instruction) => {
    const port = permittedPort(cpu, instruction);
    // A restart after a page fault must not read the port twice.
    cpu.checkWrite(cpu.segments[Seg.ES], cpu.get(Reg.DI, instruction.addressSize), instruction.size);
    writeAtDi(cpu, instruction, cpu.bus.readPort(port, instruction.size));
    advance(cpu, instruction, Reg.DI);
  }),

  outs: repeatable('outs', (cpu, instruction) => {
    cpu.bus.writePort(permittedPort(cpu, instruction), instruction.size, readAtSi(cpu, instruction) >>> 0);
    advance(cpu, instruction, Reg.SI);
  }),
};
