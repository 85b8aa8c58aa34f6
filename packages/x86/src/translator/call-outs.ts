import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Shared } from '../state/registers.ts';
import type { CodeCache } from './code-cache.ts';
import { offsetOf } from './context.ts';
import type { WasmFunction } from './wasm/module.ts';

/** Makes the port accesses of translated code, and shows the board their exact time and place. */
export class CallOuts {
  /** In the order of `Helper`. */
  readonly helpers: readonly WasmFunction[] = [
    (port, size) => {
      const changes = this.goOut();
      const value = this.cpu.bus.readPort(port, size as AccessSize);
      this.comeBack(changes);
      return value | 0;
    },
    (port, size, value) => {
      const changes = this.goOut();
      this.cpu.bus.writePort(port, size as AccessSize, value >>> 0);
      this.comeBack(changes);
      return 0;
    },
  ];

  constructor(
    private readonly cpu: Core,
    private readonly cache: CodeCache,
  ) {}

  private goOut(): number {
    const { cpu } = this;
    const { registers } = cpu;
    cpu.restartEip = offsetOf({ mode: registers[Shared.Mode] }, registers[Shared.Address]);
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
