// Assembles every NAME.rom.asm under packages/*/src and examples/ into NAME.rom.generated.ts beside it, so that users
// need no assembler. Each example's guest.asm becomes its boot-sector.bin. `npm run firmware -- video` builds only those
// whose path holds that word.
import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { assembleBootSector, bootSectorPath, findGuestSources } from './firmware/boot-sectors.ts';
import { assembleRom, findRomSources, generatedPath, renderRomModule } from './firmware/rom.ts';

const words: string[] = process.argv.slice(2);
const isWanted = (source: string): boolean =>
  words.length === 0 || words.some((word) => relative('.', source).includes(word));

try {
  for (const source of findRomSources().filter(isWanted)) {
    const image = assembleRom(source);
    writeFileSync(generatedPath(source), renderRomModule(source, image));
    console.log(`${relative('.', generatedPath(source))}: ${image.length} bytes`);
  }
  for (const source of findGuestSources().filter(isWanted)) {
    writeFileSync(bootSectorPath(source), assembleBootSector(source));
    console.log(relative('.', bootSectorPath(source)));
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
