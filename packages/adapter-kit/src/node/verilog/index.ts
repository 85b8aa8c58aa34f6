import { dirname, join, resolve } from 'node:path';
import { DesignError, type Netlist, type Port } from '@mca-kit/netlist';
import type { Adapter, CardModel } from '../../adapter/api.ts';
import { importChips } from '../../modules/card-exports.ts';
import { VerilogCard } from '../../verilog/card.ts';
import { IsaDesign } from '../../verilog/isa-design.ts';
import type { Engine } from '../../verilog/model.ts';
import { type PinMap, refuseIsaMap } from '../../verilog/pin-map.ts';
import { oscillatorsOf, wire } from '../../verilog/wiring.ts';
import { ModelError, modelErrorFrom, shownPath } from '../model-error.ts';
import { isFile, NODE_HOST } from '../user-modules.ts';
import { type CompiledDesign, compileDesign } from './engines.ts';
import { readPinMap } from './pin-map.ts';
import { checkedTop, readSources, type SourceOptions, type TopChoice } from './sources.ts';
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
  const map = await readMapOf(files, pinMapFile);
  refuseIsaMap(map);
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

/** The same for a design whose pin map is for ISA. */
export async function loadIsaVerilog(
  files: readonly string[],
  pinMapFile: string,
  engine?: Engine,
): Promise<IsaDesign> {
  const map = await readMapOf(files, pinMapFile);
  if (map.bus !== 'isa') throw map.fault(['bus'], 'the pin map of an ISA card needs "bus": "isa"');
  if (files.length === 0) throw map.fault([], `no Verilog file lies beside this pin map; name the design's in "files"`);
  try {
    // A port that only the jumpers set helps to find the top module too.
    const jumpers = Object.values(map.jumpers).flatMap((choices) => Object.values(choices));
    const { top, ports, report, link } = await loadDesign(
      files,
      { ...map, pins: Object.assign({}, map.pins, ...jumpers) },
      engine,
    );
    const chips = map.chips ? await importChips(NODE_HOST, resolve(dirname(pinMapFile), map.chips)) : undefined;
    for (const warning of report.warnings) process.stderr.write(`${warning}\n`);
    return new IsaDesign({
      top,
      ports,
      map,
      chips,
      report,
      link: (oscillators) => link(oscillators, map.timeoutSeconds),
    });
  } catch (error) {
    throw asModelError(error);
  }
}

async function readMapOf(files: readonly string[], pinMapFile: string): Promise<PinMap> {
  const missing = files.find((file) => !isFile(file));
  if (missing) throw new ModelError(`${shownPath(missing)}: there is no such file`);
  return readPinMap(pinMapFile);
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
  const top = checkedTop(sources, map);
  return { top, ...(await compileDesign(sources, top, engine)) };
}

function asModelError(error: unknown): unknown {
  return error instanceof DesignError ? new ModelError(error.message) : error;
}
