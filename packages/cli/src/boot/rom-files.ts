import { existsSync, statSync } from 'node:fs';
import { fillRom, interleaveRom, RomError } from '@mca-kit/ps2';
import { UsageError } from '../exit.ts';
import { readFile } from '../files.ts';

const MAX_ROM_FILE_BYTES = 0x100000;

/** A far or near jump, as every reset vector starts with. */
const JUMPS: readonly number[] = [0xea, 0xe9, 0xeb];
const RESET_VECTOR_FROM_END = -16;

/** `--rom` takes every word up to the next flag, so a SYSTEM that follows it must be told from a ROM. */
export function splitRomWords(words: readonly string[]): { rom: string[]; system: string[] } {
  const isSystem = (word: string): boolean => /\.(json|adf)$/i.test(word) || isFolder(word);
  const first = words.findIndex((word, index) => index > 0 && isSystem(word));
  return first < 0 ? { rom: [...words], system: [] } : { rom: words.slice(0, first), system: words.slice(first) };
}

/** One image, or an even and odd pair. */
export function loadRom(paths: readonly string[]): Uint8Array {
  if (paths.length > 2) {
    throw new UsageError(`--rom takes one image, or an even and an odd half, but was given ${paths.length} files`);
  }
  const [first, second] = paths.map((path) => readFile(path, MAX_ROM_FILE_BYTES));
  try {
    if (!second) return fillRom(first);
    const rom = fillRom(interleaveRom(first, second));
    if (!startsWithJump(rom) && startsWithJump(interleaveRom(second, first))) {
      process.stderr.write(`mca: ${paths[0]} looks like the odd half; give the even half first\n`);
    }
    return rom;
  } catch (error) {
    if (error instanceof RomError)
      throw new UsageError(`cannot use ${paths.join(' with ')} as the ROM: ${error.message}`);
    throw error;
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function startsWithJump(rom: Uint8Array): boolean {
  return JUMPS.includes(rom[rom.length + RESET_VECTOR_FROM_END]);
}
