// Chooses the engine for a design, and compiles the design for it.
import {
  compileNetlist,
  type Design,
  DesignError,
  type Loss,
  type Netlist,
  type Oscillator,
  type Port,
  renumbered,
  Simulation,
} from '@mca-kit/netlist';
import type { Engine, EngineReport } from '../../verilog/model.ts';
import { compile, portsByIcarus } from './icarus.ts';
import { IcarusDesign } from './icarus-design.ts';
import { hasIcarus, INSTALL_ICARUS } from './programs.ts';
import { Simulator } from './simulator.ts';
import type { Sources } from './sources.ts';
import { WRAPPER_MODULE, writeWrapper } from './wrapper.ts';
import { prepareSynthesis, type Synthesis } from './yosys.ts';

const MAX_NAMED_LOSSES = 5;

export interface CompiledDesign {
  readonly ports: readonly Port[];
  readonly report: EngineReport;
  /** For the netlist engine. */
  readonly netlist?: Netlist;
  /** Gives a function that starts one run. */
  link(oscillators: readonly Oscillator[], timeoutSeconds: number): () => Design;
}

/** Throws a DesignError. */
export async function compileDesign(sources: Sources, top: string, engine?: Engine): Promise<CompiledDesign> {
  return withSourceWarnings(await forEngine(sources, top, engine), sources, top);
}

/** Never by Icarus. `cure` says how to test what a netlist loses. Throws a DesignError. */
export async function compileToNetlist(
  sources: Sources,
  top: string,
  cure: string,
): Promise<CompiledDesign & { readonly netlist: Netlist }> {
  const design = withSourceWarnings(await forEngine(sources, top, 'netlist', cure), sources, top);
  return design as CompiledDesign & { readonly netlist: Netlist };
}

function withSourceWarnings(design: CompiledDesign, sources: Sources, top: string): CompiledDesign {
  const warnings = [...design.report.warnings, ...sources.source.synthesisWarnings(top)];
  return { ...design, report: { ...design.report, warnings } };
}

/** With no engine named, Icarus takes what a netlist would get wrong, if it is there. */
async function forEngine(sources: Sources, top: string, engine?: Engine, ownCure?: string): Promise<CompiledDesign> {
  if (engine === 'icarus') return forIcarus(sources, top);
  const synthesis = prepareSynthesis(sources, top);
  const mayUseIcarus = (): boolean => engine === undefined && hasIcarus();
  const because = ([{ place, what }]: readonly Loss[]): string => `a netlist would lose ${what} at ${place}`;
  if (synthesis.losses.length > 0 && mayUseIcarus()) return forIcarus(sources, top, because(synthesis.losses));

  const cure = ownCure ?? (engine ? 'leave out --engine netlist' : `install Icarus Verilog (${INSTALL_ICARUS})`);
  try {
    const { losses, ...design } = await forNetlist(synthesis, sources.losses ?? [], cure);
    return losses.length > 0 && mayUseIcarus() ? forIcarus(sources, top, because(losses)) : design;
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    const [loss] = synthesis.losses.filter(({ place }) => error.message.startsWith(`${place}:`));
    if (loss) throw new DesignError(`${loss.place}: a netlist cannot have ${loss.what}; to run this design, ${cure}`);
    if (!mayUseIcarus()) {
      const mayBeRight = /syntax error|synthesizable/.test(error.message);
      throw mayBeRight ? new DesignError(`${error.message}. If it is right, Yosys cannot read it: ${cure}`) : error;
    }
    try {
      return forIcarus(sources, top, `Yosys cannot read it: ${error.message.split(';')[0]}`);
    } catch {
      throw error;
    }
  }
}

async function forNetlist(
  synthesis: Synthesis,
  lostBefore: readonly Loss[],
  cure: string,
): Promise<CompiledDesign & { readonly losses: readonly Loss[] }> {
  const { netlist, losses } = await synthesis.run();
  const program = compileNetlist(netlist);
  const lost = [...synthesis.losses, ...losses];
  const warnings = [...describeLosses(lostBefore), ...describeLosses(lost, cure), ...program.loops];
  return {
    ...{ netlist, losses, ports: program.ports },
    report: { engine: 'netlist', warnings, dropsDelays: [...lostBefore, ...lost].some(({ isDelay }) => isDelay) },
    link: (oscillators) => () => new Simulation(program, oscillators),
  };
}

function forIcarus(sources: Sources, top: string, reason?: string): CompiledDesign {
  const ports = portsByIcarus(sources, top).map((port) => renumbered(port, sources.portNumbers));
  const { losses = [], files, parameters } = sources;
  return {
    ports,
    report: { engine: 'icarus', reason, warnings: describeLosses(losses), dropsDelays: losses.length > 0 },
    link(oscillators, timeoutSeconds): () => Design {
      const compiled = compile(sources, WRAPPER_MODULE, writeWrapper(top, parameters, ports, oscillators));
      return () => new IcarusDesign(new Simulator(compiled, { file: files[0], timeoutSeconds }), ports);
    },
  };
}

/** One line for each kind. */
function describeLosses(losses: readonly Loss[], cure?: string): string[] {
  return [...new Set(losses.map(({ what }) => what))].map((what) => {
    const [first, ...others] = new Set(losses.filter((loss) => loss.what === what).map(({ place }) => place));
    const more = others.length > MAX_NAMED_LOSSES ? ` and ${others.length - MAX_NAMED_LOSSES} more` : '';
    const also = others.length > 0 ? ` (also at ${others.slice(0, MAX_NAMED_LOSSES).join(', ')}${more})` : '';
    const advice = cure ? `To test it, ${cure}` : `Give the parts' delays as "delayNs" in the pin map`;
    return `${first}: not tested: the design ran without ${what}${also}. ${advice}`;
  });
}
