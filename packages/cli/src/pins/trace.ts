// Follows each of the design's pins across the board to the connector.
import { joined } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { type BoardNets, inverts, isControlled, type NetControl, type NetStep, type Path } from './circuit.ts';
import { type ChannelBit, isBus, isConnected, signalName } from './connector.ts';
import type { Constraints } from './constraints.ts';
import { type BoardPart, padName } from './kicad-board.ts';
import { isResistor } from './logic-parts.ts';
import type { Connection, Connections, DesignBit } from './port-bits.ts';
import { canCarry, stemOf } from './port-names.ts';

/** Where the design sits on the board. */
export interface PortPlacement {
  readonly chip: BoardPart;
  /** Empty for a pad on no net. */
  readonly nets: ReadonlyMap<DesignBit, string>;
  /** The bits that have no pin constraint, and were placed by the name of a net. */
  readonly byName: ReadonlySet<DesignBit>;
}

export interface Traces {
  readonly connections: Connections;
  /** The parts that a signal passes, whose delays the map needs. */
  readonly passed: ReadonlySet<BoardPart>;
}

export function partName({ reference, value }: BoardPart): string {
  return `${reference} (${value})`;
}

/** ISE's P22 is pad 22, unless the package has a ball P22. */
function netAtPin({ pads }: BoardPart, pin: string): string | undefined {
  return pads.get(padName(pin)) ?? pads.get(padName(pin.replace(/^P/i, '')));
}

/** `reference` names the chip. Without it, it is the part that has signals on most of the design's pins. */
export function placeDesign(
  circuit: BoardNets,
  connector: BoardPart,
  bits: readonly DesignBit[],
  constraints: Constraints,
  reference?: string,
): PortPlacement | undefined {
  const named = (part: BoardPart): boolean =>
    reference === undefined || part.reference.toLowerCase() === reference.toLowerCase();
  const candidates = circuit.parts.filter((part) => part !== connector && named(part));
  if (reference !== undefined && candidates.length === 0) throw new UsageError(`the board has no part ${reference}`);
  const placements = candidates.map((chip) => placeOn(chip, bits, constraints));
  const score = ({ nets }: PortPlacement): number =>
    [...nets.values()].filter((net) => isConnected(net) && circuit.supplyLevel(net) === undefined).length;
  const most = Math.max(0, ...placements.map(score));
  const best = placements.filter((placement) => score(placement) === most);
  if (reference === undefined && 2 * most < bits.length) return undefined;
  if (best.length === 1) return best[0];
  const names = joined(
    best.map(({ chip }) => partName(chip)),
    'or',
  );
  throw new UsageError(`the design could be in ${names}; say which with --chip`);
}

function placeOn(chip: BoardPart, bits: readonly DesignBit[], constraints: Constraints): PortPlacement {
  const nets = new Map<DesignBit, string>();
  const byName = new Set<DesignBit>();
  // A net's name starts with the path of its sheet.
  const stems = [...new Set(chip.pads.values())].map((net) => [stemOf(net.replace(/^\/(.{2,}?\/)*/, '')), net]);
  for (const bit of bits) {
    const pin =
      constraints.get(bit.name.toLowerCase()) ?? constraints.get(`${bit.port.name.toLowerCase()}[${bit.number}]`);
    const alike = stems.filter(([stem]) => stem === stemOf(bit.name));
    const net = pin === undefined ? (alike.length === 1 ? alike[0][1] : undefined) : netAtPin(chip, pin);
    if (net !== undefined) nets.set(bit, net);
    if (net !== undefined && pin === undefined) byName.add(bit);
  }
  return { chip, nets, byName };
}

/** A bit is left out if it leads to a part that is not understood, as does any that belongs to the rest of the card. */
export function traceDesign(circuit: BoardNets, placement: PortPlacement): Traces {
  const tracer = new Tracer(circuit, placement);
  const connections: Connections = new Map();
  for (const [bit, net] of placement.nets) {
    const connection = tracer.trace(bit, net);
    const isLoose = circuit.partsOn(net).length < 2 && bit.port.direction !== 'input';
    if (connection || isLoose) connections.set(bit, connection);
  }
  return { connections, passed: tracer.passed };
}

class Tracer {
  readonly passed: Set<BoardPart> = new Set();
  /** Of the bit that is being traced. */
  private doubts: string[] = [];

  constructor(
    private readonly circuit: BoardNets,
    private readonly placement: PortPlacement,
  ) {}

