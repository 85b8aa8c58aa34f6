/** Seeded files for the programs to work on. */
import { Random } from '../../packages/x86/test/support/random.ts';

const REGISTERS: readonly string[] = ['ax', 'bx', 'cx', 'dx', 'si', 'di'];
const OPERATIONS: readonly string[] = ['mov', 'add', 'sub', 'and', 'or', 'xor', 'cmp'];
const LINES_PER_ROUTINE = 10;
const VOCABULARY_WORDS = 400;

/** Routines of ten lines, with labels, expressions, a macro and calls forward and back. */
export function assemblySource(lineCount: number): Uint8Array {
  const random = new Random(1);
  const routines = lineCount / LINES_PER_ROUTINE;
  const operation = (): string => `  ${random.pick(OPERATIONS)} ${random.pick(REGISTERS)}`;
  const lines = ['%macro save 1', '  push %1', '%endmacro', 'org 100h'];
  for (let routine = 0; routine < routines; routine++) {
    lines.push(
      `routine${routine}:`,
      `  save ${random.pick(REGISTERS)}`,
      `.next:${operation()}, ${random.pick(REGISTERS)}`,
      `${operation()}, [bx+si+${random.below(4000)}] ; an element of the table`,
      `${operation()}, ${random.below(250)}*${random.below(250)}+1`,
      `${operation()}, [routine${random.below(routines)}+2]`,
      '  jnz .next',
      `  call routine${random.below(routines)}`,
      `  pop ${random.pick(REGISTERS)}`,
      '  ret',
    );
  }
  return Buffer.from(lines.map((line) => `${line}\r\n`).join(''));
}

/** Made-up words, of which a few are common and most are rare. It packs to about a quarter. */
export function prose(sizeBytes: number): Uint8Array {
  const random = new Random(2);
  const syllable = (): string => random.pick([...'bcdfghlmnprstvw']) + random.pick([...'aeiou']);
  const words = Array.from({ length: VOCABULARY_WORDS }, () =>
    Array.from({ length: 1 + random.below(4) }, syllable).join(''),
  );
  let text = '';
  while (text.length < sizeBytes) {
    text += words[Math.floor(VOCABULARY_WORDS ** (random.below(10_000) / 10_000))] + (random.oneIn(12) ? '.\r\n' : ' ');
  }
  return Buffer.from(text.slice(0, sizeBytes));
}
