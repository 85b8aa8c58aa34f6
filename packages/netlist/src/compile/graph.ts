// Works out what drives each bit of a flat netlist. What is left are values, each computed from the bits of others.
import type { Port } from '../design.ts';
import { CLOCK_CELL } from '../source/ice40.ts';
import {
  type Assignment,
  type Bits,
  type Branch,
  DONT_CARE,
  FIRST_WIRE_BIT,
  FLOATING,
  type FlatNetlist,
  HIGH,
  LOW,
  type Memory,
  numberOf,
  type Process,
  type RtlilCell,
  type Sync,
  UNKNOWN,
  type Wire,
} from './rtlil.ts';

export type Origin =
  /** The simulation sets these. */
  | { readonly kind: 'input' | 'register' }
  | { readonly kind: 'memory'; readonly memory: Memory }
  | { readonly kind: 'clock'; readonly cell: RtlilCell }
  /** The rest are combinational. */
  | { readonly kind: 'cell'; readonly cell: RtlilCell }
  /** One variable of a process, with just the branches that assign it. */
  | { readonly kind: 'variable'; readonly root: Branch; readonly wire: Wire }
  /** A net with several drivers. */
  | { readonly kind: 'net'; readonly drivers: Bits[] }
  /** An inout: the design's own drive, or failing that the board's. */
  | { readonly kind: 'pad'; readonly own: Bits; readonly given: Bits };

export type NetValue = Origin & {
  readonly bits: Bits;
  readonly line: number;
  /** The first of the user's wires that shows it. */
  name?: string;
};

/** A process that runs on edges. */
export interface Clocked extends Pick<Sync, 'updates' | 'writes'> {
  readonly line: number;
  readonly edges: readonly { readonly isRising: boolean; readonly bit: number }[];
}

export interface GraphPort {
  readonly port: Port;
  readonly input?: NetValue;
  readonly pad?: NetValue;
  readonly output?: Bits;
}

/** These have no outputs. The scan of the source has reported them. */
const SIMULATION_CELL = /^\$(print|check|assert|assume|cover|scopeinfo|spec\w+)$/;

export function extend(bits: Bits, width: number, isSigned: boolean): Bits {
  const fill = isSigned ? (bits.at(-1) ?? LOW) : LOW;
  return Array.from({ length: width }, (_, bit) => bits[bit] ?? fill);
}

export class Graph {
  readonly values: NetValue[] = [];
  readonly ports: readonly GraphPort[];
  /** Their updates go to the bits of registers. */
  readonly clocked: Clocked[] = [];
  readonly initialValues: Assignment[] = [];
  readonly memoryLoads: RtlilCell[] = [];
  private readonly owners: Map<number, NetValue> = new Map();
  private readonly wireOfBit: Map<number, Wire> = new Map();
  private readonly joined: Map<number, number> = new Map();
  private readonly drivers: Map<number, number[]> = new Map();
  private readonly registers: Map<Wire, NetValue> = new Map();
  /** For a bit that a combinational process sets, that process's variables. */
  private readonly variablesBehind: Map<number, ReadonlySet<NetValue>> = new Map();
  private readonly memories: Map<Memory, NetValue> = new Map();

  constructor(private readonly netlist: FlatNetlist) {
    for (const wire of netlist.wires) for (const bit of wire.bits) this.wireOfBit.set(bit, wire);
    for (const { to, from } of netlist.joints) {
      for (const [place, bit] of to.entries()) {
        const [inner, outer] = [this.netOf(bit), this.netOf(from[place])];
        if (outer < FIRST_WIRE_BIT) this.connect([inner], [outer]);
        else if (inner !== outer) this.joined.set(inner, outer);
      }
    }
    for (const { to, from } of netlist.connections) this.connect(to, from);
    for (const cell of netlist.cells) this.addCell(cell);
    for (const process of netlist.processes) this.addProcess(process);
    for (const { to } of this.initialValues)
      this.registerBits(
        to.filter((bit) => !this.drivers.has(this.netOf(bit))),
        0,
      );
    for (const { bits } of netlist.wires.filter(({ isVariable }) => isVariable)) {
      for (const bit of bits) if (!this.drivers.has(this.netOf(bit))) this.drivers.set(this.netOf(bit), [UNKNOWN]);
    }

    const inputs = netlist.ports.map(({ port, bits }) => {
      const input = port?.direction === 'output' ? undefined : this.add({ kind: 'input' }, bits.length, 0);
      if (input && port?.direction === 'input') this.connect(bits, input.bits);
      return input;
    });
    for (const wire of netlist.wires) this.joinDrivers(wire);
    this.ports = netlist.ports.map((wire, index) => this.addPort(wire, inputs[index]));
    for (const { name, bits } of netlist.wires.filter(({ isNamed }) => isNamed)) {
      for (const value of this.valuesIn([bits])) value.name ??= name;
    }
  }

