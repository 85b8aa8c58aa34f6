/** Random machine code for comparing the translator with the interpreter. It may do anything, faults included. */
import { Decoder } from '../../src/decode/decoder.ts';
import { Instruction, Operand } from '../../src/decode/instruction.ts';
import { MODELS } from '../../src/state/models.ts';
import type { Random } from './random.ts';

/** These would end every run within a few instructions, or take the machine away from the monitor for good. */
const UNWANTED = /^(invalid|hlt|.*Far|iret|int.?|l[gil]dt|ltr|lmsw|movTo(Control|Debug))$/;
const DISRUPTIVE = /^(ret|jmp|call|movToSegment|popSegment|loadFarPointer|bound|i?div|esc|arpl|leave|popf|cli)$/;
const PREFIXES = [0x66, 0x66, 0x67, 0x26, 0x2e, 0x36, 0x64, 0xf2, 0xf3];
const STRING_OPCODES = [0xa4, 0xa5, 0xa6, 0xa7, 0xaa, 0xab, 0xac, 0xae, 0xaf];

const I486_OPCODES = [0xb0, 0xb1, 0xc0, 0xc1, 0xc8, 0xcb, 0xce, 0x01];

function candidate(random: Random, is486: boolean): number[] {
  const bytes = Array.from({ length: 14 }, () => (random.oneIn(2) ? 0 : random.below(256)));
  bytes[0] = random.below(256);
  bytes[1] = random.below(256) | (random.oneIn(3) ? 0xc0 : 0);
  const kind = random.below(12);
  if (kind < 2) bytes.unshift(0x0f, 0x80 + random.below(0x40));
  else if (kind < 5) bytes.unshift(random.pick([0xc0, 0xc1, 0xd0, 0xd1, 0xd2, 0xd3, 0xf6, 0xf7, 0xff]));
  else if (kind < 6) bytes.unshift(random.pick([0xf2, 0xf3]), random.pick(STRING_OPCODES));
  else if (kind < 8 && is486) bytes.unshift(0x0f, random.pick(I486_OPCODES));
  while (random.oneIn(5)) bytes.unshift(random.pick(PREFIXES));
  return bytes;
}

function randomInstruction(
  random: Random,
  is32Bit: boolean,
  is486: boolean,
): { bytes: number[]; instruction: Instruction } {
  for (;;) {
    const bytes = candidate(random, is486);
    const instruction = new Instruction();
    try {
      new Decoder((index) => bytes[index] ?? 0, MODELS[is486 ? '486DX' : '386DX'].opcodes).decode(
        0,
        is32Bit,
        instruction,
      );
    } catch {
      continue;
    }
    const { mnemonic, destination, length } = instruction;
    if (UNWANTED.test(mnemonic)) continue;
    if (DISRUPTIVE.test(mnemonic) && destination !== Operand.Relative && random.oneIn(2)) continue;
    return { bytes: bytes.slice(0, length), instruction };
  }
}

const PUSHF = { bytes: [0x9c], instruction: new Instruction() };

/** Every second instruction is PUSHF, which shows each result's flags. Relative jumps go to nearby ones. */
export function randomProgram(
  random: Random,
  is32Bit: boolean,
  count: number,
  is486 = false,
): { code: number[]; starts: number[] } {
  const parts = Array.from({ length: count }, (_, index) =>
    index % 2 ? PUSHF : randomInstruction(random, is32Bit, is486),
  );
  const starts = [0];
  for (const { bytes } of parts) starts.push(starts.at(-1)! + bytes.length);

  for (const [index, { bytes, instruction }] of parts.entries()) {
    if (instruction.destination !== Operand.Relative) continue;
    const target = Math.min(Math.max(index + random.below(16) - 4, 0), count);
    const distance = starts[target] - starts[index + 1];
    for (let byte = 0; byte < instruction.size; byte++) {
      bytes[bytes.length - instruction.size + byte] = (distance >> (8 * byte)) & 0xff;
    }
  }
  return { code: [...parts.flatMap(({ bytes }) => bytes), 0xcc], starts };
}
