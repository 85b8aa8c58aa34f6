// Compiles a design whose files are not on disk, as the workbench has them. It opens no file, whatever they include.
import { posix } from 'node:path';
import { DesignError, Source, type SourceFile } from '@mca-kit/netlist';
import type { CompiledCard } from '../../verilog/card.ts';
import { netlistIsaDesign } from '../../verilog/isa-design.ts';
import { wire } from '../../verilog/wiring.ts';
import { ModelError } from '../model-error.ts';
import { compileToNetlist } from './engines.ts';
import { parsePinMap } from './pin-map.ts';
import { checkedTop, type Sources } from './sources.ts';
import { isVhdl } from './vhdl.ts';

const CURE = 'install Icarus Verilog, and use mca boot or mca verify';

/** `files` is by path, with forward slashes. Throws a ModelError that names the file and the line. */
export async function compileCard(
  model: readonly string[],
  pinMapName: string,
  files: ReadonlyMap<string, Uint8Array>,
): Promise<CompiledCard> {
  if (model.length === 0) throw new ModelError('the card has no Verilog file');
  if (model.some(isVhdl)) throw new ModelError(`${model[0]}: the workbench runs no VHDL; use mca boot or mca verify`);
  const read = (name: string): SourceFile => {
    if (!files.has(name)) throw new ModelError(`${name}: there is no such file in the workspace`);
    return { name, text: new TextDecoder().decode(files.get(name)) };
  };
  const find = (path: string, beside: readonly string[]): string | undefined =>
    beside.map((file) => posix.join(posix.dirname(file), path)).find((name) => files.has(name));
  const include = (path: string, from: string): SourceFile | undefined => {
    const name = find(path, [from, ...model]);
    return name === undefined ? undefined : read(name);
  };

  const texts = model.map(read);
  const { text } = read(pinMapName);
  const map = await parsePinMap(text, pinMapName);
  try {
    const sources: Sources = {
      ...{ files: model, folder: '', defines: map.defines, parameters: map.parameters },
      source: new Source(texts, map.defines, include),
      readData: (path) => files.get(find(path, model.slice(0, 1)) ?? ''),
    };
    const top = checkedTop(sources, map);
    const { netlist, ports, report } = await compileToNetlist(sources, top, CURE);
    if (map.bus === 'isa') netlistIsaDesign(netlist, map);
    else wire(top, ports, map);
    return { netlist, report, pinMap: JSON.parse(text) };
  } catch (error) {
    throw error instanceof DesignError ? new ModelError(error.message) : error;
  }
}
