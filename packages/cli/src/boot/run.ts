import { Script, type ScriptAction, type ScriptStep, type Standstill } from '@mca-kit/adapter-kit/system';
import type { AnySystem, Target } from './target.ts';

export type Ending =
  Standstill | 'script' | 'timeLimit' | 'interrupted' | 'quit' | 'cardFault' | 'replaced' | 'endlessInterrupt';

export interface RunOptions {
  readonly steps: readonly (ScriptStep | ScriptAction)[];
  readonly limitSeconds: number;
  /** A person can act on a machine that stands still, so the run goes on. */
  readonly attended: boolean;
  /** Is called between stretches of the run. */
  flush(): void;
  /** With no path it empties the drive. Returns what to tell the user, or throws a UsageError. */
  changeDiskette(drive: number, path: string | undefined): string;
}

/** One power-on, with the rules for when it ends. The headless, live and debug modes all move it on. */
export class Run {
  readonly system: AnySystem;
  readonly script: Script | undefined;
  ending: Ending | undefined;
  /** In the machine's time. */
  limitSeconds: number;
  readonly changeDiskette: RunOptions['changeDiskette'];
  /** Is aborted by a signal that asks the command to end, with that signal's name as its reason. */
  readonly interruption: AbortController = new AbortController();
  /** Is set by a mode that takes the terminal, for a run that must end in the middle of a cycle. */
  releaseTerminal: (() => void) | undefined;

  private scriptHasEnded: boolean = false;

  constructor(
    readonly target: Target,
    private readonly options: RunOptions,
  ) {
    this.system = target.system;
    this.limitSeconds = options.limitSeconds;
    this.changeDiskette = options.changeDiskette;
    if (options.steps.length > 0) this.script = new Script(this.system.machine, options.steps);
  }

  interrupt(signal: NodeJS.Signals): void {
    this.ending = 'interrupted';
    this.interruption.abort(signal);
  }

  /** For the debugger, which can go on after the script is over, or give a key to a machine that stands still. */
  resume(): void {
    if (this.ending !== 'interrupted') this.ending = undefined;
  }

  /** Runs for some simulated time. Returns false if it stopped short, or the run has ended. */
  advance(seconds: number): boolean {
    const { system, options } = this;
    const secondsLeft = this.limitSeconds - system.machine.seconds;
    const result = system.run(Math.min(seconds, secondsLeft), () => this.hasEnded());
    options.flush();
    if (result === 'elapsed' && seconds >= secondsLeft) this.ending ??= 'timeLimit';
    return result === 'elapsed' && this.ending === undefined;
  }

  private hasEnded(): boolean {
    this.ending ??= this.script && !this.scriptHasEnded ? this.followScript(this.script) : this.lastingStandstill();
    return this.ending !== undefined;
  }

  private followScript(script: Script): Ending | undefined {
    this.scriptHasEnded = script.advance();
    if (this.scriptHasEnded) return 'script';
    return this.system.standstill === 'halted' && !script.isActing ? 'halted' : undefined;
  }

  private lastingStandstill(): Standstill | undefined {
    return this.options.attended || this.system.machine.typist.pending ? undefined : this.system.standstill;
  }
}
