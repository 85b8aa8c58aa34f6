// A Verilog design whose pin map is for ISA. Its jumpers are part of the wiring, so each setting is a board of its own.
import type { Adf } from '@mca-kit/adf-parser';
import { IsaPinCard, type IsaPinCardOptions, type IsaPinName } from '@mca-kit/isa-bus';
import { compileNetlist, type Design, type Netlist, type Oscillator, type Port, Simulation } from '@mca-kit/netlist';
import { resourcesOf, type Selection, tidyName } from '@mca-kit/pos-sim';
import { contains, joined, messageOf, quote, type Space } from '@mca-kit/sim';
import type { CardOptions, CardPins } from '../adapter/api.ts';
import { CLAIM_KINDS, itemIndex } from '../adapter/claims.ts';
import { choicesOf } from '../bench/selection.ts';
import type { Chips } from './chips-api.ts';
import { type EngineReport, type OutputSampler, pollNsOf, VerilogModel } from './model.ts';
import type { PinEntry, PinMap } from './pin-map.ts';
import { oscillatorsOf, type Wiring, wire } from './wiring.ts';

const TEN_BITS = 0x3ff;
/** For a wiring that is only looked at. */
const ANY_SYSCLK_NS = 125;

export interface IsaDesignSource {
  readonly top: string;
  readonly ports: readonly Port[];
  readonly map: PinMap;
  readonly chips?: Chips;
  readonly report: EngineReport;
  /** Gives a function that starts one run. */
  link(oscillators: readonly Oscillator[]): () => Design;
}

/** An item's key in `jumpers`, and the key of one of its choices. */
type Jumper = readonly [item: string, choice: string];

/** As `netlistAdapter`, for a pin map that is for ISA. */
export function netlistIsaDesign(netlist: Netlist, map: PinMap, chips?: Chips, made?: EngineReport): IsaDesign {
  const program = compileNetlist(netlist);
  const report: EngineReport = made ?? { engine: 'netlist', warnings: program.loops, dropsDelays: false };
  const link: IsaDesignSource['link'] = (oscillators) => () => new Simulation(program, oscillators);
  return new IsaDesign({ top: netlist.top, ports: program.ports, map, chips, report, link });
}

export class IsaDesign {
  private readonly linked: Map<string, () => Design> = new Map();

  /** Throws the pin map's error if any jumper setting cannot be wired. */
  constructor(readonly source: IsaDesignSource) {
    const items = Object.entries(source.map.jumpers);
    const firsts = items.map(([item, choices]): Jumper => [item, Object.keys(choices)[0]]);
    this.wiringOf(firsts, ANY_SYSCLK_NS);
    for (const [place, [item, choices]] of items.entries()) {
      for (const choice of Object.keys(choices).slice(1))
        this.wiringOf(firsts.with(place, [item, choice]), ANY_SYSCLK_NS);
    }
  }

  /** Why the board cannot be set to this choice, if it cannot. Throws if the pin map names what the ADF lacks. */
  refusal(adf: Adf, item: number, choice: number): string | undefined {
    const jumpers = this.jumpersOf(adf)[item];
    if (jumpers) return jumpers[choice] ? undefined : `the ISA pin map's "jumpers" lacks that choice`;
    // With no jumper the card is wired for the first choice. One that claims the same is no other card.
    const claimsOf = (index: number): string =>
      resourcesOf(adf.items[item].choices[index])
        .map(({ kind, start, end }) => `${kind} ${start} ${end}`)
        .join();
    return claimsOf(choice) === claimsOf(0)
      ? undefined
      : `the ISA pin map has no "jumpers" for that item, so it has only the first choice`;
  }

  /** `adf` has no conditions left. Call the card's `close` when the run ends. */
  create(adf: Adf, selection: Selection, options?: CardOptions): IsaVerilogCard {
    const jumpers = this.jumpersOf(adf).flatMap((choices, item) => {
      const jumper = choices?.[selection[item] ?? 0] ?? choices?.find(Boolean);
      return jumper ? [jumper] : [];
    });
    const { chips, report } = this.source;
    const start = (sysclkNs: number): VerilogModel<IsaPinName> => {
      const wiring = this.wiringOf(jumpers, sysclkNs);
      return new VerilogModel({ wiring, chips, report, start: this.link(oscillatorsOf(wiring)) }, options);
    };
    const wiring = this.wiringOf(jumpers, ANY_SYSCLK_NS);
    const claims = [adf.fixed, ...choicesOf(adf, selection)].flatMap((settings) =>
      settings ? resourcesOf(settings) : [],
    );
    const isTenBit =
      highestLine(wiring, 'SA') < 10 || claims.every(({ kind, end }) => kind !== 'io' || end <= TEN_BITS);
    const mask = isTenBit ? TEN_BITS : 0xffff;
    const isClaimed = (space: Space, address: number): boolean =>
      claims.some(({ kind, start, end }) => {
        if (kind !== CLAIM_KINDS[space]) return false;
        return space === 'io' ? ((address - start) & mask) <= end - start : contains({ start, end }, address);
      });
    const sysclk = Object.values(this.pinsOf(jumpers)).find(isSysclk);
    return new IsaVerilogCard(start, this.source, wiring, {
      pollNs: pollNsOf({ wiring, chips }),
      claims: isClaimed,
      ioAddressBits: isTenBit ? 10 : 16,
      dataBits: highestLine(wiring, 'SD') < 8 ? 8 : 16,
      sysclk: sysclk && { isInverted: sysclk.invert ?? false },
    });
  }

