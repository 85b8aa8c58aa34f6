// One line of the debugger's language, from our own prompt or from GDB's `monitor`.
import { KeystrokeError } from '@mca-kit/adapter-kit/system';
import { LoadError } from '@mca-kit/system';
import { UsageError } from '../../exit.ts';
import { CommandError } from './address.ts';
import type { DebugCommand } from './commands.ts';

const HELP: readonly string[] = ['help', 'h', '?'];

export async function answer(commands: readonly DebugCommand[], line: string): Promise<string[]> {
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
    `  ${`${names.slice(0, 2).join(', ')} ${operands}`.padEnd(42)}${text}`;
  return [
    ...commands.map(({ names, operands, help: text }) => row(names, operands, text)),
    'Numbers are hex, or registers. An ADDRESS is linear (7C00), has a segment (0:7C00, ds:si) or is a symbol (init+3).',
  ];
}
