// Compiles a netlist to JavaScript: a function for each step, and the tables that a Simulation runs them by.
import { DesignError, type Port, WORD_BITS, wordWidths } from '../design.ts';
import { type Clocked, Graph, type NetValue } from './graph.ts';
import { findLoops } from './loops.ts';
import { entryOf, OPERATORS } from './operators.ts';
import { type Bits, FIRST_WIRE_BIT, FlatNetlist, type Memory } from './rtlil.ts';
import { type EvalStep, schedule } from './steps.ts';
import { type Wildcards, writeValue } from './values.ts';
import { JsWriter, type Word } from './writer.ts';

/** What Yosys has made of a design. It is plain data, so a server can hand it to a page as JSON. */
export interface Netlist {
  readonly top: string;
  readonly rtlil: string;
  /** The user's file and line for each line that Yosys read. */
  readonly places: readonly string[];
  readonly wildcards: Wildcards;
  /** For ports that a translation from VHDL has numbered anew, by their names in lower case. */
  readonly portNumbers?: Readonly<Record<string, readonly number[]>>;
}

/** Pairs of a place in the state and the bits to set there, which tell a value's readers that it has changed. */
export type Marks = readonly number[];

/** A word of the state that the simulation sets: one of an input, or the output of a PLL or an oscillator. */
export interface Supply {
  readonly slot: number;
  readonly marks: Marks;
  /** The step that joins an inout with the design's own drive, or -1. */
  readonly padStep: number;
  /** If it is only ever used for its edges: the marks of the processes that wait for them. */
  readonly waiting: Marks | undefined;
}

export interface InnerClock {
  readonly supply: Supply;
  readonly place: string;
  /** Without one, it is the reference's, scaled. */
  readonly halfPeriodPs: number;
  readonly reference?: { readonly word: number; readonly bit: number };
  readonly multiply: number;
  readonly divide: number;
}

/** Here a bit is a constant, or else FIRST_WIRE_BIT plus 32 times its slot, plus its place in that word. */
export interface PowerOn {
  readonly registers: readonly { readonly to: Bits; readonly from: Bits }[];
  readonly memories: readonly (Memory & { slot: number; address: Bits; data: Bits; enable: Bits })[];
}

export interface StoredValue {
  readonly slot: number;
  readonly kind: NetValue['kind'];
  /** In the user's source. Saved states go by it. */
  readonly name?: string;
  readonly width: number;
  readonly entries: number;
}

/**
 * The state is one array. It begins with a bit for each step that is due, then a bit for each process whose inputs
 * have changed since it last ran, then a flag for new outputs, the outputs, the levels that the edge steps last saw,
 * and the stored values.
 */
export interface Program {
  readonly ports: readonly Port[];
  /** The body of a function of the state `s` and of `defer(slot, mask, value, unknown, marks)`. It gives the steps. */
  readonly code: string;
  readonly stateLength: number;
  readonly dueWords: number;
  readonly outputsSlot: number;
  /** The values that the state keeps. */
  readonly stored: readonly StoredValue[];
  /** For each step, the first word of due bits that it can set. */
  readonly resumeAt: readonly number[];
  readonly processSteps: readonly number[];
  readonly marks: readonly Marks[];
  /** By word. */
  readonly inputs: readonly (Supply | undefined)[];
  readonly clocks: readonly InnerClock[];
  readonly powerOn: PowerOn;
  /** For each step, the user's file and line and the name of what it computes. */
  readonly origins: readonly { readonly place: string; readonly name?: string }[];
  /** A message for each combinational loop. */
  readonly loops: readonly string[];
}

/** 256 MB. */
const MAX_STATE_LENGTH = 2 ** 26;

export const LOOP_ADVICE = 'Break it with a flip-flop, or write a latch as "always @* if (enable) q = d;"';

/** Throws a DesignError. */
export function compileNetlist(netlist: Netlist): Program {
  return new Compiler(netlist).compile();
}

