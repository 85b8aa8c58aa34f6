// Reads the symbols of a real-mode program from the map that NASM or a linker wrote.
import { UsageError } from '../../exit.ts';
import { readFile } from '../../files.ts';

const MAX_MAP_BYTES = 0x2000000;
const BOOT_SECTOR_ORIGIN = 0x7c00;

/** The segment counts from the program's own: the PSP of a .COM file, else the start of the image. */
export interface MapAddress {
  readonly segment: number;
  readonly offset: number;
}

export interface MapSymbol extends MapAddress {
  readonly name: string;
}

export interface MapFile {
  readonly path: string;
  /** The file that it describes, if it says. */
  readonly output?: string;
  readonly entry?: MapAddress;
  /** It is of a boot sector, whose addresses count from segment 0. */
  readonly isBootSector?: boolean;
  readonly symbols: readonly MapSymbol[];
}

type Content = Omit<MapFile, 'path'>;

export function readMapFile(path: string): MapFile {
  const text = Buffer.from(readFile(path, MAX_MAP_BYTES)).toString('latin1');
  try {
    return { path, ...parseMap(text) };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`cannot use ${path}: ${error.message}`) : error;
  }
}

export function parseMap(fileText: string): Content {
  const text = fileText.replace(/\r\n?|\f/g, '\n');
  if (text.includes('- NASM Map file -')) return nasmMap(text);
  if (/^(Executable Image:|.*\| +Memory Map +\|)/m.test(text)) return watcomMap(text);
  if (/Publics by (Name|Value)|^ *Start +Stop +Length/m.test(text)) return linkMap(text);
  throw new UsageError("it is not a map from NASM, or from Microsoft's, Borland's or Watcom's linker");
}

function nasmMap(text: string): Content {
  const output = /^Output file: +(.*\S)/m.exec(text)?.[1];
  const origin = /^-- Program origin -+\s+([0-9A-F]+)$/m.exec(text)?.[1];
  const rows = [...after(text, /^-- Symbols -/m).matchAll(/^ +([0-9A-F]+) +([0-9A-F]+) +(\S+)$/gm)].map(
    ([, real, virtual, name]) => ({ name, real: hex(real), virtual: hex(virtual) }),
  );
  requireSymbols(rows, 'put [map all FILE] in the source');
  // "Real" counts in the file, where an .EXE has its header first. "Virtual" is the offset that the code uses.
  const first = (/\.exe$/i.test(output ?? '') && rows.find(({ real, virtual }) => real !== virtual)) || rows[0];
  const symbols = rows.map(({ name, real, virtual }): MapSymbol => {
    const loaded = real - (first.real - first.virtual);
    const segment = (loaded - virtual) / 16;
    return Number.isInteger(segment) && segment >= 0
      ? { name, segment, offset: virtual }
      : { name, segment: 0, offset: loaded };
  });
  return {
    output,
    isBootSector: hex(origin ?? '0') === BOOT_SECTOR_ORIGIN,
    symbols: symbols.filter(({ offset }) => offset >= 0),
  };
}

/** Microsoft's LINK and Borland's TLINK. An absolute or imported symbol has no place in the program. */
function linkMap(text: string): Content {
  const rows = after(text, /Publics by/).matchAll(
    /^ *([0-9A-F]{4}):([0-9A-F]{4,8}) +(?:(Abs|Imp|Unr|Res|idle) +)?(.*\S)/gim,
  );
  const placed = [...rows].filter(([, , , mark = '']) => !/Abs|Imp|Unr/i.test(mark));
  requireSymbols(placed, 'link with /MAP or /m, and make the symbols PUBLIC');
  if (/^ *Start +Length +Name/m.test(text)) throw notRealMode();
  const symbols = placed.map(([, segment, offset, , name]) => ({ name, segment: hex(segment), offset: hex(offset) }));
  return { entry: addressAfter(text, 'entry point at'), symbols };
}

function watcomMap(text: string): Content {
  const [table] = after(text, /^Address +Symbol/m).split(/^ *\+-+\+/m);
  const rows = [...table.matchAll(/^([0-9a-f]{4}):([0-9a-f]{4,8})[*+s ] +(.*\S)/gim)];
  requireSymbols(rows, 'link with "option map", and make the symbols public');
  const format = /^creating an? (.*) executable/im.exec(text)?.[1];
  const isNumbered = rows.every(([, , offset]) => offset.length > 4) && rows.every(([, segment]) => hex(segment) > 0);
  if (format ? /OS\/2|Win|DOS\/|Phar|Cause|PMODE|ELF/i.test(format) : isNumbered) throw notRealMode();
  return {
    output: /^Executable Image: *(.*\S)/m.exec(text)?.[1],
    entry: addressAfter(text, 'Entry point address:'),
    symbols: rows.map(([, segment, offset, name]) => ({ name, segment: hex(segment), offset: hex(offset) })),
  };
}

function requireSymbols(rows: readonly unknown[], advice: string): void {
  if (rows.length === 0) throw new UsageError(`it lists no symbols; ${advice}`);
}

function notRealMode(): UsageError {
  return new UsageError('it is the map of a protected-mode program, which DOS itself does not place');
}

function after(text: string, heading: RegExp): string {
  const start = text.search(heading);
  return start < 0 ? '' : text.slice(start);
}

function addressAfter(text: string, words: string): MapAddress | undefined {
  const [, segment, offset] = new RegExp(`${words} +([0-9a-f]{4}):([0-9a-f]+)`, 'i').exec(text) ?? [];
  return segment === undefined ? undefined : { segment: hex(segment), offset: hex(offset) };
}

function hex(digits: string): number {
  return Number.parseInt(digits, 16);
}
