import { createInterface, type Interface } from 'node:readline';
import { print, printable } from '../../terminal.ts';
import type { Run } from '../run.ts';
import { saveStateTo } from '../saved-state.ts';
import { answer } from './answer.ts';
import { type DebugCommand, inspectingCommands, runningCommands } from './commands.ts';
import { Stepper } from './stepper.ts';
import type { Symbols } from './symbols.ts';

const PROMPT = '(mca) ';
const QUIT: DebugCommand = {
  names: ['quit', 'q'],
  operands: '',
  help: 'End the run and print its report',
  run: () => [],
};

/** Takes commands from stdin, a terminal or a pipe, until `quit` or the end of input. `load` gives it another run. */
export class Debugger {
  private readonly isTerminal: boolean = process.stdin.isTTY && process.stdout.isTTY;
  private input: { readonly reader: Interface; readonly lines: AsyncIterator<string> } | undefined;
  private stepper: Stepper | undefined;

  /** `restore` makes the machine of the next run, or throws. */
  constructor(
    private readonly symbols: Symbols,
    private readonly restore: (path: string) => Promise<void>,
  ) {}

  async take(run: Run): Promise<void> {
    const { isTerminal } = this;
    const interrupted = run.interruption.signal;
    const stepper = new Stepper(run, this.symbols);
    if (this.stepper) stepper.breakpoints.inherit(this.stepper.breakpoints);
    this.stepper = stepper;
    const commands = [...runningCommands(stepper), ...inspectingCommands(stepper), ...this.fileCommands(run), QUIT];
    this.input ??= this.openInput();
    const { reader, lines } = this.input;
    run.releaseTerminal = () => reader.close();
    interrupted.addEventListener('abort', run.releaseTerminal);
    const { seconds } = run.system.machine;
    const place = seconds > 0 ? `the saved state, after ${seconds.toFixed(2)} simulated seconds` : 'the reset vector';
    print(
      [
        `Stopped at ${place}. "help" lists the commands.`,
        ...this.symbols.list().map(printable),
        ...stepper.where(),
      ].join('\n'),
    );
    if (isTerminal) reader.prompt();
    while (!interrupted.aborted) {
      const { done, value: line } = await lines.next();
      if (done) break;
      if (!isTerminal) print(PROMPT + printable(line));
      if (QUIT.names.includes(line.trim().toLowerCase()) || interrupted.aborted) break;
      for (const text of await answer(commands, line.trim())) print(printable(text));
      if (run.ending === 'replaced') return;
      if (isTerminal) process.stdout.write(PROMPT);
    }
    run.ending ??= 'quit';
  }

  private openInput(): NonNullable<Debugger['input']> {
    const output = this.isTerminal ? process.stdout : undefined;
    const reader = createInterface({ input: process.stdin, output, prompt: PROMPT });
    reader.on('SIGINT', () => this.stepper?.pause());
    return { reader, lines: reader[Symbol.asyncIterator]() };
  }

  private fileCommands(run: Run): DebugCommand[] {
    const load = async (path: string): Promise<string[]> => {
      await this.restore(path);
      run.ending = 'replaced';
      return [];
    };
    return [
      {
        names: ['save'],
        operands: 'FILE...',
        help: 'Save the state of the machine',
        run: (_, path) => [saveStateTo(path, run.system)],
      },
      {
        names: ['load'],
        operands: 'FILE...',
        help: 'Go on from a saved state; breakpoints stay',
        run: (_, path) => load(path),
      },
    ];
  }
}
