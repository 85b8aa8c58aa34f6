import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Workload {
  readonly name: string;
  readonly source: string;
  readonly instructionsPerRound: number;
  readonly needsCardMemory?: boolean;
  /** Whether it runs on v86 too, and then whether v86's interpreter is a target. v86 has no model of the channel. */
  readonly v86?: 'target' | 'shown';
  /** It does not reliably reach ten times a real machine's speed, so its figure has no target. */
  readonly isSlow?: boolean;
}

export const WORKLOADS: readonly Workload[] = [
  { name: '16-bit ALU and memory', source: 'alu.asm', instructionsPerRound: 8 * 32768 * 32, v86: 'target' },
  { name: 'calls, branches, strings', source: 'calls.asm', instructionsPerRound: 23 * 32768 * 8, v86: 'target' },
  { name: '32-bit with paging', source: 'paging.asm', instructionsPerRound: 10 * 65536 * 16, v86: 'target' },
  { name: 'far calls, interrupts', source: 'far.asm', instructionsPerRound: 24 * 65536 * 2, v86: 'target' },
  { name: 'self-modifying code', source: 'patches.asm', instructionsPerRound: (5 + 6 * 32) * 16384, v86: 'target' },
  { name: 'port I/O to a card', source: 'ports.asm', instructionsPerRound: 5 * 65536, v86: 'shown' },
  { name: 'words to an 8-bit card', source: 'port-words.asm', instructionsPerRound: 5 * 65536, isSlow: true },
  { name: 'REP OUTSB and INSB', source: 'port-strings.asm', instructionsPerRound: 2 * 65535, isSlow: true },
  { name: 'code in the memory card', source: 'card-ram.asm', instructionsPerRound: 11 * 32768, needsCardMemory: true },
  { name: 'data in the memory card', source: 'card-data.asm', instructionsPerRound: 9 * 65536, needsCardMemory: true },
  { name: 'code in an option ROM', source: 'option-rom.asm', instructionsPerRound: 5 * 65536, needsCardMemory: true },
  { name: 'writes to video memory', source: 'video.asm', instructionsPerRound: 32000 + 4 * 63999, isSlow: true },
  { name: '80387 arithmetic', source: 'numeric.asm', instructionsPerRound: 10 * 8192, isSlow: true },
];

const DISKETTE_BYTES = 1440 * 1024;

/** Assembles the workload, in `folder`, into a 1.44 MB boot diskette. */
export function disketteFor({ source }: Workload, folder: string): Uint8Array<ArrayBuffer> {
  const sector = join(folder, 'sector.bin');
  execFileSync('nasm', ['-f', 'bin', '-o', sector, source], { cwd: fileURLToPath(new URL('.', import.meta.url)) });
  const image = new Uint8Array(DISKETTE_BYTES);
  image.set(readFileSync(sector));
  return image;
}