  trace(bit: DesignBit, net: string): Connection | undefined {
    this.doubts = this.placement.byName.has(bit)
      ? ['no constraint gives its pin, so it is taken to be the net of its name']
      : [];
    const found = isConnected(net) ? (this.toChannel(bit, net) ?? this.fromBoard(bit, net)) : undefined;
    return found && { ...found, fields: { ...found.fields, guess: this.doubts.join('; ') || undefined } };
  }

  private fromBoard({ port }: DesignBit, net: string): Connection | undefined {
    if (port.direction !== 'input') return undefined;
    const tie = this.circuit.supplyLevel(net);
    if (tie !== undefined) return { fields: { tie } };
    const frequency = (near: string): number | undefined =>
      this.circuit
        .partsOn(near)
        .map(({ value }) => Number(/([\d.]+)\s*MHz/i.exec(value)?.[1]))
        .find((mhz) => mhz > 0 && mhz <= 1000);
    const clock = this.circuit.search(net, 'upstream', frequency, (step) => !isControlled(step));
    return clock && { fields: { clockMhz: clock.end } };
  }

  private toChannel(bit: DesignBit, net: string): Connection | undefined {
    const arrive = (near: string): ChannelBit | undefined => {
      const line = this.circuit.channelBitOn(near);
      return line && canCarry(bit, line) ? line : undefined;
    };
    const { direction } = bit.port;
    const inward = direction === 'output' ? undefined : this.circuit.search(net, 'upstream', arrive);
    const outward = direction === 'input' ? undefined : this.circuit.search(net, 'downstream', arrive);
    const path = outward ?? inward;
    // A pin that reaches the channel only across the card's own data bus belongs to the rest of the card.
    if (!path || path.steps.filter(isControlled).length > 1) return undefined;
    for (const { part } of path.steps) {
      if (!isResistor(part)) this.passed.add(part);
      else if (part.pads.size > 2) this.doubts.push(`pin 1 of ${partName(part)} is taken to face its last`);
    }
    if (direction === 'inout' && !(inward && outward)) {
      this.doubts.push(
        `the board carries it only ${outward ? 'to' : 'from'} the channel, and the map carries it both ways`,
      );
    }
    return this.connect(path, path === outward, direction === 'output');
  }

  private connect({ steps, end: line }: Path<ChannelBit>, isOutward: boolean, isOutput: boolean): Connection {
    const invert = inverts(steps) || undefined;
    const driver = steps.findLast(({ part }) => !isResistor(part));
    const plain = { invert, openCollector: (isOutward && driver?.openCollector) || undefined };
    const gate = steps.find(isControlled);
    if (!gate) return { line, fields: line.signal === 'OSC' ? {} : plain };

    const enables = gate.enables.map((control) => this.control(control));
    const [way, transparent] = [gate.direction, gate.transparent].map((control) => control && this.control(control));
    const isKnown = ![...enables, way, transparent].includes('') && enables.length <= 1;
    const buffer = gate.part.reference;
    if (isKnown && way && !invert && !isOutput) {
      return { line, buffer, fields: { part: '245', enable: enables[0], toCard: isOutward ? negated(way) : way } };
    }
    if (isKnown && transparent && !invert && !isOutward) {
      return { line, buffer, fields: { part: '373', enable: enables[0], transparent } };
    }
    if (isKnown && isOutward && gate === driver && !transparent && enables.length + Number(Boolean(way)) === 1) {
      return { line, fields: { ...plain, enable: enables[0] ?? way } };
    }
    const cause = isKnown ? 'a pin map cannot describe it' : 'what controls it was not traced';
    this.doubts.push(`${partName(gate.part)} is taken as always passing it, as ${cause}`);
    return { line, fields: plain };
  }

  /** The output or channel signal that works a control, with `!` if low is active; empty if it is neither. */
  private control({ net, level }: NetControl): string {
    const source = (near: string): string | undefined => {
      const line = this.circuit.channelBitOn(near);
      const [output] =
        [...this.placement.nets].find(([bit, on]) => on === near && bit.port.direction !== 'input') ?? [];
      return output?.name ?? (line && lineName(line));
    };
    const path = this.circuit.search(net, 'upstream', source, (step: NetStep) => !isControlled(step));
    if (!path) return '';
    return Boolean(level) === inverts(path.steps) ? `!${path.end}` : path.end;
  }
}

function negated(control: string): string {
  return control.startsWith('!') ? control.slice(1) : `!${control}`;
}

function lineName(line: ChannelBit): string {
  return isBus(line) ? `${line.signal}[${line.bit}]` : signalName(line);
}
