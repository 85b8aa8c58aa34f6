import { extname, resolve } from 'node:path';
import type { Adapter } from '../adapter/api.ts';
import { importAdapter } from '../modules/card-exports.ts';
import { SOURCE_EXTENSIONS } from '../modules/import-file.ts';
import type { IsaDesign } from '../verilog/isa-design.ts';
import type { Engine } from '../verilog/model.ts';
import type { IsaDesignFiles } from './card-folder.ts';
import { ModelError, shownPath } from './model-error.ts';
import { NODE_HOST } from './user-modules.ts';
import type { compileCard } from './verilog/in-memory.ts';
import type { portsOfDesign } from './verilog/index.ts';

interface ModelKind {
  readonly extensions: readonly string[];
  load(files: readonly string[], pinMap: string | undefined, engine: Engine | undefined): Promise<Adapter>;
}

const MODEL_KINDS: readonly ModelKind[] = [
  { extensions: SOURCE_EXTENSIONS, load: ([path]) => importAdapter(NODE_HOST, resolve(path)) },
  {
    extensions: ['.v', '.sv', '.vhd', '.vhdl'],
    load: async (...args) => (await import('./verilog/index.ts')).loadVerilogModel(...args),
  },
];

const MODEL_EXTENSIONS: readonly string[] = MODEL_KINDS.flatMap(({ extensions }) => extensions);

/**
 * Turns a slot's model files into an adapter; `adapter.create(adf)` then gives the card. Both steps throw a ModelError
 * that names the file, the line and the cause. Call the card's `close`, if it has one, when the run ends.
 */
export async function loadAdapter(
  model: string | readonly string[],
  pinMap?: string,
  engine?: Engine,
): Promise<Adapter> {
  checkEngine(engine);
  const files = [model].flat();
  const [path] = files;
  const kind = MODEL_KINDS.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
  if (!kind) throw new ModelError(`${shownPath(path)}: a model's name ends in one of ${MODEL_EXTENSIONS.join(' ')}`);
  return kind.load(files, pinMap, engine);
}

/** Compiles the ISA design that `findIsaDesign` has found. Throws a ModelError. */
export async function loadIsaDesign({ model, pinMap }: IsaDesignFiles, engine?: Engine): Promise<IsaDesign> {
  checkEngine(engine);
  return (await import('./verilog/index.ts')).loadIsaVerilog(model, pinMap, engine);
}

/** A design's top module and its ports. It needs no pin map, and no Icarus. Throws a ModelError. */
export const readDesignPorts: typeof portsOfDesign = async (files, options) =>
  (await import('./verilog/index.ts')).portsOfDesign(files, options);

/** A Verilog card's netlist, from files that are not on disk. Throws a ModelError. */
export const compileFromMemory: typeof compileCard = async (...args) =>
  (await import('./verilog/in-memory.ts')).compileCard(...args);

function checkEngine(engine: Engine | undefined): void {
  if (![undefined, 'netlist', 'icarus'].includes(engine)) {
    throw new RangeError(`the engine is "netlist" or "icarus", not ${JSON.stringify(engine)}`);
  }
}
