import { createInterface } from 'node:readline';
import { KeystrokeError } from '@mca-kit/adapter-kit/system';
import { print, printable } from '../../terminal.ts';
import type { Run } from '../run.ts';
import { CommandError } from './address.ts';
import { type DebugCommand, debugCommands } from './commands.ts';
import { Stepper } from './stepper.ts';

const PROMPT = '(mca) ';
const QUIT: readonly string[] = ['quit', 'q'];
const HELP: readonly string[] = ['help', 'h', '?'];

/** Stops at the reset vector and takes commands from stdin, a terminal or a pipe, until `quit` or the end of input. */
export async function runDebugger(run: Run): Promise<void> {
  const interrupted = run.interruption.signal;
  const stepper = new Stepper(run);
  const commands = debugCommands(stepper);
  const isTerminal = process.stdin.isTTY && process.stdout.isTTY;
  const output = isTerminal ? process.stdout : undefined;
  const lines = createInterface({ input: process.stdin, output, prompt: PROMPT, signal: interrupted });
  run.releaseTerminal = () => lines.close();
  lines.on('SIGINT', () => stepper.pause());

  print(['Stopped at the reset vector. "help" lists the commands.', ...stepper.where()].join('\n'));
  try {
    if (isTerminal) lines.prompt();
    for await (const line of lines) {
      if (!isTerminal) print(PROMPT + printable(line));
      if (QUIT.includes(line.trim().toLowerCase()) || interrupted.aborted) break;
      for (const text of await answer(commands, line.trim())) print(printable(text));
      if (isTerminal) process.stdout.write(PROMPT);
    }
  } finally {
    lines.close();
  }
  run.ending ??= 'quit';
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
