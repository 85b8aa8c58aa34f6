// A board as a graph: its nets, and the gates that lead from one to another.
import { type ChannelBit, channelBitAt, FIVE_VOLT_CONTACTS, GROUND_CONTACTS, isConnected } from './connector.ts';
import type { BoardPart } from './kicad-board.ts';
import { type ControlPin, gatesOf, isResistor, type LogicGate } from './logic-parts.ts';

export interface NetControl {
  readonly net: string;
  /** At which it is active. */
  readonly level: 0 | 1;
}

/** A gate on the board, without the controls that are tied active. */
export interface NetStep {
  readonly part: BoardPart;
  readonly from: string;
  readonly to: string;
  readonly invert: boolean;
  readonly openCollector: boolean;
  readonly enables: readonly NetControl[];
  readonly direction?: NetControl;
  readonly transparent?: NetControl;
}

export interface Path<T> {
  /** From where the search began. */
  readonly steps: readonly NetStep[];
  readonly end: T;
}

const MOST_STEPS = 5;
const GROUND_NAME = /(^|\/)([AD]?GND\w*|VSS)$/i;
const SUPPLY_NAME = /(^|\/)(V(CC|DD)\w*|\+?\d+(\.\d+)?V\d*[AD]?)$/i;

export function isControlled({ enables, direction, transparent }: NetStep): boolean {
  return enables.length > 0 || direction !== undefined || transparent !== undefined;
}

export function inverts(steps: readonly NetStep[]): boolean {
  return steps.filter(({ invert }) => invert).length % 2 === 1;
}

export class BoardNets {
  private readonly channel: Map<string, ChannelBit> = new Map();
  private readonly supplies: Map<string, 0 | 1> = new Map();
  private readonly steps: readonly NetStep[];

  constructor(
    readonly parts: readonly BoardPart[],
    connector: BoardPart,
  ) {
    for (const net of parts.flatMap(({ pads }) => [...pads.values()])) {
      if (GROUND_NAME.test(net) || SUPPLY_NAME.test(net)) this.supplies.set(net, GROUND_NAME.test(net) ? 0 : 1);
    }
    for (const [pad, net] of connector.pads) {
      const line = channelBitAt(pad);
      if (!isConnected(net)) continue;
      if (line) this.channel.set(net, line);
      if (GROUND_CONTACTS.includes(pad)) this.supplies.set(net, 0);
      if (FIVE_VOLT_CONTACTS.includes(pad)) this.supplies.set(net, 1);
    }
    this.steps = parts.flatMap((part) => {
      const isBussed = isResistor(part) && [...part.pads.values()].some((net) => this.supplies.has(net));
      return isBussed ? [] : gatesOf(part).flatMap((gate) => this.stepOf(part, gate) ?? []);
    });
  }

  channelBitOn(net: string): ChannelBit | undefined {
    return this.channel.get(net);
  }

  supplyLevel(net: string): 0 | 1 | undefined {
    return this.supplies.get(net);
  }

  partsOn(net: string): BoardPart[] {
    return isConnected(net) ? this.parts.filter(({ pads }) => [...pads.values()].includes(net)) : [];
  }

  /** The level to which a resistor pulls a net. */
  pulledLevel(net: string): 0 | 1 | undefined {
    const others = this.partsOn(net).flatMap((part) => (isResistor(part) ? [...part.pads.values()] : []));
    return others.map((other) => this.supplies.get(other)).find((level) => level !== undefined);
  }

  /** The shortest way, with or against the signal, to a net for which `arrive` gives something. */
  search<T>(
    start: string,
    way: 'downstream' | 'upstream',
    arrive: (net: string) => T | undefined,
    passes: (step: NetStep) => boolean = () => true,
  ): Path<T> | undefined {
    const [near, far] = way === 'downstream' ? (['from', 'to'] as const) : (['to', 'from'] as const);
    const paths = new Map<string, readonly NetStep[]>([[start, []]]);
    for (const [net, steps] of paths) {
      const end = arrive(net);
      if (end !== undefined) return { steps, end };
      for (const step of steps.length < MOST_STEPS ? this.steps : []) {
        if (step[near] !== net || paths.has(step[far]) || !passes(step)) continue;
        // Two resistors in a row are pull-ups to a supply whose name is not known.
        const last = steps.at(-1);
        if (!(last && isResistor(last.part) && isResistor(step.part))) paths.set(step[far], [...steps, step]);
      }
    }
    return undefined;
  }

  /** A supply, or a net that has nothing on it but one part and a pull-up or pull-down. */
  private tiedLevel(net: string): 0 | 1 | undefined {
    if (this.supplies.has(net) || this.channel.has(net)) return this.supplies.get(net);
    const parts = this.partsOn(net);
    const others = parts.filter((part) => !isResistor(part));
    const resistors = parts.length - others.length;
    const isDriven = (part: BoardPart): boolean =>
      gatesOf(part).length === 0 || gatesOf(part).some(({ to }) => part.pads.get(String(to)) === net);
    return resistors === 1 && !others.some(isDriven) ? this.pulledLevel(net) : undefined;
  }

  private stepOf(part: BoardPart, gate: LogicGate): NetStep | undefined {
    const netAt = (pad: number): string => part.pads.get(String(pad)) ?? '';
    const [from, to] = [netAt(gate.from), netAt(gate.to)];
    if (!isConnected(from) || !isConnected(to) || this.supplies.has(to)) return undefined;
    if (gate.other && netAt(gate.other[0]) !== from && this.tiedLevel(netAt(gate.other[0])) !== gate.other[1]) {
      return undefined;
    }
    const pins = [...(gate.enables ?? []), gate.direction, gate.transparent];
    if (pins.some((pin) => pin && this.tiedLevel(netAt(pin[0])) === 1 - pin[1])) return undefined;
    const live = (pin: ControlPin | undefined): NetControl | undefined =>
      pin && this.tiedLevel(netAt(pin[0])) === undefined ? { net: netAt(pin[0]), level: pin[1] } : undefined;
    const { invert = false, openCollector = false } = gate;
    const enables = (gate.enables ?? []).flatMap((pin) => live(pin) ?? []);
    const step = { part, from, to, invert, openCollector, enables };
    if (!this.supplies.has(from))
      return { ...step, direction: live(gate.direction), transparent: live(gate.transparent) };
    // A tri-state buffer that can only drive low is an open-collector driver, worked by its enable.
    if (enables.length !== 1 || this.supplies.get(from) !== Number(invert) || live(gate.direction)) return undefined;
    return { ...step, from: enables[0].net, invert: enables[0].level === 1, openCollector: true, enables: [] };
  }
}
