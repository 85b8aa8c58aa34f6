// The commands that read and write: ports, memory and the POS registers.
import type { BenchBase } from '@mca-kit/adapter-kit';
import { binaryDigits, formatHex, hexDigits, type Size, type Space, sequence } from '@mca-kit/sim';
import { CommandError, LAST_ADDRESS, parseAddress, parseNumber } from './operands.ts';

const MOST_READS = 0x100;
const ROW_BYTES = 8;
const LAST_POS = 7;
const SIZE_NAMES: Readonly<Record<Size, string>> = { 1: 'byte', 2: 'word', 4: 'doubleword' };

function requireRoom(space: Space, address: number, bytes: number): void {
  if (address + bytes - 1 > LAST_ADDRESS[space])
    throw new CommandError(`That would run past ${formatHex(LAST_ADDRESS[space])}.`);
}

export function readAt(
  bench: BenchBase,
  space: Space,
  size: Size,
  [place, howMany = '1']: readonly string[],
): string[] {
  const start = parseAddress(place, space, bench);
  const count = parseNumber(howMany, 'count', MOST_READS, 1);
  requireRoom(space, start, count * size);
  const values = sequence(0, count - 1).map((index) =>
    space === 'io' ? bench.readIo(start + index * size, size) : bench.readMemory(start + index * size, size),
  );
  const digitsOf = (value: number): string => hexDigits(value >>> 0, 2 * size);
  if (count === 1) {
    return [`${formatHex(start)} = ${digitsOf(values[0])}h${size === 1 ? `  ${binaryDigits(values[0], 8)}b` : ''}`];
  }
  const perRow = ROW_BYTES / size;
  return sequence(0, Math.ceil(count / perRow) - 1).map((row) => {
    const part = values.slice(row * perRow, (row + 1) * perRow);
    const text = size === 1 ? String.fromCharCode(...part).replace(/[^ -~]/g, '.') : '';
    const cells = part
      .map(digitsOf)
      .join(' ')
      .padEnd(3 * ROW_BYTES);
    return `${formatHex(start + row * ROW_BYTES)}  ${cells} ${text}`.trimEnd();
  });
}

/** Nothing is written unless every value is good. */
export function writeAt(bench: BenchBase, space: Space, size: Size, [place, ...words]: readonly string[]): string[] {
  const start = parseAddress(place, space, bench);
  const values = words.map((word) => parseNumber(word, SIZE_NAMES[size], 2 ** (8 * size) - 1));
  requireRoom(space, start, values.length * size);
  for (const [index, value] of values.entries()) {
    if (space === 'io') bench.writeIo(start + index * size, value, size);
    else bench.writeMemory(start + index * size, value, size);
  }
  return [`${formatHex(start)} ← ${values.map((value) => `${hexDigits(value, 2 * size)}h`).join(' ')}`];
}

/** A register may be named by its port, 100h to 107h. */
export function accessPos(bench: BenchBase, [name, written]: readonly string[]): string[] {
  const registers =
    name === undefined
      ? sequence(0, LAST_POS)
      : [parseNumber(name.replace(/^10(?=\dh?$)/i, ''), 'POS register', LAST_POS)];
  const value = written === undefined ? undefined : parseNumber(written, 'byte', 0xff);
  return registers.map((register) => {
    if (value !== undefined) bench.writeSetup(register, value);
    const shown = value ?? bench.readSetup(register);
    return `10${register}h ${value === undefined ? '=' : '←'} ${hexDigits(shown, 2)}h  ${binaryDigits(shown, 8)}b`;
  });
}