export function renumbered(port: Port, portNumbers: Netlist['portNumbers'] = {}): Port {
  const name = port.name.toLowerCase();
  return Object.hasOwn(portNumbers, name) ? { ...port, numbers: portNumbers[name] } : port;
}

class Compiler {
  private readonly graph: Graph;
  private readonly steps: readonly EvalStep[];
  private readonly dueWords: number;
  private readonly outputsSlot: number;
  /** The number of each port's first word. */
  private readonly firstWords: number[] = [];
  private readonly slots: Map<NetValue, number> = new Map();
  private readonly edgeSlots: Map<EvalStep, number> = new Map();
  private readonly readers: Map<NetValue, number[]> = new Map();
  private readonly deferred: Marks[] = [];
  private stateLength: number;

  constructor(private readonly netlist: Netlist) {
    this.graph = new Graph(new FlatNetlist(netlist.rtlil, netlist.top));
    for (const value of this.graph.values) {
      if (value.kind !== 'cell' || Object.hasOwn(OPERATORS, value.cell.type)) continue;
      throw new DesignError(
        `${this.placeOf(value.line)}: the netlist engine cannot run Yosys's ${value.cell.type} cell`,
      );
    }
    const { stored, steps } = schedule(this.graph);
    this.steps = steps;
    this.dueWords = Math.ceil(steps.length / WORD_BITS);
    this.outputsSlot = 2 * this.dueWords + 1;
    let words = 0;
    for (const { port } of this.graph.ports) {
      this.firstWords.push(words);
      words += wordWidths(port.bits).length;
    }
    this.stateLength = this.outputsSlot + 2 * words;

    for (const step of steps) if (step.kind === 'edge') this.edgeSlots.set(step, this.stateLength++);
    for (const value of stored) {
      const { width, entries } = shapeOf(value);
      this.slots.set(value, this.stateLength);
      this.readers.set(value, []);
      this.stateLength += 2 * wordWidths(width).length * entries;
      if (this.stateLength <= MAX_STATE_LENGTH) continue;
      throw new DesignError(`${this.placeOf(value.line)}: this memory is too large to simulate; let "chips" play it`);
    }
    for (const [index, { reads }] of steps.entries()) for (const value of reads) this.readers.get(value)?.push(index);
  }

  compile(): Program {
    const { graph, steps, stateLength, dueWords, outputsSlot } = this;
    const names = graph.lastingNames();
    const functions = steps.map((step, index) => `() => {\n${this.writeStep(step, index).join('\n')}\n}`);
    return {
      ...{ stateLength, dueWords, outputsSlot },
      ports: graph.ports.map(({ port }) => renumbered(port, this.netlist.portNumbers)),
      code: `return [${functions.join(', ')}];`,
      stored: [...this.slots].map(([value, slot]) => ({
        slot,
        kind: value.kind,
        name: names.get(value),
        ...shapeOf(value),
      })),
      resumeAt: steps.map((step, index) => {
        const readers = step.kind === 'value' ? this.readers.get(step.value) : undefined;
        return Math.floor(Math.min(index, readers?.[0] ?? index) / WORD_BITS);
      }),
      processSteps: steps.flatMap(({ kind }, index) => (kind === 'process' ? index : [])),
      marks: this.deferred,
      inputs: graph.ports.flatMap(({ port, input, pad }) =>
        wordWidths(port.bits).map((_, word) => input && this.supplyOf(input, word, pad)),
      ),
      clocks: [...this.slots.keys()].flatMap((value) => this.clockOf(value) ?? []),
      powerOn: this.powerOn(),
      origins: steps.map((step) => {
        const { line = 0, name }: { line?: number; name?: string } =
          step.kind === 'value' ? step.value : step.kind === 'process' ? step.process : {};
        return { place: line > 0 ? this.placeOf(line) : '', name };
      }),
      loops: findLoops(graph).map((loop) => {
        const names = loop.map(({ name }) => name).join(', ');
        const line = loop.find((value) => value.line > 0)?.line ?? 0;
        return `${this.placeOf(line)}: a combinational loop runs through ${names}. ${LOOP_ADVICE}`;
      }),
    };
  }

