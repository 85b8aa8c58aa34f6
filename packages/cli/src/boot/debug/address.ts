import type { PcMachine } from '@mca-kit/pc';
import { hexDigits } from '@mca-kit/sim';
import type { Processor, RegisterName, SegmentName } from '@mca-kit/x86';

/** A mistake in a debugger command. The debugger prints it and asks again. */
export class CommandError extends Error {}

export const SEGMENT_NAMES: readonly SegmentName[] = ['cs', 'ds', 'es', 'ss', 'fs', 'gs'];

const A20 = 0x100000;

/** An offset from a segment's base; without a selector, a linear address. */
export interface Address {
  readonly selector?: number;
  readonly base: number;
  readonly offset: number;
}

export function linearOf({ base, offset }: Address): number {
  return (base + offset) >>> 0;
}

export function formatAddress({ selector, offset }: Address): string {
  if (selector === undefined) return hexDigits(offset, 8);
  return `${hexDigits(selector, 4)}:${hexDigits(offset, offset > 0xffff ? 8 : 4)}`;
}

export function nextInstruction(processor: Processor): Address {
  const { selector, base } = processor.segment('cs');
  return { selector, base, offset: processor.location.eip };
}

/** A register's name with the bits that it covers, so that `ax` is part of `eax`. */
export function findRegister(processor: Processor, word: string): { name: RegisterName; mask: number } | undefined {
  const registers = processor.registers();
  if (Object.hasOwn(registers, word)) return { name: word as RegisterName, mask: 0xffffffff };
  return Object.hasOwn(registers, `e${word}`) ? { name: `e${word}` as RegisterName, mask: 0xffff } : undefined;
}

/** Hex, with or without 0x or h, or a register. */
export function parseNumber(processor: Processor, text: string | undefined, most: number = 0xffffffff): number {
  if (text === undefined) throw new CommandError('a number is missing');
  const register = findRegister(processor, text.toLowerCase());
  const digits = /^(?:0x)?([0-9a-f]+)h?$/i.exec(text)?.[1];
  if (!register && !digits) throw new CommandError(`"${text}" is neither a hex number nor a register`);
  const value = register ? (processor.registers()[register.name] & register.mask) >>> 0 : Number(`0x${digits}`);
  if (value > most) throw new CommandError(`${text} is more than ${hexDigits(most, 2)}h`);
  return value;
}

/** `7C00`, `0:7C00` or `ds:si`. In protected mode, the selector must be one that a segment register holds. */
export function parseAddress(processor: Processor, text: string): Address {
  const [first, second, ...rest] = text.split(':');
  if (rest.length > 0) throw new CommandError(`"${text}" is not an address, such as 7C00 or 0:7C00`);
  if (second === undefined) return { base: 0, offset: parseNumber(processor, first) };

  const [selector, offset] = [parseNumber(processor, first, 0xffff), parseNumber(processor, second)];
  const named = SEGMENT_NAMES.find((name) => name === first.toLowerCase());
  if (named) return { selector, base: processor.segment(named).base, offset };
  if (processor.mode !== 'protected') return { selector, base: selector * 16, offset };
  const loaded = SEGMENT_NAMES.map((name) => processor.segment(name)).find((segment) => segment.selector === selector);
  if (!loaded) throw new CommandError(`no segment register holds ${first}; in protected mode, give a linear address`);
  return { selector, base: loaded.base, offset };
}

/** Where a linear address leads, past paging and the A20 gate. Undefined if its page is not present. */
export function physicalOf({ processor, memory }: PcMachine, linear: number): number | undefined {
  const address = processor.physicalAddress(linear >>> 0);
  return address === undefined || memory.a20Enabled ? address : (address & ~A20) >>> 0;
}

/** Undefined if its page is not present; or, when it must be unseen, if it would take a cycle on the channel. */
export function readByte(machine: PcMachine, linear: number, manner?: 'unseen'): number | undefined {
  const address = physicalOf(machine, linear);
  if (address === undefined) return undefined;
  if (!manner) return machine.readMemory(address, 1)[0];
  return machine.memory.isMapped(address) ? machine.memory.read(address) : undefined;
}

export function writeByte(machine: PcMachine, linear: number, value: number): void {
  const address = physicalOf(machine, linear);
  if (address === undefined) throw new CommandError(`the page at ${hexDigits(linear, 8)}h is not present`);
  machine.writeMemory(address, [value]);
}
