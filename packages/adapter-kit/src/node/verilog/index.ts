import { dirname, join, resolve } from 'node:path';
import { DesignError, type Netlist, type Port } from '@mca-kit/netlist';
import type { Adapter, CardModel } from '../../adapter/api.ts';
import { importChips } from '../../modules/card-exports.ts';
import { VerilogCard } from '../../verilog/card.ts';
import type { Engine } from '../../verilog/model.ts';
import type { PinMap } from '../../verilog/pin-map.ts';
import { oscillatorsOf, wire } from '../../verilog/wiring.ts';
import { ModelError, modelErrorFrom, shownPath } from '../model-error.ts';
import { isFile, NODE_HOST } from '../user-modules.ts';
import { type CompiledDesign, compileDesign } from './engines.ts';
import { readPinMap } from './pin-map.ts';
import { findTop, readSources, type SourceOptions, type TopChoice } from './sources.ts';
import { isVhdl, readVhdl } from './vhdl.ts';

export interface VerilogAdapter extends Adapter {
  /** With the pin map, all that `netlistAdapter` needs. Absent if Icarus runs the design. */
  readonly netlist?: Netlist;
}

/** Compiles a design. Each card that the adapter creates is a simulation of its own. */
export async function loadVerilogModel(
  files: readonly string[],
  pinMapFile: string = join(dirname(files[0]), 'pins.json'),
  engine?: Engine,
): Promise<VerilogAdapter> {
  const missing = files.find((file) => !isFile(file));
  if (missing) throw new ModelError(`${shownPath(missing)}: there is no such file`);
  const map = await readPinMap(pinMapFile);
  const chipsFile = map.chips && resolve(dirname(pinMapFile), map.chips);
  try {
    const { top, ports, report, netlist, link } = await loadDesign(files, map, engine);
    const wiring = wire(top, ports, map);
    const start = link(oscillatorsOf(wiring), map.timeoutSeconds);
    const chips = chipsFile ? await importChips(NODE_HOST, chipsFile) : undefined;
    for (const warning of report.warnings) process.stderr.write(`${warning}\n`);
    return {
      netlist,
      create(adf, options): CardModel {
        try {
          return new VerilogCard({ wiring, start, chips, report }, adf, options);
        } catch (error) {
          throw error instanceof DesignError ? asModelError(error) : modelErrorFrom(error, chipsFile || files[0]);
        }
      },
    };
  } catch (error) {
    throw asModelError(error);
  }
}

/** With no `top`, those of the outermost module that has any. Throws a ModelError. */
export async function portsOfDesign(
  files: readonly string[],
  options: SourceOptions = {},
): Promise<{ readonly name: string; readonly ports: readonly Port[] }> {
  const fault: PinMap['fault'] = (_, cause) => new ModelError(`${shownPath(files[0])}: ${cause}`);
  try {
    const { top, ports } = await loadDesign(files, { ...options, pins: {}, fault });
    return { name: top, ports };
  } catch (error) {
    throw asModelError(error);
  }
}

async function loadDesign(
  files: readonly string[],
  map: SourceOptions & TopChoice,
  engine?: Engine,
): Promise<CompiledDesign & { readonly top: string }> {
  if (files.some(isVhdl)) {
    const { sources, top } = readVhdl(files, map);
    return { top, ...(await compileDesign(sources, top, engine)) };
  }
  const sources = readSources(files, map);
  const { name: top, names } = findTop(sources.source.modules, files, map);
  const stray = Object.keys(sources.parameters).find((name) => !names.has(name));
  if (stray) throw map.fault(['parameters', stray], `${top} has no parameter "${stray}"`);
  return { top, ...(await compileDesign(sources, top, engine)) };
}

function asModelError(error: unknown): unknown {
  return error instanceof DesignError ? new ModelError(error.message) : error;
}
