import { parseKeystrokes } from '@mca-kit/adapter-kit/system';
import { hexDigits } from '@mca-kit/sim';
import type { Processor } from '@mca-kit/x86';
import { driveNamed } from '../script-options.ts';
import { busOf } from '../target.ts';
import { CommandError, findRegister, linearOf, nextInstruction, parseNumber, writeByte } from './address.ts';
import { breakCommands } from './break-commands.ts';
import { disassemble } from './disassemble.ts';
import type { Stepper } from './stepper.ts';
import { showMemory } from './views.ts';

const LAST_PORT = 0xffff;
const MAX_AT_ONCE = 0x10000;

export interface DebugCommand {
  /** The first is the full name. */
  readonly names: readonly string[];
  /** Those in brackets may be left out. */
  readonly operands: string;
  readonly help: string;
  run(words: readonly string[], rest: string): string[] | Promise<string[]>;
}

/** All but those that run the machine or write a file. */
export function inspectingCommands(stepper: Stepper): DebugCommand[] {
  return [...breakCommands(stepper), ...stateCommands(stepper), ...deviceCommands(stepper)];
}

export function runningCommands(stepper: Stepper): DebugCommand[] {
  const { processor } = stepper.machine;
  return [
    { names: ['continue', 'c', 'g'], operands: '', help: 'Run on; Ctrl+C stops', run: () => stepper.continue() },
    {
      names: ['step', 's', 't'],
      operands: '[COUNT]',
      help: 'Run one instruction, or COUNT',
      run: ([steps]) => stepper.step(parseCount(processor, steps)),
    },
    {
      names: ['next', 'n'],
      operands: '',
      help: 'Step over a call, an interrupt or a repeat',
      run: () => stepper.next(),
    },
  ];
}

function stateCommands(stepper: Stepper): DebugCommand[] {
  const { machine } = stepper;
  const { processor } = machine;
  return [
    { names: ['registers', 'r', 'regs'], operands: '', help: 'Show the registers', run: () => stepper.where() },
    {
      names: ['set'],
      operands: 'REGISTER VALUE',
      help: 'Change a register',
      run: silently(([name, value]) => setRegister(processor, name, value)),
    },
    {
      names: ['memory', 'm', 'd', 'x'],
      operands: 'ADDRESS [LENGTH]',
      help: 'Show memory',
      run: ([address, length = '80']) => showMemory(machine, stepper.address(address), parseCount(processor, length)),
    },
    {
      names: ['enter', 'e'],
      operands: 'ADDRESS BYTE...',
      help: 'Change memory',
      run: silently(([address, ...bytes]) => {
        const start = linearOf(stepper.address(address));
        const values = bytes.map((text) => parseByte(processor, text));
        for (const [index, value] of values.entries()) writeByte(machine, start + index, value);
      }),
    },
    {
      names: ['disassemble', 'u'],
      operands: '[ADDRESS] [COUNT]',
      help: 'Show instructions',
      run: ([address, instructions = '8']) => {
        let next = address ? stepper.address(address) : nextInstruction(processor);
        return Array.from({ length: parseCount(processor, instructions) }, () => {
          const { line, length } = disassemble(machine, next, stepper.symbols);
          next = { ...next, offset: next.offset + length };
          return line;
        });
      },
    },
    {
      names: ['history'],
      operands: '[COUNT]',
      help: 'Show the instructions that ran last',
      run: ([count = '10']) =>
        stepper.breakpoints.history
          .latest(parseCount(processor, count))
          .map((past) => disassemble(machine, past, stepper.symbols).line),
    },
  ];
}

function deviceCommands({ machine, run }: Stepper): DebugCommand[] {
  const { processor } = machine;
  const bus = busOf(machine);
  const port = (text: string): number => parseNumber(processor, text, LAST_PORT);
  return [
    {
      names: ['in', 'i'],
      operands: 'PORT',
      help: 'Read a byte from a port',
      run: ([from]) => [hexDigits(bus.readIo(port(from), 1), 2)],
    },
    {
      names: ['out', 'o'],
      operands: 'PORT BYTE',
      help: 'Write a byte to a port',
      run: silently(([to, value]) => bus.writeIo(port(to), parseByte(processor, value), 1)),
    },
    { names: ['screen'], operands: '', help: 'Show the text screen', run: () => machine.screenText().split('\n') },
    {
      names: ['type'],
      operands: 'TEXT...',
      help: 'Type as --type does, once the machine runs on',
      run: silently((_words, text) => {
        for (const keys of parseKeystrokes(text)) machine.typist.press(...keys);
      }),
    },
    {
      names: ['insert'],
      operands: 'A|B IMAGE...',
      help: 'Put an image, or a copy of a folder, in a drive',
      run: ([drive], rest) => [run.changeDiskette(parseDrive(drive), rest.slice(drive.length).trim())],
    },
    {
      names: ['eject'],
      operands: 'A|B',
      help: 'Empty a drive',
      run: ([drive]) => [run.changeDiskette(parseDrive(drive), undefined)],
    },
  ];
}

function silently(act: (words: readonly string[], rest: string) => void): DebugCommand['run'] {
  return (words, rest) => {
    act(words, rest);
    return [];
  };
}

function parseCount(processor: Processor, text: string = '1'): number {
  return parseNumber(processor, text, MAX_AT_ONCE);
}

function parseByte(processor: Processor, text: string): number {
  return parseNumber(processor, text, 0xff);
}

function parseDrive(word: string): number {
  const drive = driveNamed(word);
  if (drive === undefined) throw new CommandError(`"${word}" is not a drive; the drives are A and B`);
  return drive;
}

function setRegister(processor: Processor, word: string, text: string): void {
  const register = findRegister(processor, word.toLowerCase());
  if (!register) throw new CommandError(`there is no register "${word}"`);
  const { name, mask } = register;
  processor.setRegisters({
    [name]: ((processor.registers()[name] & ~mask) | parseNumber(processor, text, mask)) >>> 0,
  });
}
