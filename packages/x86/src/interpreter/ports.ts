import type { PortMnemonic } from '../decode/mnemonics.ts';
import { requirePortAccess } from '../protection/privilege.ts';
import { type Handlers, readDestination, readSource, writeDestination } from './operands.ts';

export const PORT_HANDLERS: Handlers<PortMnemonic> = {
  in: (cpu, instruction) => {
    const port = readSource(cpu, instruction);
    requirePortAccess(cpu, port, instruction.size);
    writeDestination(cpu, instruction, cpu.bus.readPort(port, instruction.size));
  },

  out: (cpu, instruction) => {
    const port = readDestination(cpu, instruction);
    requirePortAccess(cpu, port, instruction.sourceSize);
    cpu.bus.writePort(port, instruction.sourceSize, readSource(cpu, instruction) >>> 0);
  },
};
