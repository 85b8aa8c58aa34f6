// What the 80486's floating-point unit takes: the averages of Intel's tables, for a cache hit.
import { REGISTER_FORM } from './instructions.ts';

/** By the opcode's low three bits, then by ModRM's reg field. */
const WITH_MEMORY: readonly (readonly number[])[] = [
  [10, 11, 4, 4, 10, 10, 73, 73],
  [3, 0, 7, 7, 44, 4, 67, 3],
  [22, 23, 16, 16, 22, 22, 85, 85],
  [11, 0, 32, 32, 0, 6, 0, 6],
  [10, 14, 4, 4, 10, 10, 73, 73],
  [3, 0, 8, 8, 131, 0, 154, 3],
  [24, 25, 18, 18, 24, 24, 87, 87],
  [14, 0, 33, 33, 75, 16, 175, 33],
];

const ARITHMETIC: readonly number[] = [10, 16, 4, 4, 10, 10, 73, 73];

/** The register forms of D9h from E0h up: FCHS to FXAM, the constants, and the functions. */
const FUNCTIONS: readonly number[] = [
  ...[6, 3, 0, 0, 4, 8, 0, 0],
  ...[4, 8, 8, 8, 8, 8, 4, 0],
  ...[242, 311, 244, 289, 19, 94, 3, 3],
  ...[84, 313, 85, 291, 29, 31, 241, 241],
];
const FIRST_FUNCTION = 0xe0;

/** FCLEX, FINIT, FCOMPP and FUCOMPP. */
const OTHERS: ReadonlyMap<number, number> = new Map([
  [0xdbe2, 7],
  [0xdbe3, 17],
  [0xded9, 5],
  [0xdae9, 5],
]);

export function onChipClocks(opcode: number, modrm: number): number {
  const reg = (modrm >> 3) & 7;
  if (modrm < REGISTER_FORM) return WITH_MEMORY[opcode & 7][reg];
  if (opcode === 0xd9) return FUNCTIONS[modrm - FIRST_FUNCTION] ?? 4;
  return OTHERS.get((opcode << 8) | modrm) ?? (opcode & 1 ? 3 : ARITHMETIC[reg]);
}
