import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Adapter } from '../../adapter/api.ts';
import { VerilogCard } from '../../verilog/card.ts';
import { oscillatorsOf, wire } from '../../verilog/wiring.ts';
import { ModelError, shownPath } from '../model-error.ts';
import { compile } from './icarus.ts';
import { IcarusDesign } from './icarus-design.ts';
import { readPinMap } from './pin-map.ts';
import { Simulator } from './simulator.ts';
import { findTop } from './top.ts';
import { WRAPPER_MODULE, writeWrapper } from './wrapper.ts';

/** Compiles a design behind its wrapper. Each card that the adapter creates is a simulation of its own. */
export async function loadVerilogModel(
  files: readonly string[],
  pinMapFile: string = join(dirname(files[0]), 'pins.json'),
): Promise<Adapter> {
  const missing = files.find((file) => !existsSync(file));
  if (missing) throw new ModelError(`${shownPath(missing)}: there is no such file`);
  const map = await readPinMap(pinMapFile);
  const sources = { files, defines: map.defines };
  const { name, ports } = findTop(sources, map);
  const wiring = wire(name, ports, map);
  const compiled = compile(sources, WRAPPER_MODULE, writeWrapper(name, ports, oscillatorsOf(wiring)));
  const options = { file: files[0], timeoutSeconds: map.timeoutSeconds };
  const start = (): IcarusDesign => new IcarusDesign(new Simulator(compiled, options), ports);
  return { create: (adf, cardOptions) => new VerilogCard({ wiring, start }, adf, cardOptions) };
}
