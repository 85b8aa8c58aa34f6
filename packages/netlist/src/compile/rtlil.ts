// Reads RTLIL, Yosys's text form of a netlist, and flattens it. Processes are still whole, so `if` and `case` keep
// the meaning that a simulator gives them when a condition is X.
import { numbersOf, type Port } from '../design.ts';
import { CLOCK_CELL } from '../source/ice40.ts';

/** A bit is a number: one of these constants, or a wire's. The first four are `value` plus twice `unknown`. */
export const LOW = 0;
export const HIGH = 1;
export const FLOATING = 2;
export const UNKNOWN = 3;
export const DONT_CARE = 4;
export const FIRST_WIRE_BIT = 5;

/**
 * The attribute that we give each variable. It tells a variable that nothing sets, which is X, from a net that nothing
 * drives. It also has Yosys write `v[i] = ...` as a case, which writes nothing when `i` is X, as a simulator does.
 */
export const VARIABLE_MARK = 'nowrshmsk';

/** From the least significant. */
export type Bits = readonly number[];

export interface Wire {
  readonly name: string;
  /** The user named it. */
  readonly isNamed: boolean;
  readonly isVariable: boolean;
  readonly bits: Bits;
  readonly port?: Port & { readonly position: number };
}

export interface Assignment {
  readonly to: Bits;
  readonly from: Bits;
}

export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly size: number;
  readonly offset: number;
  readonly line: number;
}

export interface RtlilCell {
  readonly type: string;
  readonly line: number;
  readonly parameters: Record<string, number>;
  readonly ports: Record<string, Bits>;
  memory?: Memory;
}

/** Its assignments hold unless a later one, or one in a switch, overrides them. */
export interface Branch {
  /** With none, it is the default. */
  readonly matches: readonly Bits[];
  readonly assignments: Assignment[];
  readonly switches: Switch[];
}

export interface Switch {
  readonly signal: Bits;
  readonly line: number;
  readonly branches: Branch[];
}

export interface MemoryWrite {
  readonly memory: Memory;
  readonly address: Bits;
  readonly data: Bits;
  readonly enable: Bits;
}

export interface Sync {
  /** `posedge`, `negedge`, `always` or `init`. */
  readonly kind: string;
  readonly signal: Bits;
  readonly updates: Assignment[];
  readonly writes: MemoryWrite[];
}

export interface Process {
  readonly line: number;
  readonly root: Branch;
  readonly syncs: Sync[];
}

interface Statement {
  readonly words: readonly string[];
  /** In the text that Yosys read; 0 if it does not say. */
  readonly line: number;
  readonly isVariable: boolean;
}

const CONSTANT_BITS = '01zx-';

export function numberOf(bits: Bits): number {
  return bits.reduce((sum, bit, place) => (bit === HIGH ? sum + 2 ** place : sum), 0);
}