  private placeOf(line: number): string {
    return this.netlist.places[line - 1] ?? this.netlist.top;
  }

  /** A process is only marked as changed. An edge makes it due. */
  private marksOf(readers: readonly number[]): Marks {
    const masks = new Map<number, number>();
    for (const index of readers) {
      const slot = Math.floor(index / WORD_BITS) + (this.steps[index].kind === 'process' ? this.dueWords : 0);
      masks.set(slot, (masks.get(slot) ?? 0) | (1 << index));
    }
    return [...masks].flat();
  }

  private waitingFor(bit: number, isRising?: boolean): number[] {
    const waits = ({ edges }: Clocked): boolean =>
      edges.some((edge) => this.graph.sourceOf(edge.bit) === bit && edge.isRising === (isRising ?? edge.isRising));
    return this.steps.flatMap((step, index) => (step.kind === 'process' && waits(step.process) ? index : []));
  }

  private writeStep(step: EvalStep, index: number): string[] {
    const out = new JsWriter(this.graph, this.slots);
    const { wildcards } = this.netlist;
    for (const value of step.locals) out.locals.set(value, writeValue(out, value, wildcards));
    if (step.kind === 'value') {
      const marks = this.marksOf(this.readers.get(step.value) ?? []);
      writeStore(out, writeValue(out, step.value, wildcards), Number(this.slots.get(step.value)), marks);
    } else if (step.kind === 'output') {
      writeStore(out, out.read(step.bits), this.outputsSlot + 2 * this.firstWords[step.port], [
        this.outputsSlot - 1,
        1,
      ]);
    } else if (step.kind === 'edge') {
      this.writeEdge(out, step.bit, Number(this.edgeSlots.get(step)));
    } else {
      const [slot, mask] = this.marksOf([index]);
      out.lines.push(`s[${slot}] &= ${~mask};`);
      this.writeProcess(out, step.process);
    }
    return out.lines;
  }

  /** As in Verilog, a change to or from X or Z is an edge too. */
  private writeEdge(out: JsWriter, bit: number, slot: number): void {
    const [{ value, unknown }] = out.read([bit]);
    out.lines.push(
      `const now = ${value} | ${unknown} << 1, before = s[${slot}];`,
      'if (now === before) return;',
      `s[${slot}] = now;`,
    );
    for (const to of [0, 1]) {
      const starts = pairsOf(this.marksOf(this.waitingFor(bit, to === 1))).map(
        ([changed, mask]) => `s[${changed - this.dueWords}] |= s[${changed}] & ${mask};`,
      );
      out.lines.push(`if (now === ${to} || before === ${1 - to}) { ${starts.join(' ')} }`);
    }
  }

  private writeProcess(out: JsWriter, { updates, writes }: Clocked): void {
    const marksFor = (value: NetValue): number => this.deferred.push(this.marksOf(this.readers.get(value) ?? [])) - 1;
    for (const { to, from } of updates) {
      const register = this.graph.valueOf(to[0]) as NetValue;
      for (const [word, { value, unknown, mask }] of out.scatter(to, from, register.bits[0])) {
        const slot = Number(this.slots.get(register)) + 2 * word;
        const differs = `(s[${slot}] ^ ${value} | s[${slot + 1}] ^ ${unknown}) & ${mask}`;
        out.lines.push(`if (${differs}) defer(${slot}, ${mask}, ${value}, ${unknown}, ${marksFor(register)});`);
      }
    }
    for (const { memory, address, data, enable } of writes) {
      const entry = entryOf(out, memory, address);
      const enables = out.read(enable);
      const marks = marksFor(this.graph.memoryValue(memory));
      for (const [word, { value, unknown }] of out.read(data).entries()) {
        const mask = out.bind(`${enables[word].value} & ~${enables[word].unknown}`);
        out.lines.push(
          `if (${mask} && ${entry} >= 0) defer(${entry} + ${2 * word}, ${mask}, ${value}, ${unknown}, ${marks});`,
        );
      }
    }
  }

