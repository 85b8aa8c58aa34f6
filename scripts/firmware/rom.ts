import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import {
  AT_CMOS,
  AT_DISK_TYPES,
  CMOS,
  DISK_TYPE_SECTORS,
  EXTENSION,
  MACHINE_MODELS,
  NO_PRECOMPENSATION,
  USER_DISK_TYPE,
} from '@mca-kit/machines';
import { CHECKPOINT_ABIOS_DETAIL, CHECKPOINT_DETAIL_PORT, CHECKPOINT_PORT, CHECKPOINTS } from '@mca-kit/pc';
// Not through the package's index, which needs the ROMs that this builds.
import { AT_CHECKPOINTS, POST_CARD_PORTS } from '../../packages/at/src/firmware/post-card.ts';
import { AT_ERROR_NUMBERS } from '../../packages/at/src/firmware/post-errors.ts';
import { ROOT } from '../build/paths.ts';

const SOURCE_SUFFIX = '.rom.asm';
/** Any ROM may include the files under bios/ there. */
const SHARED_SOURCE: string = join(ROOT, 'packages/pc/src');
const OPTION_ROM_BLOCK_BYTES = 512;
const LINE_BYTES = 72;
const PADDING_CHOICES: readonly number[] = [0x00, 0xff];

export function findRomSources(): string[] {
  const packages = readdirSync(join(ROOT, 'packages')).map((workspace) => join(ROOT, 'packages', workspace, 'src'));
  return [...packages, join(ROOT, 'examples')].filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith(SOURCE_SUFFIX))
      .sort()
      .map((name) => join(folder, name)),
  );
}

export function generatedPath(source: string): string {
  return source.replace(/\.asm$/, '.generated.ts');
}

/**
 * Assembles a ROM, with includes relative to its folder. The source pads the image to its full size. The last byte
 * is ours: an assembler cannot add up its own output, so it is set here to make all bytes sum to zero.
 */
export function assembleRom(source: string): Uint8Array {
  const image = runNasm(source);
  const isOptionRom = image[0] === 0x55 && image[1] === 0xaa;
  const declaredBytes = image[2] * OPTION_ROM_BLOCK_BYTES;
  if (isOptionRom && declaredBytes !== image.length) {
    throw new Error(`${source}: the header declares ${declaredBytes} bytes, but the image has ${image.length}.`);
  }
  image[image.length - 1] = -image.subarray(0, -1).reduce((sum, byte) => sum + byte, 0);
  return image;
}

/** `baseKb` under the prefix `CMOS_` becomes `CMOS_BASE_KB`. */
function equates(prefix: string, values: Readonly<Record<string, number>>): string {
  return Object.entries(values)
    .map(([name, value]) => `${prefix}${name.replace(/[A-Z]/g, '_$&').toUpperCase()} equ ${value}\n`)
    .join('');
}

/** The values that the firmware shares with the TypeScript, so that each is written once. */
function writeGeneratedIncludes(folder: string): void {
  mkdirSync(folder);
  const checkpoints = {
    port: CHECKPOINT_PORT,
    detailPort: CHECKPOINT_DETAIL_PORT,
    abiosDetail: CHECKPOINT_ABIOS_DETAIL,
    ...CHECKPOINTS,
  };
  writeFileSync(join(folder, 'checkpoints.inc'), equates('CHECKPOINT_', checkpoints));
  for (const { facts } of Object.values(MACHINE_MODELS)) {
    const { name, model, submodel, revision } = facts;
    const text = equates('', { model, submodel, revision }) + equates('CMOS_', CMOS) + equates('EXTENSION_', EXTENSION);
    writeFileSync(join(folder, `${name}.inc`), text);
  }
  const at = [
    equates('CMOS_', AT_CMOS),
    equates('CHECKPOINT_', AT_CHECKPOINTS),
    equates('POST_CARD_', POST_CARD_PORTS),
    equates('ERROR_', AT_ERROR_NUMBERS),
    equates('', {
      userDiskType: USER_DISK_TYPE,
      diskTypeSectors: DISK_TYPE_SECTORS,
      noPrecompensation: NO_PRECOMPENSATION,
    }),
    `%define DISK_TYPES ${AT_DISK_TYPES.flat().join(', ')}\n`,
  ];
  writeFileSync(join(folder, 'at.inc'), at.join(''));
}

export function runNasm(source: string, includes: string = SHARED_SOURCE): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'mca-rom-'));
  try {
    const output = join(folder, 'rom.bin');
    writeGeneratedIncludes(join(folder, 'generated'));
    const { error, status, stderr } = spawnSync(
      'nasm',
      ['-f', 'bin', '-Werror', '-I', includes, '-I', folder, '-o', output, basename(source)],
      {
        cwd: dirname(source),
        encoding: 'utf8',
      },
    );
    if (error) throw new Error(`Cannot run nasm (Debian package nasm): ${error.message}`);
    if (status !== 0) throw new Error(`${source} does not assemble:\n${stderr.trimEnd()}`);
    return new Uint8Array(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A module with no imports that exports the image: dual-async.rom.asm gives DUAL_ASYNC_ROM. Padding is left out. */
export function renderRomModule(source: string, image: Uint8Array): string {
  const name = `${basename(source, SOURCE_SUFFIX).toUpperCase().replace(/\W/g, '_')}_ROM`;
  const [{ padding, lines }] = PADDING_CHOICES.map((byte) => ({ padding: byte, lines: renderLines(image, byte) })).sort(
    (a, b) => a.lines.length - b.lines.length,
  );
  return [
    `// Built from ${basename(source)} by \`npm run firmware\`. Do not edit.`,
    'const LINES: readonly (readonly [offset: number, base64: string])[] = [',
    ...lines,
    '];',
    '',
    `export const ${name}: Uint8Array = new Uint8Array(${image.length}).fill(${padding});`,
    'for (const [offset, base64] of LINES) {',
    '  const bytes = atob(base64);',
    `  for (let index = 0; index < bytes.length; index++) ${name}[offset + index] = bytes.charCodeAt(index);`,
    '}',
    '',
  ].join('\n');
}

function renderLines(image: Uint8Array, padding: number): string[] {
  const lines: string[] = [];
  for (let offset = 0; offset < image.length; offset += LINE_BYTES) {
    const bytes = image.subarray(offset, offset + LINE_BYTES);
    if (bytes.every((byte) => byte === padding)) continue;
    lines.push(`  [0x${offset.toString(16).padStart(4, '0')}, '${Buffer.from(bytes).toString('base64')}'],`);
  }
  return lines;
}
