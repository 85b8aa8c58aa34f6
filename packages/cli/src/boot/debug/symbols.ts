import { counted, hexDigits, nearestWord } from '@mca-kit/sim';
import { type Address, CommandError, linearOf } from './address.ts';
import type { MapFile, MapSymbol } from './map-file.ts';
import { isProgramNamed, type LoadedProgram, partsOfName } from './program-loads.ts';

/** A map does not say where its last symbol ends. */
const LAST_SYMBOL_BYTES = 0x100;

interface Module {
  readonly map: MapFile;
  /** The names of the file that it belongs to. None if the user has said where it is. */
  readonly programs: readonly string[];
  /** By address. */
  readonly sorted: readonly MapSymbol[];
  /** Its segment 0, while it is in memory. */
  place?: Required<Omit<Address, 'offset'>>;
  /** The linear address from which a later program has its memory, as it has a driver's start-up code. */
  end?: number;
}

/** The maps that the user has given, each placed where DOS last loaded its program. */
export class Symbols {
  private modules: Module[] = [];
  /** Those that nothing has been loaded over, for a map that comes after its program. */
  private inMemory: LoadedProgram[] = [];

  /** `where` is a program's name or a segment. A map that is read again replaces its old self. */
  add(map: MapFile, where?: string | Module['place']): string {
    const place = typeof where === 'object' ? where : map.isBootSector && !where ? { selector: 0, base: 0 } : undefined;
    const stems = [map.output ?? map.path, map.path].map((path) => partsOfName(path).stem);
    const programs = typeof where === 'string' ? [where] : place ? [] : [...new Set(stems)];
    const module = { map, programs, place, sorted: map.symbols.toSorted((a, b) => distanceOf(a) - distanceOf(b)) };
    this.modules = [...this.modules.filter((other) => other.map.path !== map.path), module];
    for (const program of this.inMemory) follow(module, program);
    return describe(module);
  }

  list(): string[] {
    return this.modules.map(describe);
  }

  seeLoad(program: LoadedProgram): void {
    const { start, end } = program.memory;
    this.inMemory = [...this.inMemory.filter(({ segment }) => segment < start || segment >= end), program];
    for (const module of this.modules) follow(module, program);
  }

  /** Whether the text is `NAME` or `NAME+HEX` for a symbol of some map. */
  has(text: string): boolean {
    return this.find(text) !== undefined;
  }

  /** Undefined while its program is not in memory. */
  addressOf(text: string): Address | undefined {
    const { module, symbol } = this.find(text) ?? {};
    if (!symbol || !module?.place) return undefined;
    const { selector, base } = module.place;
    if (base + distanceOf(symbol) >= (module.end ?? Number.POSITIVE_INFINITY)) return undefined;
    return { selector: selector + symbol.segment, base: base + 16 * symbol.segment, offset: symbol.offset };
  }

  /** For a word that is nothing else. */
  refuse(text: string): CommandError | undefined {
    if (this.modules.length === 0) return undefined;
    if (this.has(text))
      return new CommandError(
        `${text} is not in memory: DOS has not loaded it yet, or has loaded another program there`,
      );
    const nearest = nearestWord(
      text,
      this.modules.flatMap(({ sorted }) => sorted.map(({ name }) => name)),
    );
    return new CommandError(
      `"${text}" is no symbol, hex number or register${nearest ? `; ${nearest} is a symbol` : ''}`,
    );
  }

  /** `init`, or `init+1A`. */
  nameAt(address: Address): string | undefined {
    const names = this.modules.flatMap(({ place, sorted, end = Number.POSITIVE_INFINITY }) => {
      const distance = place && linearOf(address) < end ? linearOf(address) - place.base : -1;
      const symbol = sorted.findLast((candidate) => distanceOf(candidate) <= distance);
      const past = symbol ? distance - distanceOf(symbol) : 0;
      return symbol && (symbol !== sorted.at(-1) || past < LAST_SYMBOL_BYTES) ? { name: symbol.name, past } : [];
    });
    const [nearest] = names.sort((a, b) => a.past - b.past);
    return nearest && (nearest.past === 0 ? nearest.name : `${nearest.name}+${hexDigits(nearest.past)}`);
  }

  /** The exact name comes first, then any case, then a C compiler's `_name` and `name_`. `PROGRAM!NAME` picks a map. */
  private find(text: string): { module: Module; symbol: MapSymbol } | undefined {
    const [, program, name, past = '0'] = /^(?:(.+)!)?([^\d].*?)(?:\+(?:0x)?([0-9a-f]+)h?)?$/i.exec(text) ?? [];
    if (name === undefined) return undefined;
    const lower = name.toLowerCase();
    const modules = this.modules
      .filter(({ programs, map }) => !program || [...programs, map.path].some((path) => isProgramNamed(path, program)))
      .sort((a, b) => Number(!a.place) - Number(!b.place));
    const tests: ((other: string) => boolean)[] = [
      (other) => other === name,
      (other) => other.toLowerCase() === lower,
      (other) => [`_${lower}`, `${lower}_`].includes(other.toLowerCase()),
    ];
    for (const isMeant of tests) {
      for (const module of modules) {
        const symbol = module.sorted.find((other) => isMeant(other.name));
        if (symbol) return { module, symbol: { ...symbol, offset: symbol.offset + Number.parseInt(past, 16) } };
      }
    }
    return undefined;
  }
}

function distanceOf({ segment, offset }: MapSymbol): number {
  return 16 * segment + offset;
}

function follow(module: Module, { path, segment, entry, memory: { start, end } }: LoadedProgram): void {
  const { place, programs } = module;
  if (place && programs.length > 0 && start < end && place.selector < end) {
    if (place.selector >= start) module.place = undefined;
    else module.end = Math.min(module.end ?? 16 * start, 16 * start);
  }
  if (!programs.some((name) => isProgramNamed(path, name))) return;
  // An .EXE can ask to be loaded high. Its entry point tells, unless a packer has put its own there.
  const linked = module.map.entry;
  const selector = entry && linked?.offset === entry.ip ? entry.cs - linked.segment : segment;
  module.place = { selector, base: 16 * selector };
  module.end = undefined;
}

function describe({ map, programs, place }: Module): string {
  const where = place
    ? `at segment ${hexDigits(place.selector, 4)}`
    : `to be placed when DOS loads ${programs.join(' or ')}`;
  return `${map.path}: ${counted(new Set(map.symbols.map(({ name }) => name)).size, 'symbol')}, ${where}`;
}
