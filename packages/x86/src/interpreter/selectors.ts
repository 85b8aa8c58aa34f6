import type { SelectorMnemonic } from '../decode/mnemonics.ts';
import { type Descriptor, findDescriptor, RPL_MASK, SystemType } from '../protection/descriptor.ts';
import { requireDescriptors } from '../protection/privilege.ts';
import type { Core } from '../state/core.ts';
import { Flag } from '../state/registers.ts';
import { type Handler, type Handlers, readDestination, readSource, writeDestination } from './operands.ts';

type Test = (descriptor: Descriptor) => boolean;

const ACCESS_RIGHTS = 0x00ff_ff00;

function hasLimit(descriptor: Descriptor): boolean {
  return descriptor.systemType === undefined || descriptor.systemType === SystemType.Ldt || descriptor.isTss;
}

function hasAccessRights(descriptor: Descriptor): boolean {
  return hasLimit(descriptor) || descriptor.isCallGate || descriptor.systemType === SystemType.TaskGate;
}

/** Sets ZF and returns the descriptor if the program may see it and it passes the test. */
function inspect(cpu: Core, selector: number, test: Test): Descriptor | undefined {
  const descriptor = findDescriptor(cpu, selector);
  const passes = descriptor?.isVisibleAt(cpu.cpl) && test(descriptor);
  cpu.setFlags(Flag.ZF, passes ? -1 : 0);
  return passes ? descriptor : undefined;
}

function loadField(test: Test, field: (descriptor: Descriptor) => number): Handler {
  return (cpu, instruction) => {
    requireDescriptors(cpu);
    const descriptor = inspect(cpu, readSource(cpu, instruction), test);
    if (descriptor) writeDestination(cpu, instruction, field(descriptor));
  };
}

function verify(test: Test): Handler {
  return (cpu, instruction) => {
    requireDescriptors(cpu);
    inspect(cpu, readDestination(cpu, instruction), test);
  };
}

export const SELECTOR_HANDLERS: Handlers<SelectorMnemonic> = {
  lar: loadField(hasAccessRights, ({ high }) => high & ACCESS_RIGHTS),
  lsl: loadField(hasLimit, ({ limit }) => limit),
  verr: verify(({ isReadable }) => isReadable),
  verw: verify(({ isWritable }) => isWritable),

  arpl: (cpu, instruction) => {
    requireDescriptors(cpu);
    const selector = readDestination(cpu, instruction);
    const rpl = readSource(cpu, instruction) & RPL_MASK;
    const mustAdjust = (selector & RPL_MASK) < rpl;
    if (mustAdjust) writeDestination(cpu, instruction, (selector & ~RPL_MASK) | rpl);
    cpu.setFlags(Flag.ZF, mustAdjust ? -1 : 0);
  },
};