  /** Names for saved states. Unlike `name`, they do not hang on the order in which Yosys lists the wires. */
  lastingNames(): Map<NetValue, string> {
    const names = new Map<NetValue, string>();
    const wires = this.netlist.wires.filter(({ isNamed }) => isNamed);
    // The last prevails, so a latch has the name of its own variable.
    wires.sort((a, b) => Number(a.isVariable) - Number(b.isVariable) || (a.name < b.name ? 1 : -1));
    for (const { name, bits } of wires) for (const value of this.valuesIn([bits])) names.set(value, name);
    for (const [{ name }, register] of this.registers) names.set(register, name);
    for (const [{ name }, memory] of this.memories) names.set(memory, name);
    for (const { port, input } of this.ports) if (input) names.set(input, port.name);
    return names;
  }

  /** The constant, or the bit of a value, that a bit shows. */
  sourceOf(bit: number): number {
    let source = bit;
    for (let steps = 0; source >= FIRST_WIRE_BIT && !this.owners.has(source); steps++) {
      // Wires that only drive each other float.
      source = steps > this.drivers.size ? FLOATING : (this.drivers.get(this.netOf(source))?.[0] ?? FLOATING);
    }
    return source;
  }

  /** Undefined for a constant. */
  valueOf(bit: number): NetValue | undefined {
    return this.owners.get(this.sourceOf(bit));
  }

  valuesIn(signals: readonly Bits[]): Set<NetValue> {
    const values = new Set<NetValue>();
    for (const bits of signals) {
      for (const bit of bits) {
        const value = this.valueOf(bit);
        if (value) values.add(value);
      }
    }
    return values;
  }

  /** Whether a bit is a flip-flop's or a latch's own, and no copy of another. Only those keep an initial value. */
  holdsState(bit: number): boolean {
    return this.variablesBehind.get(bit)?.has(this.valueOf(bit) as NetValue) ?? true;
  }

  memoryValue(memory: Memory): NetValue {
    const value = this.memories.get(memory) ?? this.add({ kind: 'memory', memory }, 1, memory.line);
    this.memories.set(memory, value);
    return value;
  }

  /** What a combinational value is computed from. */
  operandsOf(value: NetValue): Bits[] {
    switch (value.kind) {
      case 'cell': {
        const { A, B, S, ADDR } = value.cell.ports;
        const memory = value.cell.memory && this.memoryValue(value.cell.memory).bits;
        return [A, B, S, ADDR, memory].filter((bits) => bits !== undefined);
      }
      case 'variable':
        return [...conditionsIn(value.root), ...assignmentsIn(value.root).map(({ from }) => from)];
      case 'net':
        return value.drivers;
      case 'pad':
        return [value.own, value.given];
      default:
        return [];
    }
  }

  private netOf(bit: number): number {
    let net = bit;
    while (this.joined.has(net)) net = this.joined.get(net) as number;
    return net;
  }

  private connect(to: Bits, from: Bits): void {
    for (const [place, bit] of to.entries()) {
      if (bit < FIRST_WIRE_BIT) continue;
      const net = this.netOf(bit);
      const others = (this.drivers.get(net) ?? []).filter((driver) => driver !== FLOATING);
      this.drivers.set(net, from[place] === FLOATING && others.length > 0 ? others : [...others, from[place]]);
    }
  }

  private add(origin: Origin, width: number, line: number): NetValue {
    const value: NetValue = { ...origin, bits: this.netlist.newBits(width), line };
    this.values.push(value);
    for (const bit of value.bits) this.owners.set(bit, value);
    return value;
  }

  private addCell(cell: RtlilCell): void {
    const { type, ports, line } = cell;
    if (SIMULATION_CELL.test(type)) return;
    if (type.startsWith('$meminit')) {
      this.memoryLoads.push(cell);
      return;
    }
    const output = ports.Y ?? ports.DATA ?? ports.clock ?? [];
    const kind = type === CLOCK_CELL ? 'clock' : 'cell';
    this.connect(output, rewiring(cell) ?? this.add({ kind, cell }, output.length, line).bits);
  }

  private addProcess({ root, syncs, line }: Process): void {
    const variables = new Set<NetValue>();
    for (const [wire, own] of this.byVariable(root)) {
      if (own.switches.length > 0) {
        const variable = this.add({ kind: 'variable', root: own, wire }, wire.bits.length, line);
        variables.add(variable);
        this.connect(wire.bits, variable.bits);
      } else {
        const last = new Map(own.assignments.flatMap(({ to, from }) => to.map((bit, place) => [bit, from[place]])));
        this.connect([...last.keys()], [...last.values()]);
      }
    }
    for (const { kind, updates } of syncs) {
      if (kind === 'init') this.initialValues.push(...updates);
      for (const { to, from } of kind === 'always' ? updates : []) {
        this.connect(to, from);
        for (const bit of to) this.variablesBehind.set(bit, variables);
      }
    }

    // Each edge runs the same statements.
    const edges = syncs.filter(({ kind }) => kind.endsWith('edge'));
    if (edges.length === 0) return;
    this.clocked.push({
      line,
      edges: edges.map(({ kind, signal }) => ({ isRising: kind === 'posedge', bit: signal[0] })),
      updates: edges[0].updates
        .flatMap((update) => [...this.byWire(update).values()])
        .map(({ to, from }) => ({ to: this.registerBits(to, line), from })),
      writes: edges[0].writes,
    });
  }

