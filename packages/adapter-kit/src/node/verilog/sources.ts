// Reads a design's files, and finds its top module.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Loss, type Netlist, Source, type SourceFile, type SourceModule } from '@mca-kit/netlist';
import { joined } from '@mca-kit/sim';
import type { PinMap } from '../../verilog/pin-map.ts';
import { ModelError, shownPath } from '../model-error.ts';
import { isFile } from '../user-modules.ts';

export type SourceOptions = Partial<Pick<PinMap, 'top' | 'defines' | 'parameters'>>;

export type TopChoice = Pick<PinMap, 'top' | 'pins' | 'fault'>;

export interface Sources extends Pick<PinMap, 'defines' | 'parameters'> {
  readonly files: readonly string[];
  /** Where `$readmemh` looks. */
  readonly folder: string;
  /** Stands in for that folder. */
  readData?(path: string): Uint8Array | undefined;
  readonly source: Source;
  /** For VHDL, the Verilog that stands for the files, and what was lost in making it. */
  readonly translation?: string;
  readonly losses?: readonly Loss[];
  readonly portNumbers?: Netlist['portNumbers'];
}

export function readSourceFile(path: string): SourceFile {
  if (!isFile(path)) throw new ModelError(`${shownPath(path)}: there is no such file`);
  try {
    return { name: shownPath(path), text: readFileSync(path, 'utf8').replace(/^\ufeff/, '') };
  } catch (error) {
    throw new ModelError(`${shownPath(path)}: ${(error as Error).message}`);
  }
}

/** Throws a ModelError or a DesignError. */
export function readSources(files: readonly string[], { defines = {}, parameters = {} }: SourceOptions): Sources {
  const include = (path: string, from: string): SourceFile | undefined => {
    const found = [from, ...files]
      .map((file) => resolve(dirname(file), path))
      .concat(path)
      .find(isFile);
    return found === undefined ? undefined : readSourceFile(found);
  };
  const source = new Source(files.map(readSourceFile), defines, include);
  return { files, folder: dirname(resolve(files[0])), defines, parameters, source };
}

/** In the order to try. Old designs use names that SystemVerilog reserves, and new ones use SystemVerilog in .v files. */
export function languagesOf({ files }: Sources): ('Verilog' | 'SystemVerilog')[] {
  return files.some((file) => /\.sv$/i.test(file)) ? ['SystemVerilog'] : ['Verilog', 'SystemVerilog'];
}

/** The name of the top module, which must have each of the map's parameters. */
export function checkedTop({ source, files, parameters }: Sources, map: TopChoice): string {
  const { name: top, names } = findTop(source.modules, files, map);
  const stray = Object.keys(parameters).find((name) => !names.has(name));
  if (stray) throw map.fault(['parameters', stray], `${top} has no parameter "${stray}"`);
  return top;
}

/** Of the modules that have most of the map's ports, the outermost. A design often lies inside its test bench. */
export function findTop(
  modules: readonly SourceModule[],
  files: readonly string[],
  { top, pins, fault }: TopChoice,
): SourceModule {
  const named = modules.find(({ name }) => name === top);
  if (named) return named;
  if (top !== undefined) throw fault(['top'], `there is no module "${top}" in ${joined(files.map(shownPath))}`);

  const mapped = [...new Set(Object.keys(pins).map((key) => key.replace(/\s*\[.*/, '')))];
  const matches = ({ heading }: SourceModule): number => mapped.filter((name) => heading.has(name)).length;
  const most = Math.max(...modules.map(matches));
  const best = modules.filter((module) => module.heading.size > 0 && matches(module) === most);
  const outermost = best.filter(({ depth }) => depth === best[0].depth);
  if (outermost.length === 1) return outermost[0];
  const quoted = outermost.map(({ name }) => `"${name}"`);
  const candidates = quoted.length > 0 ? `, such as ${joined(quoted, 'or')}` : '';
  throw fault(['top'], `"top" must name the module whose ports are the card's pins${candidates}`);
}
