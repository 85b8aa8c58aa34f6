import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Shared } from '../state/registers.ts';
import type { CodeCache } from './code-cache.ts';
import { type Context, offsetOf } from './context.ts';
import { Records } from './forms/records.ts';
import { Helper, type Imports } from './wasm/module.ts';

/** What WebAssembly calls. It shows the board the exact time and place of each access. */
export class CallOuts {
  readonly imports: Imports;

  constructor(
    private readonly cpu: Core,
    private readonly cache: CodeCache,
    private readonly context: Context,
  ) {
    const { wasm, bytes } = cpu.mmu.physical.memory;
    const records = new Records(bytes, cpu.model.opcodes);
    this.imports = {
      memory: wasm,
      [Helper.ReadPort]: (port, size, _value) => {
        const changes = this.goOut();
        const value = cpu.bus.readPort(port, size as AccessSize);
        this.comeBack(changes);
        return value | 0;
      },
      [Helper.WritePort]: (port, size, value) => {
        const changes = this.goOut();
        cpu.bus.writePort(port, size as AccessSize, value >>> 0);
        this.comeBack(changes);
        return 0;
      },
      [Helper.ReadMemory]: (linear, size, _value) => {
        const changes = this.goOut();
        const value = cpu.mmu.read(linear, size as AccessSize);
        this.comeBack(changes);
        return value;
      },
      [Helper.WriteMemory]: (linear, size, value) => {
        const changes = this.goOut();
        cpu.mmu.write(linear, size as AccessSize, value);
        this.comeBack(changes);
        return 0;
      },
      [Helper.Decode]: (record, host, _unused) => {
        records.fill(record, host);
        return 0;
      },
    };
  }

  private goOut(): number {
    const { cpu } = this;
    const { registers } = cpu;
    cpu.restartEip = offsetOf(this.context, registers[Shared.Address]);
    cpu.eflags = registers[Shared.Eflags];
    cpu.slice.budget = registers[Shared.Budget];
    return this.changeCount();
  }

  private comeBack(changesBefore: number): void {
    const { cpu } = this;
    const isDisturbed = cpu.isIntrDue || cpu.isNmiDue || cpu.slice.budget <= 0 || this.changeCount() !== changesBefore;
    cpu.registers[Shared.Budget] = cpu.slice.budget;
    cpu.registers[Shared.Intr] = cpu.intr ? 1 : 0;
    cpu.registers[Shared.Disturbed] = isDisturbed ? 1 : 0;
  }

  private changeCount(): number {
    return (this.cpu.mmu.tlb.changeCount + this.cache.generation) | 0;
  }
}
