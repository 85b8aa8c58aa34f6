import type { SystemMnemonic } from '../decode/mnemonics.ts';
import { PAGE_SHIFT } from '../memory/layout.ts';
import { requireSupervisor } from '../protection/privilege.ts';
import { type Core, RunState } from '../state/core.ts';
import { Dr6, Dr7 } from '../state/debug-registers.ts';
import { generalProtection, invalidOpcode, ProcessorFault, Vector } from '../state/fault.ts';
import { Cr0 } from '../state/registers.ts';
import { effectiveAddress, type Handler, type Handlers, readDestination, storeWord } from './operands.ts';

const STATUS_WORD_BITS: number = Cr0.PE | Cr0.MP | Cr0.EM | Cr0.TS;

function privileged(handler: Handler): Handler {
  return (cpu, instruction) => {
    requireSupervisor(cpu);
    handler(cpu, instruction);
  };
}

/** DR7's GD bit lets a debugger keep the debug registers to itself. */
function guarded(handler: Handler): Handler {
  return privileged((cpu, instruction) => {
    if (cpu.debug.dr7 & Dr7.GD) {
      cpu.debug.dr6 |= Dr6.BD;
      throw new ProcessorFault(Vector.Debug);
    }
    handler(cpu, instruction);
  });
}

function readControl(cpu: Core, index: number): number {
  if (index === 0) return cpu.cr0;
  return index === 2 ? cpu.mmu.tables.cr2 : cpu.mmu.tables.cr3;
}

function writeControl(cpu: Core, index: number, value: number): void {
  if (index === 2) cpu.mmu.tables.cr2 = value;
  else if (index === 3) cpu.mmu.setCr3(value);
  else if (value & Cr0.PG && !(value & Cr0.PE)) throw generalProtection();
  else if (value & cpu.model.cr0Bits & Cr0.NW && !(value & Cr0.CD)) throw generalProtection();
  else cpu.setCr0(value);
}

export const SYSTEM_HANDLERS: Handlers<SystemMnemonic> = {
  invalid: () => {
    throw invalidOpcode();
  },

  hlt: privileged((cpu) => {
    cpu.runState = RunState.Halted;
  }),

  // The cache writes through, and its contents are not modelled, so there is nothing to write back or to lose.
  invd: requireSupervisor,
  wbinvd: requireSupervisor,

  invlpg: privileged((cpu, instruction) => {
    cpu.mmu.tlb.invalidate(
      (cpu.segments[instruction.segment].base + effectiveAddress(cpu, instruction)) >>> PAGE_SHIFT,
    );
  }),

  clts: privileged((cpu) => cpu.setCr0(cpu.cr0 & ~Cr0.TS)),
  smsw: (cpu, instruction) => storeWord(cpu, instruction, cpu.cr0),

  // LMSW can enter protected mode but not leave it.
  lmsw: privileged((cpu, instruction) => {
    cpu.setCr0((cpu.cr0 & (~STATUS_WORD_BITS | Cr0.PE)) | (readDestination(cpu, instruction) & STATUS_WORD_BITS));
  }),

  movFromControl: privileged((cpu, { destination, source }) => cpu.set(destination, 4, readControl(cpu, source))),
  movToControl: privileged((cpu, { destination, source }) => writeControl(cpu, destination, cpu.get(source, 4))),
  movFromDebug: guarded((cpu, { destination, source }) => cpu.set(destination, 4, cpu.debug.read(source))),
  movToDebug: guarded((cpu, { destination, source }) => cpu.debug.write(destination, cpu.get(source, 4))),

  movFromTest: privileged((cpu, { destination, source }) => {
    cpu.set(destination, 4, cpu.testRegisters[source - cpu.model.firstTestRegister]);
  }),

  movToTest: privileged((cpu, { destination, source }) => {
    cpu.testRegisters[destination - cpu.model.firstTestRegister] = cpu.get(source, 4);
  }),
};
