// The debugger's commands that set breakpoints, and the symbols that they may name.
import { ISA_RULES } from '@mca-kit/isa-bus';
import { MONITOR_RULES } from '@mca-kit/mca-bus';
import { nearestWord } from '@mca-kit/sim';
import { CommandError, parseAddress, parseNumber } from './address.ts';
import type { Breakpoint, Directions, Place } from './breakpoints.ts';
import type { DebugCommand } from './commands.ts';
import { readMapFile } from './map-file.ts';
import type { Stepper } from './stepper.ts';

const LAST_PORT = 0xffff;
const DIRECTIONS: readonly string[] = ['r', 'w', 'rw'];

export function breakCommands(stepper: Stepper): DebugCommand[] {
  const { breakpoints, symbols } = stepper;
  const { processor } = stepper.machine;
  const add = (breakpoint: Breakpoint): string[] => [breakpoints.add(breakpoint)];
  const placeOf = (text: string): Place => (stepper.isSymbol(text) ? text : stepper.address(text));
  const byte = (text: string): number => parseNumber(processor, text, 0xff);
  return [
    {
      names: ['break', 'b', 'bp'],
      operands: '[ADDRESS]',
      help: 'Stop before an instruction; alone, list the breakpoints',
      run: ([address]) => (address ? add({ kind: 'code', place: placeOf(address) }) : breakpoints.list()),
    },
    {
      names: ['watch', 'w'],
      operands: 'ADDRESS [LENGTH] [r|w]',
      help: 'Stop after the processor, DMA or a bus master uses memory',
      run([address, ...rest]): string[] {
        const [count = '1', direction] = DIRECTIONS.includes(rest[0]) ? ['1', rest[0]] : rest;
        const length = parseNumber(processor, count);
        if (length === 0) throw new CommandError('a length of 0 watches nothing');
        return add({ kind: 'memory', place: placeOf(address), length, ...parseDirections(direction) });
      },
    },
    {
      names: ['port', 'p'],
      operands: 'PORT[-PORT] [r|w]',
      help: 'Stop after the processor reads or writes a port',
      run([range, direction]): string[] {
        const [start, end = start] = range.split('-').map((text) => parseNumber(processor, text, LAST_PORT));
        if (end < start) throw new CommandError(`the range ${range} ends before it starts`);
        return add({ kind: 'port', start, end, ...parseDirections(direction) });
      },
    },
    {
      names: ['interrupt', 'int'],
      operands: 'VECTOR [AH]',
      help: "Stop at the start of an interrupt's or an exception's handler",
      run: ([vector, ah]) => add({ kind: 'interrupt', vector: byte(vector), ah: ah ? byte(ah) : undefined }),
    },
    {
      names: ['program'],
      operands: '[NAME]',
      help: 'Stop at the first instruction of a program or driver that DOS loads',
      run: ([name]) => add({ kind: 'program', name }),
    },
    {
      names: ['finding'],
      operands: '[RULE]',
      help: 'Stop when the bus monitor finds something',
      run: ([rule]) => add({ kind: 'finding', rule: rule && knownRule(rule) }),
    },
    {
      names: ['delete', 'del'],
      operands: '[NUMBER]',
      help: 'Delete a breakpoint, or all',
      run([number]): string[] {
        breakpoints.delete(/^\d+$/.test(number) ? Number(number) : number);
        return [];
      },
    },
    {
      names: ['symbols', 'sym'],
      operands: '[MAP] [PROGRAM.EXT|SEGMENT]',
      help: 'Read a map file; alone, list the maps',
      run([path, where]): string[] {
        if (path === undefined) return symbols.list();
        const isSegment = where !== undefined && !where.includes('.');
        const { selector = 0, base } = parseAddress(processor, isSegment ? `${where}:0` : '0');
        const line = symbols.add(readMapFile(path), isSegment ? { selector, base } : where);
        breakpoints.arm();
        return [line];
      },
    },
  ];
}

function parseDirections(direction: string = 'rw'): Directions {
  if (!DIRECTIONS.includes(direction)) throw new CommandError(`"${direction}" is neither r nor w`);
  return { onRead: direction.includes('r'), onWrite: direction.includes('w') };
}

function knownRule(rule: string): string {
  const rules = Object.keys({ ...MONITOR_RULES, ...ISA_RULES });
  if (rules.includes(rule)) return rule;
  const nearest = nearestWord(rule, rules);
  throw new CommandError(`the monitor has no rule "${rule}"${nearest ? `; it has ${nearest}` : ''}`);
}
