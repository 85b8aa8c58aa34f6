import { existsSync, statSync } from 'node:fs';
import { fillRom, hasResetJump, joinOptionRom, joinSystemRom, RomError } from '@mca-kit/ps2';
import { UsageError } from '../exit.ts';
import { readFile } from '../files.ts';
import { note } from '../terminal.ts';

const MAX_ROM_FILE_BYTES = 0x100000;

/** `--rom` takes every word up to the next flag, so a SYSTEM that follows it must be told from a ROM. */
export function splitRomWords(words: readonly string[]): { rom: string[]; system: string[] } {
  const isSystem = (word: string): boolean => /\.(json|adf)$/i.test(word) || isFolder(word);
  const first = words.findIndex((word, index) => index > 0 && isSystem(word));
  return first < 0 ? { rom: [...words], system: [] } : { rom: words.slice(0, first), system: words.slice(first) };
}

/** The 64 or 128 KB that the chips hold. */
export function loadRomChips(paths: readonly string[]): Uint8Array {
  return loadChips(paths, (chips) => {
    const rom = joinSystemRom(chips);
    if (!hasResetJump(fillRom(rom)))
      note(`${paths.join(' with ')} has no jump at the reset vector, so it is probably not a whole system ROM.`);
    return rom;
  });
}

export function loadOptionRom(paths: readonly string[]): Uint8Array {
  return loadChips(paths, joinOptionRom);
}

function loadChips(paths: readonly string[], join: (chips: Uint8Array[]) => Uint8Array): Uint8Array {
  try {
    return join(paths.map((path) => readFile(path, MAX_ROM_FILE_BYTES)));
  } catch (error) {
    if (!(error instanceof RomError)) throw error;
    throw new UsageError(`cannot use ${paths.join(' with ')} as the ROM: ${error.message}`);
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
