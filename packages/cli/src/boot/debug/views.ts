// The processor's registers and the memory, as lines of text.

import type { PcMachine } from '@mca-kit/pc';
import { hexDigits } from '@mca-kit/sim';
import type { Processor, RegisterName } from '@mca-kit/x86';
import { type Address, formatAddress, linearOf, readByte, SEGMENT_NAMES } from './address.ts';

const BYTES_PER_ROW = 16;

const FLAG_BITS: Readonly<Record<string, number>> = {
  AC: 18,
  VM: 17,
  NT: 14,
  OF: 11,
  DF: 10,
  IF: 9,
  TF: 8,
  SF: 7,
  ZF: 6,
  AF: 4,
  PF: 2,
  CF: 0,
};

export function showRegisters(processor: Processor): string[] {
  const registers = processor.registers();
  const row = (names: readonly RegisterName[], digits: number): string =>
    names.map((name) => `${name.toUpperCase()}=${hexDigits(registers[name], digits)}`).join('  ');
  const flags = Object.keys(FLAG_BITS).filter((flag) => (registers.eflags >> FLAG_BITS[flag]) & 1);
  const lines = [
    row(['eax', 'ebx', 'ecx', 'edx'], 8),
    row(['esi', 'edi', 'ebp', 'esp'], 8),
    row(SEGMENT_NAMES, 4),
    `${row(['eip', 'eflags'], 8)}  [${flags.join(' ')}]  ${processor.mode} mode${processor.halted ? ', halted' : ''}`,
  ];
  if (processor.mode === 'real') return lines;
  const segments = SEGMENT_NAMES.map((name) => {
    const { base, limit, is32Bit } = processor.segment(name);
    return `${name.toUpperCase()}: base ${hexDigits(base, 8)}, limit ${hexDigits(limit, 8)}, ${is32Bit ? 32 : 16}-bit`;
  });
  return [...lines, row(['cr0', 'cr2', 'cr3'], 8), ...segments];
}

export function showMemory(machine: PcMachine, start: Address, length: number): string[] {
  return Array.from({ length: Math.ceil(length / BYTES_PER_ROW) }, (_, row) => {
    const address = { ...start, offset: start.offset + row * BYTES_PER_ROW };
    const count = Math.min(BYTES_PER_ROW, length - row * BYTES_PER_ROW);
    const bytes = Array.from({ length: count }, (_, index) => readByte(machine, linearOf(address) + index));
    const hex = bytes.map((byte) => (byte === undefined ? '??' : hexDigits(byte, 2))).join(' ');
    const text = bytes.map((byte = 0) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
    return `${formatAddress(address)}  ${hex.padEnd(3 * BYTES_PER_ROW)} ${text}`;
  });
}
