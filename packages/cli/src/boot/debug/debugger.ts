import { createInterface, type Interface } from 'node:readline';
import { KeystrokeError } from '@mca-kit/adapter-kit/system';
import { LoadError } from '@mca-kit/system';
import { UsageError } from '../../exit.ts';
import { print, printable } from '../../terminal.ts';
import type { Run } from '../run.ts';
import { saveStateTo } from '../saved-state.ts';
import { CommandError } from './address.ts';
import { type DebugCommand, debugCommands } from './commands.ts';
import { Stepper } from './stepper.ts';

const PROMPT = '(mca) ';
const QUIT: readonly string[] = ['quit', 'q'];
const HELP: readonly string[] = ['help', 'h', '?'];

/** Takes commands from stdin, a terminal or a pipe, until `quit` or the end of input. `load` gives it another run. */
export class Debugger {
  private readonly isTerminal: boolean = process.stdin.isTTY && process.stdout.isTTY;
  private input: { readonly reader: Interface; readonly lines: AsyncIterator<string> } | undefined;
  private stepper: Stepper | undefined;

  /** `restore` makes the machine of the next run, or throws. */
  constructor(private readonly restore: (path: string) => Promise<void>) {}

  async take(run: Run): Promise<void> {
    const { isTerminal } = this;
    const interrupted = run.interruption.signal;
    const stepper = new Stepper(run);
    if (this.stepper) stepper.breakpoints.inherit(this.stepper.breakpoints);
    this.stepper = stepper;
    const commands = [...debugCommands(stepper), ...this.fileCommands(run)];
    this.input ??= this.openInput();
    const { reader, lines } = this.input;
    run.releaseTerminal = () => reader.close();
    interrupted.addEventListener('abort', run.releaseTerminal);
    const { seconds } = run.system.machine;
    const place = seconds > 0 ? `the saved state, after ${seconds.toFixed(2)} simulated seconds` : 'the reset vector';
    print([`Stopped at ${place}. "help" lists the commands.`, ...stepper.where()].join('\n'));
    if (isTerminal) reader.prompt();
    while (!interrupted.aborted) {
      const { done, value: line } = await lines.next();
      if (done) break;
      if (!isTerminal) print(PROMPT + printable(line));
      if (QUIT.includes(line.trim().toLowerCase()) || interrupted.aborted) break;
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

async function answer(commands: readonly DebugCommand[], line: string): Promise<string[]> {
  const [word, ...operands] = line.split(/\s+/);
  if (word === '') return [];
  if (HELP.includes(word.toLowerCase())) return help(commands);
  const command = commands.find(({ names }) => names.includes(word.toLowerCase()));
  if (!command) return [`There is no command "${word}". "help" lists them.`];
  if (!takes(command, operands.length)) return [`Usage: ${command.names[0]} ${command.operands}`];
  try {
    return await command.run(operands, line.slice(word.length).trim());
  } catch (error) {
    if (error instanceof CommandError || error instanceof KeystrokeError) return [`Error: ${error.message}.`];
    if (error instanceof UsageError || error instanceof LoadError) return [`Error: ${error.message}`];
    throw error;
  }
}

function takes({ operands }: DebugCommand, count: number): boolean {
  const all = operands.split(' ').filter(Boolean);
  const required = all.filter((operand) => !operand.startsWith('['));
  return count >= required.length && (count <= all.length || operands.endsWith('...'));
}

function help(commands: readonly DebugCommand[]): string[] {
  const row = (names: readonly string[], operands: string, text: string): string =>
    `  ${`${names.slice(0, 2).join(', ')} ${operands}`.padEnd(34)}${text}`;
  return [
    ...commands.map(({ names, operands, help: text }) => row(names, operands, text)),
    row(QUIT, '', 'End the run and print its report'),
    'Numbers are hex, or registers. An ADDRESS is linear (7C00) or has a segment (0:7C00, ds:si).',
  ];
}
