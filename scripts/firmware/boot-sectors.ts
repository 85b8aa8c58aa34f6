// The examples' guests as boot sectors, which the workbench boots with no assembler.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../build/paths.ts';
import { runNasm } from './rom.ts';

const EXAMPLES: string = join(ROOT, 'examples');
const SECTOR_BYTES = 512;

export function findGuestSources(): string[] {
  return readdirSync(EXAMPLES)
    .map((example) => join(EXAMPLES, example, 'guest.asm'))
    .filter(existsSync);
}

export function bootSectorPath(source: string): string {
  return join(dirname(source), 'boot-sector.bin');
}

export function assembleBootSector(source: string): Uint8Array {
  const image = runNasm(source, join(EXAMPLES, 'common'));
  if (image.subarray(SECTOR_BYTES).some((byte) => byte !== 0)) throw new Error(`${source} is more than one sector.`);
  return image.slice(0, SECTOR_BYTES);
}
