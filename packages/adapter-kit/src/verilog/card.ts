import type { Adf } from '@mca-kit/adf-parser';
import { type CardSaving, PinCard, POS2 } from '@mca-kit/mca-bus';
import { compileNetlist, type Netlist, Simulation } from '@mca-kit/netlist';
import { decodePos } from '@mca-kit/pos-sim';
import type { AddressRange } from '@mca-kit/sim';
import { isOptionRegister } from '../adapter/adapter-card.ts';
import type { Adapter, CardModel, CardOptions, CardPins } from '../adapter/api.ts';
import { savingOfVerilog } from '../state/verilog-card.ts';
import type { Chips } from './chips-api.ts';
import { type EngineReport, pollNsOf, VerilogModel, type VerilogSource } from './model.ts';
import { type PinMap, type PinMapFile, refuseIsaMap } from './pin-map.ts';
import { oscillatorsOf, type Wiring, wire } from './wiring.ts';

const MADE_24_LIMIT = 0x1000000;
const FAIRNESS_OFF = /fair.*\b(off|no|disabled?)\b|\b(no |un)fair/i;

/** A design that is ready to run, as plain data. */
export interface CompiledCard {
  readonly netlist: Netlist;
  /** It follows the schema, and fits the netlist's ports. */
  readonly pinMap: PinMapFile;
  readonly report: EngineReport;
}

/** A card from a netlist that was made elsewhere, as for a page, which has no Yosys. `made` says what was lost there. */
export function netlistAdapter(netlist: Netlist, map: PinMap, chips?: Chips, made?: EngineReport): Adapter {
  refuseIsaMap(map);
  const program = compileNetlist(netlist);
  const wiring = wire(netlist.top, program.ports, map);
  const start = (): Simulation => new Simulation(program, oscillatorsOf(wiring));
  const report: EngineReport = made ?? { engine: 'netlist', warnings: program.loops, dropsDelays: false };
  return { create: (adf, options) => new VerilogCard({ wiring, start, chips, report }, adf, options) };
}

/** A Verilog design in a slot. */
export class VerilogCard extends PinCard implements CardModel {
  readonly sweepBudget: number;
  readonly pins: CardPins;
  readonly engineReport: EngineReport;
  readonly saving: CardSaving;
  private readonly design: VerilogModel;
  private readonly wiring: Wiring;
  private readonly adf: Adf;
  private readonly pos: number[] = [0, 0, 0, 0];

  constructor(source: VerilogSource, adf: Adf, options?: CardOptions) {
    const { wiring } = source;
    const design = new VerilogModel(source, options);
    super(design, { pollNs: pollNsOf(source) });
    this.sweepBudget = wiring.map.sweepPorts;
    this.engineReport = source.report;
    this.design = design;
    this.wiring = wiring;
    this.adf = adf;
    design.onFight((message, subject) => this.report('card-side-contention', message, subject));
    this.saving = savingOfVerilog(this);
    this.pins = design.cardSidePins(this);
  }

  /** The pins do not say whether fairness is meant to be on, so the ADF's choice tells the monitor. */
  override writePos(register: number, value: number): void {
    if (!isOptionRegister(register)) return;
    this.pos[register - POS2] = value;
    const { choices } = decodePos(this.adf, this.pos);
    const isOff = this.adf.items.some(({ prompt }, item) => FAIRNESS_OFF.test(`${prompt} ${choices[item]?.name}`));
    this.fairness = isOff ? 'off' : 'on';
  }

  /** The design cannot tell apart addresses that differ only in lines to which it has no pin. */
  tellingMemory(): AddressRange[] {
    const { links } = this.wiring;
    // -SBHE and -BE follow A0 and A1.
    const size = 2 ** (1 + Math.max(1, ...links.filter(({ signal }) => signal === 'A').flatMap(({ bits }) => bits)));
    const seesMade24 = size <= MADE_24_LIMIT && links.some(({ signal }) => signal === 'MADE24');
    return (seesMade24 ? [0, MADE_24_LIMIT] : [0]).map((start) => ({ start, end: start + size - 1 }));
  }

  cyclePower(): void {
    this.design.restart();
  }

  close(): void {
    this.design.close();
  }
}