  /** By the ADF's items and choices. */
  private jumpersOf(adf: Adf): ((Jumper | undefined)[] | undefined)[] {
    const { jumpers, fault } = this.source.map;
    const found: ((Jumper | undefined)[] | undefined)[] = adf.items.map(() => undefined);
    const plain = (name: string): string => tidyName(name).toLowerCase();
    for (const [item, choices] of Object.entries(jumpers)) {
      let index: number;
      try {
        index = itemIndex(adf, item);
      } catch (error) {
        throw fault(['jumpers', item], messageOf(error));
      }
      if (found[index]) throw fault(['jumpers', item], `${quote(item)} has jumpers already`);
      const names = adf.items[index].choices.map(({ name }) => name);
      const keys = Object.keys(choices);
      const stray = keys.find((key) => !names.some((name) => plain(name) === plain(key)));
      if (stray !== undefined) {
        const known = joined(names.map((name) => quote(tidyName(name))));
        throw fault(
          ['jumpers', item, stray],
          `${quote(item)} has no choice ${quote(stray)} in the ADF; its choices are ${known}`,
        );
      }
      found[index] = names.map((name) => {
        const key = keys.find((each) => plain(each) === plain(name));
        return key === undefined ? undefined : [item, key];
      });
    }
    return found;
  }

  private pinsOf(jumpers: readonly Jumper[]): PinMap['pins'] {
    const { map } = this.source;
    return Object.assign({}, map.pins, ...jumpers.map(([item, choice]) => map.jumpers[item][choice]));
  }

  private wiringOf(jumpers: readonly Jumper[], sysclkNs: number): Wiring {
    const { top, ports, map } = this.source;
    const setterOf = (key: string): Jumper[] => jumpers.filter(([item, choice]) => key in map.jumpers[item][choice]);
    const entries = Object.entries(this.pinsOf(jumpers)).map(([key, entry]): [string, PinEntry] => {
      const [first, second] = setterOf(key);
      if (second) throw map.fault(['jumpers', ...second, key], `the jumpers of ${quote(first[0])} set ${key} too`);
      return [key, isSysclk(entry) ? { clockMhz: 1000 / sysclkNs } : entry];
    });
    const fault: PinMap['fault'] = (path, cause) => {
      const [setter] = path[0] === 'pins' && path.length > 1 ? setterOf(String(path[1])) : [];
      return map.fault(setter ? ['jumpers', ...setter, path[1]] : path, cause);
    };
    return wire(top, ports, { ...map, pins: Object.fromEntries(entries), fault });
  }

  /** Icarus compiles the design anew for each set of clocks. */
  private link(oscillators: readonly Oscillator[]): () => Design {
    const key = JSON.stringify(oscillators);
    const start = this.linked.get(key) ?? this.source.link(oscillators);
    this.linked.set(key, start);
    return start;
  }
}

/** An ISA design with its jumpers set. It runs from the moment that it is in a slot. */
export class IsaVerilogCard extends IsaPinCard {
  readonly engineReport: EngineReport;
  readonly sweepBudget: number;
  /** How many of SA's lines, from SA0 up, reach the card. */
  readonly addressLines: number;
  private design: VerilogModel<IsaPinName> | undefined = undefined;

  constructor(
    start: (sysclkNs: number) => VerilogModel<IsaPinName>,
    { report, map }: IsaDesignSource,
    wiring: Wiring,
    options: IsaPinCardOptions,
  ) {
    super((sysclkNs) => {
      this.design = start(sysclkNs);
      this.design.onFight((message, subject) => this.reportFight(message, subject));
      return this.design;
    }, options);
    this.engineReport = report;
    this.sweepBudget = map.sweepPorts;
    this.addressLines = highestLine(wiring, 'SA') + 1;
  }

  get pins(): CardPins | undefined {
    return this.design?.cardSidePins(this);
  }

  outputSampler(): OutputSampler {
    return this.design?.outputSampler() ?? { names: [], sample: () => [] };
  }

  close(): void {
    this.design?.close();
  }
}

function isSysclk({ signal }: PinEntry): boolean {
  return signal?.toUpperCase() === 'SYSCLK';
}

function highestLine({ links }: Wiring, signal: IsaPinName): number {
  return Math.max(-1, ...links.flatMap((link) => (link.signal === signal ? link.bits : [])));
}
