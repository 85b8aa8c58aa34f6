import type { Adf } from '@mca-kit/adf-parser';
import { type CardSaving, PinCard, POS2 } from '@mca-kit/mca-bus';
import { compileNetlist, type Netlist, type Port, Simulation } from '@mca-kit/netlist';
import { decodePos } from '@mca-kit/pos-sim';
import { type AddressRange, joined } from '@mca-kit/sim';
import { isOptionRegister } from '../adapter/adapter-card.ts';
import type { Adapter, CardModel, CardOptions, CardPins } from '../adapter/api.ts';
import { savingOfVerilog } from '../state/verilog-card.ts';
import type { Chips } from './chips-api.ts';
import { type EngineReport, VerilogModel, type VerilogSource } from './model.ts';
import type { PinMap } from './pin-map.ts';
import { oscillatorsOf, type Wiring, wire } from './wiring.ts';

/** How often a quiet card is looked at. With no clock and no chips, only a `#` delay can change it. */
const CLOCKED_POLL_NS = 20_000;
const UNCLOCKED_POLL_NS = 1_000_000;
const MADE_24_LIMIT = 0x1000000;
const FAIRNESS_OFF = /fair.*\b(off|no|disabled?)\b|\b(no |un)fair/i;

/** A card from a netlist that was made elsewhere, as for a page, which has no Yosys. `made` says what was lost there. */
export function netlistAdapter(netlist: Netlist, map: PinMap, chips?: Chips, made?: EngineReport): Adapter {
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
    const { wiring, chips } = source;
    const design = new VerilogModel(source, options);
    const isClocked = chips !== undefined || wiring.pins.some(({ clockMhz }) => clockMhz !== undefined);
    super(design, { pollNs: isClocked ? CLOCKED_POLL_NS : UNCLOCKED_POLL_NS });
    this.sweepBudget = wiring.map.sweepPorts;
    this.engineReport = source.report;
    this.design = design;
    this.wiring = wiring;
    this.adf = adf;
    design.onFight((message, subject) => this.report('card-side-contention', message, subject));
    this.saving = savingOfVerilog(this);
    this.pins = {
      outputs: design.cardSideOutputs.map(({ name }) => name),
      set: (name, value) => {
        const port = this.findPort(name, design.cardSideInputs, 'card-side input');
        this.poll();
        design.setPort(port, value);
        this.settle();
      },
      get: (name) => {
        const port = this.findPort(name, [...wiring.ports, ...wiring.nets], 'port');
        this.poll();
        return design.getPort(port);
      },
    };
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

  private findPort(name: string, ports: readonly Port[], kind: string): Port {
    const port = ports.find((candidate) => candidate.name === name);
    if (port) return port;
    throw new Error(
      `${this.wiring.top} has no ${kind} "${name}"; it has ${joined(ports.map((known) => known.name)) || 'none'}`,
    );
  }
}
