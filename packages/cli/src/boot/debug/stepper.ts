import { setImmediate as letSignalsIn } from 'node:timers/promises';
import { STRETCH_SECONDS } from '../headless.ts';
import { describeEnding } from '../report.ts';
import type { Run } from '../run.ts';
import { type AnyMachine, busOf } from '../target.ts';
import { type Address, CommandError, findRegister, linearOf, nextInstruction, parseAddress } from './address.ts';
import { Breakpoints, type Hit } from './breakpoints.ts';
import { disassemble } from './disassemble.ts';
import type { Symbols } from './symbols.ts';
import { showRegisters } from './views.ts';

const WAKE_STRETCH_SECONDS = 1e-6;
const LONGEST_SLEEP_SECONDS = 1;

/** Moves the machine on for a debugger. The methods that give lines are the commands of our own. */
export class Stepper {
  readonly machine: AnyMachine;
  readonly breakpoints: Breakpoints;
  private paused: boolean = false;

  constructor(
    readonly run: Run,
    readonly symbols: Symbols,
  ) {
    this.machine = run.system.machine;
    this.breakpoints = new Breakpoints(this.machine, symbols);
  }

  /** For Ctrl+C. */
  pause(): void {
    this.paused = true;
  }

  /** Runs until a breakpoint, `pause` or an ending of the run. */
  async runOn(): Promise<Hit[]> {
    const { run, breakpoints } = this;
    this.paused = false;
    run.resume();
    // A command's own cycles may have hit something.
    breakpoints.takeHits();
    while (!this.paused && run.advance(STRETCH_SECONDS)) await letSignalsIn();
    return breakpoints.takeHits();
  }

  /** Runs one instruction. A halted processor is first given time to wake. */
  stepOnce(): Hit[] {
    const { machine, breakpoints } = this;
    const endSeconds = machine.seconds + LONGEST_SLEEP_SECONDS;
    breakpoints.takeHits();
    while (machine.processor.halted) {
      if (machine.seconds > endSeconds) throw new CommandError('the processor is halted, and no interrupt wakes it');
      busOf(machine).idleNs(WAKE_STRETCH_SECONDS * 1e9);
    }
    machine.step();
    return breakpoints.takeHits();
  }

  /** A register's name stays a register, and a word that starts with a digit a number. */
  isSymbol(text: string): boolean {
    return !findRegister(this.machine.processor, text.toLowerCase()) && this.symbols.has(text);
  }

  address(text: string): Address {
    const { symbols } = this;
    const address = this.isSymbol(text) && symbols.addressOf(text);
    if (address) return address;
    if (this.isSymbol(text)) throw symbols.refuse(text);
    try {
      return parseAddress(this.machine.processor, text);
    } catch (error) {
      throw (/^[^\d:][^:]*$/.test(text) && symbols.refuse(text)) || error;
    }
  }

  /** The registers and the next instruction. */
  where(): string[] {
    return [...showRegisters(this.machine.processor), this.nextLine()];
  }

  async continue(): Promise<string[]> {
    const hits = await this.runOn();
    return [...(this.run.ending ? [describeEnding(this.run)] : hits.map(({ text }) => text)), ...this.where()];
  }

  step(count: number): string[] {
    const lines: string[] = [];
    for (let left = count; left > 0; left--) {
      const hits = this.stepOnce();
      if (hits.length > 0) return [...lines, ...hits.map(({ text }) => text), ...this.where()];
      if (left > 1) lines.push(this.nextLine());
    }
    return [...lines, ...this.where()];
  }

  /** A step that runs through a call, an interrupt or a repeat. */
  async next(): Promise<string[]> {
    const here = nextInstruction(this.machine.processor);
    const { length, comesBack } = disassemble(this.machine, here, this.symbols);
    if (!comesBack) return this.step(1);
    this.breakpoints.stopAlsoAt({ base: 0, offset: linearOf(here) + length });
    const lines = await this.continue();
    this.breakpoints.stopAlsoAt(undefined);
    return lines;
  }

  private nextLine(): string {
    return disassemble(this.machine, nextInstruction(this.machine.processor), this.symbols).line;
  }
}
