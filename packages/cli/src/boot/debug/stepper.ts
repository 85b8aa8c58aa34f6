import { setImmediate as letSignalsIn } from 'node:timers/promises';
import type { Machine } from '@mca-kit/ps2';
import { STRETCH_SECONDS } from '../headless.ts';
import { describeEnding } from '../report.ts';
import type { Run } from '../run.ts';
import { CommandError, linearOf, nextInstruction } from './address.ts';
import { Breakpoints } from './breakpoints.ts';
import { disassemble } from './disassemble.ts';
import { showRegisters } from './views.ts';

const WAKE_STRETCH_SECONDS = 1e-6;
const LONGEST_SLEEP_SECONDS = 1;

/** Moves the machine on for the debugger. Each method returns what to print. */
export class Stepper {
  readonly machine: Machine;
  readonly breakpoints: Breakpoints;
  private paused: boolean = false;

  constructor(private readonly run: Run) {
    this.machine = run.system.machine;
    this.breakpoints = new Breakpoints(this.machine);
  }

  /** For Ctrl+C. */
  pause(): void {
    this.paused = true;
  }

  /** The registers and the next instruction. */
  where(): string[] {
    return [...showRegisters(this.machine.processor), this.nextLine()];
  }

  async continue(): Promise<string[]> {
    const { run, machine } = this;
    this.paused = false;
    run.resume();
    while (!this.paused && run.advance(STRETCH_SECONDS)) await letSignalsIn();
    const reason = run.ending ? describeEnding(run) : this.breakpoints.takeHit(nextInstruction(machine.processor));
    return [...(reason ? [reason] : []), ...this.where()];
  }

  step(count: number): string[] {
    const lines: string[] = [];
    for (let left = count; left > 0; left--) {
      this.awaitInterrupt();
      this.machine.step();
      const hit = this.breakpoints.takeHit(nextInstruction(this.machine.processor));
      if (hit) return [...lines, hit, ...this.where()];
      if (left > 1) lines.push(this.nextLine());
    }
    return [...lines, ...this.where()];
  }

  /** A step that runs through a call, an interrupt or a repeat. */
  async next(): Promise<string[]> {
    const here = nextInstruction(this.machine.processor);
    const { length, comesBack } = disassemble(this.machine, here);
    if (!comesBack) return this.step(1);
    this.breakpoints.arm({ base: 0, offset: linearOf(here) + length });
    const lines = await this.continue();
    this.breakpoints.arm();
    return lines;
  }

  private awaitInterrupt(): void {
    const { machine } = this;
    const endSeconds = machine.seconds + LONGEST_SLEEP_SECONDS;
    while (machine.processor.halted) {
      if (machine.seconds > endSeconds) throw new CommandError('the processor is halted, and no interrupt wakes it');
      machine.channel.idleNs(WAKE_STRETCH_SECONDS * 1e9);
    }
  }

  private nextLine(): string {
    return disassemble(this.machine, nextInstruction(this.machine.processor)).line;
  }
}
