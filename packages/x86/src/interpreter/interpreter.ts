import { deliver, deliverFault } from '../protection/exceptions.ts';
import { type Core, Shadow } from '../state/core.ts';
import { Dr6 } from '../state/debug-registers.ts';
import { ProcessorFault, Vector } from '../state/fault.ts';
import { Flag } from '../state/registers.ts';
import { Fetcher } from './fetcher.ts';

/** Runs one instruction at a time. It is the reference that translated code must match. */
export class Interpreter {
  readonly fetcher: Fetcher;

  constructor(private readonly cpu: Core) {
    this.fetcher = new Fetcher(cpu);
  }

  /** Whether a probe, or the guest's own debugging, needs a look at every instruction. */
  get isWatched(): boolean {
    const { eflags, debug } = this.cpu;
    return (eflags & (Flag.TF | Flag.RF)) !== 0 || debug.isArmed || debug.traps !== 0;
  }

  /** Runs the instruction at CS:EIP and enters the handler of its exception, if any. */
  step(): void {
    const { cpu } = this;
    cpu.commit();
    try {
      if (this.isWatched) this.startWatched();
      cpu.shadow = Shadow.None;
      const { handler, instruction } = this.fetcher.next();
      handler(cpu, instruction);
      if (cpu.debug.traps !== 0) this.takeDebugTraps();
    } catch (thrown) {
      if (!(thrown instanceof ProcessorFault)) throw thrown;
      deliverFault(cpu, thrown);
    }
  }

  private startWatched(): void {
    const { cpu } = this;
    cpu.debug.probe?.history.record(cpu);
    const mayBreak = !(cpu.eflags & Flag.RF) && cpu.shadow !== Shadow.Everything;
    const hits = mayBreak ? cpu.debug.instructionHits((cpu.cs.base + cpu.eip) | 0) : 0;
    if (hits !== 0) {
      cpu.debug.dr6 |= hits;
      throw new ProcessorFault(Vector.Debug);
    }
    cpu.eflags &= ~Flag.RF;
    if (cpu.eflags & Flag.TF) cpu.debug.traps |= Dr6.BS;
  }

  private takeDebugTraps(): void {
    const { cpu } = this;
    if (cpu.shadow === Shadow.Everything) return;
    cpu.debug.dr6 |= cpu.debug.traps;
    deliver(cpu, Vector.Debug);
  }
}