  private supplyOf(value: NetValue, word: number, pad?: NetValue): Supply {
    const readers = this.readers.get(value) ?? [];
    const edges = readers.map((index) => this.steps[index]).filter((step) => step.kind === 'edge');
    const isOnlyEdges = edges.length === readers.length;
    return {
      slot: Number(this.slots.get(value)) + 2 * word,
      marks: this.marksOf(readers),
      padStep: this.steps.findIndex((step) => step.kind === 'value' && step.value === pad),
      waiting: isOnlyEdges ? this.marksOf(edges.flatMap(({ bit }) => this.waitingFor(bit))) : undefined,
    };
  }

  private clockOf(value: NetValue): InnerClock | undefined {
    if (value.kind !== 'clock') return undefined;
    const { graph } = this;
    const { HALF_PERIOD_PS: halfPeriodPs = 0, MULTIPLY: multiply = 1, DIVIDE: divide = 1 } = value.cell.parameters;
    const source = graph.sourceOf(value.cell.ports.reference[0]);
    const port = graph.ports.findIndex(({ input }) => input?.bits.includes(source));
    const offset = Number(graph.ports[port]?.input?.bits.indexOf(source));
    const reference =
      port < 0 ? undefined : { word: this.firstWords[port] + Math.floor(offset / WORD_BITS), bit: offset % WORD_BITS };
    return {
      supply: this.supplyOf(value, 0),
      place: this.placeOf(value.line),
      halfPeriodPs,
      reference,
      multiply,
      divide,
    };
  }

  private powerOn(): PowerOn {
    const { graph, slots } = this;
    const inState = (bits: Bits): Bits =>
      bits.map((bit) => {
        const [source, value] = [graph.sourceOf(bit), graph.valueOf(bit)];
        if (!value || !slots.has(value)) return value ? 0 : source;
        const offset = source - value.bits[0];
        return (
          FIRST_WIRE_BIT +
          WORD_BITS * (Number(slots.get(value)) + 2 * Math.floor(offset / WORD_BITS)) +
          (offset % WORD_BITS)
        );
      });
    const loads = graph.memoryLoads.toSorted((a, b) => a.parameters.PRIORITY - b.parameters.PRIORITY);
    return {
      registers: graph.initialValues.map(({ to, from }) => ({
        to: inState(to.map((bit) => (graph.holdsState(bit) ? bit : 0))),
        from: inState(from),
      })),
      memories: loads.flatMap(({ memory, ports: { ADDR, DATA, EN } }) => {
        const slot = memory && slots.get(graph.memoryValue(memory));
        return memory && slot
          ? { ...memory, slot, address: inState(ADDR), data: inState(DATA), enable: inState(EN) }
          : [];
      }),
    };
  }
}

function shapeOf(value: NetValue): Pick<StoredValue, 'width' | 'entries'> {
  if (value.kind === 'memory') return { width: value.memory.width, entries: value.memory.size };
  return { width: value.bits.length, entries: 1 };
}

function pairsOf(marks: Marks): [slot: number, mask: number][] {
  return marks.flatMap((slot, index): [number, number][] => (index % 2 === 0 ? [[slot, marks[index + 1]]] : []));
}

function writeStore(out: JsWriter, words: readonly Word[], firstSlot: number, marks: Marks): void {
  const marking = pairsOf(marks).map(([slot, mask]) => `s[${slot}] |= ${mask};`);
  for (const [index, { value, unknown }] of words.entries()) {
    const [first, second] = [`s[${firstSlot + 2 * index}]`, `s[${firstSlot + 2 * index + 1}]`];
    out.lines.push(
      `if (${first} !== ${value} || ${second} !== ${unknown}) {`,
      `${first} = ${value}; ${second} = ${unknown}; ${marking.join(' ')} }`,
    );
  }
}
