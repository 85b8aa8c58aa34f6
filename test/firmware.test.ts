import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assembleBootSector, bootSectorPath, findGuestSources } from '../scripts/firmware/boot-sectors.ts';
import { assembleRom, findRomSources, generatedPath, renderRomModule } from '../scripts/firmware/rom.ts';
import { ROOT } from './support/mca.ts';
import { needsProgram } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

describe('checked-in ROMs', () => {
  it.for(findRomSources().map((source) => relative(ROOT, source)))('%s matches its source', async (name, context) => {
    needsProgram(context, 'nasm');
    const source = join(ROOT, name);
    const image = assembleRom(source);
    const module = generatedPath(source);
    expect(readFileSync(module, 'utf8'), 'run `npm run firmware`').toBe(renderRomModule(source, image));
    const [loaded] = Object.values<Uint8Array>(await import(module));
    expect(Buffer.compare(loaded, image)).toBe(0);
  });

  it.for(findGuestSources().map((source) => relative(ROOT, source)))('%s matches its boot sector', (name, context) => {
    needsProgram(context, 'nasm');
    const source = join(ROOT, name);
    expect(new Uint8Array(readFileSync(bootSectorPath(source))), 'run `npm run firmware`').toEqual(
      assembleBootSector(source),
    );
  });

  function sourceOf(text: string) {
    return join(scratch({ 'card.rom.asm': text }), 'card.rom.asm');
  }

  it('sets the last byte so that the image sums to zero', (context) => {
    needsProgram(context, 'nasm');
    const image = assembleRom(sourceOf('db 55h, 0AAh, 1, 0CBh\ntimes 512-($-$$) db 0'));
    expect(image.at(-1)).toBe(0x200 - (0x55 + 0xaa + 1 + 0xcb));
  });

  it('refuses an option ROM whose header gives another length', (context) => {
    needsProgram(context, 'nasm');
    expect(() => assembleRom(sourceOf('db 55h, 0AAh, 2\ntimes 512-($-$$) db 0'))).toThrow(
      'the header declares 1024 bytes, but the image has 512',
    );
  });
});