  /** Several processes may write one variable, so its register drives it only once. */
  private registerBits(bits: Bits, line: number): Bits {
    return bits.map((bit) => {
      const wire = this.wireOfBit.get(bit) as Wire;
      const register = this.registers.get(wire) ?? this.add({ kind: 'register' }, wire.bits.length, line);
      this.registers.set(wire, register);
      const stored = register.bits[bit - wire.bits[0]];
      if (!this.drivers.get(this.netOf(bit))?.includes(stored)) this.connect([bit], [stored]);
      return stored;
    });
  }

  private byWire({ to, from }: Assignment): Map<Wire, Assignment> {
    const parts = new Map<Wire, { to: number[]; from: number[] }>();
    for (const [place, bit] of to.entries()) {
      const wire = this.wireOfBit.get(bit);
      if (!wire) continue;
      const part = parts.get(wire) ?? { to: [], from: [] };
      parts.set(wire, part);
      part.to.push(bit);
      part.from.push(from[place]);
    }
    return parts;
  }

  /** A process's variables depend on each other by way of cells, so each needs a tree of its own. */
  private byVariable({ matches, assignments, switches }: Branch): Map<Wire, Branch> {
    const trees = new Map<Wire, Branch>();
    const treeOf = (wire: Wire): Branch => {
      const tree = trees.get(wire) ?? { matches, assignments: [], switches: [] };
      trees.set(wire, tree);
      return tree;
    };
    for (const assignment of assignments) {
      for (const [wire, part] of this.byWire(assignment)) treeOf(wire).assignments.push(part);
    }
    for (const choice of switches) {
      const inner = choice.branches.map((branch) => this.byVariable(branch));
      for (const wire of new Set(inner.flatMap((map) => [...map.keys()]))) {
        const branches = choice.branches.map(
          (branch, index) => inner[index].get(wire) ?? { matches: branch.matches, assignments: [], switches: [] },
        );
        treeOf(wire).switches.push({ ...choice, branches });
      }
    }
    return trees;
  }

  private joinDrivers({ bits }: Wire): void {
    const nets = bits.map((bit) => this.netOf(bit)).filter((net) => Number(this.drivers.get(net)?.length) > 1);
    if (nets.length === 0) return;
    const lists = nets.map((net) => this.drivers.get(net) ?? []);
    const count = Math.max(...lists.map(({ length }) => length));
    const drivers = Array.from({ length: count }, (_, index) => lists.map((list) => list[index] ?? FLOATING));
    const line = this.valueOf(drivers[0][0])?.line ?? 0;
    const resolved = this.add({ kind: 'net', drivers }, nets.length, line);
    for (const [place, net] of nets.entries()) this.drivers.set(net, [resolved.bits[place]]);
  }

  private addPort(wire: Wire, input: NetValue | undefined): GraphPort {
    const { name, direction, bits, numbers } = wire.port as Port;
    const port = { name, direction, bits, numbers };
    if (!input) return { port, output: wire.bits };
    if (direction === 'input') return { port, input };
    const nets = wire.bits.map((bit) => this.netOf(bit));
    const own = nets.map((net) => this.drivers.get(net)?.[0] ?? FLOATING);
    const pad = this.add({ kind: 'pad', own, given: input.bits }, bits, 0);
    for (const [place, net] of nets.entries()) this.drivers.set(net, [pad.bits[place]]);
    return { port, input, pad, output: own };
  }
}

/** The output of a cell that only moves bits about, such as a shift by a constant. */
function rewiring({ type, ports: { A, B, Y }, parameters }: RtlilCell): Bits | undefined {
  const isSigned = parameters.A_SIGNED === 1;
  if (type === '$pos') return extend(A, Y.length, isSigned);
  if (!/^\$ss?h[lr]$/.test(type) || B.some((bit) => bit > HIGH)) return undefined;
  const bits = extend(A, Math.max(A.length, Y.length), isSigned);
  const fill = type === '$sshr' && isSigned ? bits[bits.length - 1] : LOW;
  const shift = type.endsWith('l') ? -numberOf(B) : numberOf(B);
  return Y.map((_, bit) => bits[bit + shift] ?? fill);
}

export function assignmentsIn({ assignments, switches }: Branch): Assignment[] {
  return [...assignments, ...switches.flatMap(({ branches }) => branches.flatMap(assignmentsIn))];
}

export function conditionsIn({ matches, switches }: Branch): Bits[] {
  const varying = matches.filter((bits) => bits.some((bit) => bit > DONT_CARE));
  return [...varying, ...switches.flatMap(({ signal, branches }) => [signal, ...branches.flatMap(conditionsIn)])];
}