function constantBits(word: string): number[] {
  const [size, digits] = word.split(/'s?/);
  if (digits === undefined) return Array.from({ length: 32 }, (_, bit) => (Number(size) >> bit) & 1);
  const fill = digits[0] === '1' ? '0' : digits[0];
  return Array.from({ length: Number(size) }, (_, bit) =>
    CONSTANT_BITS.indexOf(digits[digits.length - 1 - bit] ?? fill),
  );
}

function splitModules(rtlil: string): Map<string, Statement[]> {
  const modules = new Map<string, Statement[]>();
  let statements: Statement[] = [];
  let line = 0;
  let isVariable = false;
  for (const text of rtlil.split('\n')) {
    const words = text.trim().split(/ +/);
    if (words[0] === 'attribute') {
      if (words[1] === '\\src') line = Number(/:(\d+)\./.exec(text)?.[1] ?? 0);
      isVariable ||= words[1] === `\\${VARIABLE_MARK}`;
      continue;
    }
    if (words[0] === 'module') {
      statements = [];
      modules.set(words[1], statements);
    }
    statements.push({ words, line, isVariable });
    line = 0;
    isVariable = false;
  }
  return modules;
}

/** The whole design, with every instance opened out. */
export class FlatNetlist {
  bitCount: number = FIRST_WIRE_BIT;
  readonly wires: Wire[] = [];
  readonly cells: RtlilCell[] = [];
  readonly processes: Process[] = [];
  /** Continuous assignments. */
  readonly connections: Assignment[] = [];
  /** Bits that an inout port makes one net. */
  readonly joints: Assignment[] = [];
  /** The top module's, in order. */
  readonly ports: readonly Wire[];
  private readonly modules: Map<string, Statement[]>;

  constructor(rtlil: string, top: string) {
    this.modules = splitModules(rtlil);
    const ports = [...this.instantiate(`\\${top}`, '').values()].filter(({ port }) => port);
    this.ports = ports.sort((a, b) => Number(a.port?.position) - Number(b.port?.position));
  }

  newBits(width: number): Bits {
    return Array.from({ length: width }, () => this.bitCount++);
  }

  private instantiate(module: string, prefix: string): Map<string, Wire> {
    const wires = new Map<string, Wire>();
    const memories = new Map<string, Memory>();
    const statements = this.modules.get(module) ?? [];
    let at = 0;

    /** The signals from this word of a statement to its end. */
    const signals = (words: readonly string[], from: number): Bits[] => {
      const groups: Bits[][] = [[]];
      for (const word of words.slice(from)) {
        const group = groups[groups.length - 1];
        if (word === '{') {
          groups.push([]);
        } else if (word === '}') {
          groups.pop();
          groups[groups.length - 1].push(group.reverse().flat());
        } else if (word.startsWith('[')) {
          const [high, low = high] = word.slice(1, -1).split(':').map(Number);
          group[group.length - 1] = group[group.length - 1].slice(low, high + 1);
        } else if (word !== ',') {
          group.push(wires.get(word)?.bits ?? constantBits(word));
        }
      }
      return groups[0];
    };
    const assignment = (words: readonly string[]): Assignment => {
      const [to, from] = signals(words, 1);
      return { to, from };
    };
    const next = (keyword: string): Statement | undefined =>
      statements[at].words[0] === keyword ? statements[at++] : undefined;
    const each = <T>(keyword: string, read: (statement: Statement) => T): T[] => {
      const list: T[] = [];
      for (let statement = next(keyword); statement; statement = next(keyword)) list.push(read(statement));
      return list;
    };

    const branch = (matches: readonly Bits[]): Branch => ({
      matches,
      assignments: each('assign', ({ words }) => assignment(words)).filter(({ to }) => to.length > 0),
      switches: each('switch', ({ words, line }) => {
        const branches = each('case', (start) => branch(signals(start.words, 1)));
        next('end');
        return { signal: signals(words, 1)[0], line, branches };
      }),
    });
    const sync = ({ words }: Statement): Sync => ({
      kind: words[1],
      signal: signals(words, 2)[0] ?? [],
      updates: each('update', (update) => assignment(update.words)),
      writes: each('memwr', (write) => {
        const [address, data, enable] = signals(write.words, 2);
        return { memory: memories.get(write.words[1]) as Memory, address, data, enable };
      }),
    });
    const cell = (type: string, line: number): RtlilCell => {
      const found: RtlilCell = { type, line, parameters: {}, ports: {} };
      each('parameter', ({ words }) => {
        const [name, value] = words.slice(-2);
        if (name === '\\MEMID') found.memory = memories.get(value.slice(1, -1).replaceAll('\\\\', '\\'));
        else if (/^-?\d/.test(value)) found.parameters[name.slice(1)] = numberOf(constantBits(value));
      });
      each('connect', ({ words }) => (found.ports[words[1].slice(1)] = signals(words, 2)[0]));
      next('end');
      return found;
    };

    while (at < statements.length) {
      const { words, line, isVariable } = statements[at++];
      const option = (name: string, fallback: number): number =>
        words.includes(name) ? Number(words[words.indexOf(name) + 1]) : fallback;
      const name = words[words.length - 1];
      if (words[0] === 'wire') {
        wires.set(name, this.addWire(words, prefix, option, isVariable));
      } else if (words[0] === 'memory') {
        memories.set(name, {
          name: prefix + name.slice(1),
          width: option('width', 1),
          size: option('size', 0),
          offset: option('offset', 0),
          line,
        });
      } else if (words[0] === 'connect') {
        this.connections.push(assignment(words));
      } else if (words[0] === 'process') {
        this.processes.push({ line, root: branch([]), syncs: each('sync', sync) });
        next('end');
      } else if (words[0] === 'cell') {
        this.addCell(cell(words[1], line), `${prefix}${name.slice(1)}.`);
      }
    }
    return wires;
  }

  private addWire(
    words: readonly string[],
    prefix: string,
    option: (name: string, fallback: number) => number,
    isVariable: boolean,
  ): Wire {
    const id = words[words.length - 1];
    const name = id.slice(1);
    const [width, offset] = [option('width', 1), option('offset', 0)];
    const direction = (['input', 'output', 'inout'] as const).find((word) => words.includes(word));
    const ends = words.includes('upto') ? [offset, offset + width - 1] : [offset + width - 1, offset];
    const port = direction && {
      ...{ name, direction, bits: width, numbers: numbersOf(ends[0], ends[1]) },
      position: option(direction, 0),
    };
    const wire = { name: prefix + name, isNamed: id.startsWith('\\'), isVariable, bits: this.newBits(width), port };
    this.wires.push(wire);
    return wire;
  }

  private addCell(cell: RtlilCell, prefix: string): void {
    const statements = this.modules.get(cell.type);
    if (statements && cell.type.split('\\').includes(CLOCK_CELL)) {
      // Yosys has moved the instance's parameters into a copy of the module.
      for (const { words } of statements.filter(({ words }) => words[0] === 'parameter')) {
        cell.parameters[words[1].slice(1)] = numberOf(constantBits(words[2]));
      }
      this.cells.push({ ...cell, type: CLOCK_CELL });
      return;
    }
    if (!statements) {
      this.cells.push(cell);
      return;
    }
    for (const { port, bits } of this.instantiate(cell.type, prefix).values()) {
      const given = port && (cell.ports[port.name] ?? cell.ports[port.position]);
      if (!given) continue;
      const [inner, outer] = [bits.slice(0, given.length), given.slice(0, bits.length)];
      if (port.direction === 'output') this.connections.push({ to: outer, from: inner });
      else (port.direction === 'input' ? this.connections : this.joints).push({ to: inner, from: outer });
    }
  }
}
