// Runs a compiled netlist. Between two calls of `advance`, `state` and `times` hold all that it knows.
import { LOOP_ADVICE, type Marks, type Program, type Supply } from './compile/program.ts';
import { type Bits, FIRST_WIRE_BIT, HIGH, numberOf, UNKNOWN } from './compile/rtlil.ts';
import { type Design, DesignError, type Oscillator, WORD_BITS, widthMask, wordWidths } from './design.ts';

type Step = () => void;

interface Clock {
  readonly supply: Supply;
  readonly mask: number;
  readonly halfPeriodPs: number;
  readonly firstEdgePs: number;
}

/** A deferred write is a slot, a mask, a value, its unknown bits, and the number of its marks. */
const WRITE_LENGTH = 5;
/** No design that settles runs its steps so many times each for one change. */
const MAX_RUNS_PER_STEP = 1000;
/** A PLL starts at the second rising edge of its reference. */
const PLL_START_EDGES = 3;

export class Simulation implements Design {
  readonly state: Int32Array;
  /** The time of each clock's next edge. */
  readonly times: Float64Array;
  readonly outputs: Int32Array;
  hasNewOutputs: boolean = false;
  private steps: readonly Step[];
  private readonly clocks: readonly Clock[];
  /** By word, the bits that `setInput` may change. */
  private readonly inputMasks: Int32Array;
  private readonly resumeAt: Int32Array;
  /** The nonblocking assignments of this moment. */
  private readonly writes: number[] = [];
  private writesLength: number = 0;
  private nowPs: number = 0;

  /** Throws a DesignError, as `advance` does, if the design oscillates. */
  constructor(
    private readonly program: Program,
    oscillators: readonly Oscillator[],
  ) {
    const { ports, outputsSlot } = program;
    this.state = new Int32Array(program.stateLength);
    this.inputMasks = Int32Array.from(
      ports.flatMap(({ bits }) => wordWidths(bits)),
      widthMask,
    );
    this.outputs = this.state.subarray(outputsSlot, outputsSlot + 2 * this.inputMasks.length);
    this.resumeAt = Int32Array.from(program.resumeAt);
    this.clocks = clocksOf(program, oscillators);
    this.times = Float64Array.from(this.clocks, ({ firstEdgePs }) => firstEdgePs);
    for (const { word, bit } of oscillators) this.inputMasks[word] &= ~(1 << bit);

    const defer = (slot: number, mask: number, value: number, unknown: number, marks: number): void => {
      const { writes, writesLength } = this;
      writes[writesLength] = slot;
      writes[writesLength + 1] = mask;
      writes[writesLength + 2] = value;
      writes[writesLength + 3] = unknown;
      writes[writesLength + 4] = marks;
      this.writesLength += WRITE_LENGTH;
    };
    const steps: Step[] = new Function('s', 'defer', program.code)(this.state, defer);
    // Taking an initial value is no edge.
    const processes = new Set(program.processSteps);
    this.steps = steps.map((step, index) => (processes.has(index) ? (): void => {} : step));
    this.powerOn();
    this.steps = steps;
  }

  setInput(word: number, value: number, unknown: number): void {
    const { slot, marks, padStep } = this.program.inputs[word] as Supply;
    this.write(slot, this.inputMasks[word], value, unknown, marks);
    // An inout reaches the flip-flops as soon as an input does.
    if (padStep >= 0) this.steps[padStep]();
  }

  advance(untilPs: number): number {
    const { state, times, clocks } = this;
    const flag = this.program.outputsSlot - 1;
    for (;;) {
      this.settle();
      if (state[flag] !== 0) {
        state[flag] = 0;
        this.hasNewOutputs = true;
        return this.nowPs;
      }

      let edgePs = Infinity;
      for (let index = 0; index < clocks.length; index++) edgePs = Math.min(edgePs, times[index]);
      if (edgePs <= untilPs && this.isIdle()) {
        this.skipTo(untilPs);
      } else if (edgePs <= untilPs) {
        this.nowPs = edgePs;
        for (let index = 0; index < clocks.length; index++) if (times[index] === edgePs) this.toggle(index, 1);
        continue;
      }
      this.nowPs = untilPs;
      return untilPs;
    }
  }

  /** A process whose inputs have not changed would only repeat itself, so its clock's edges can be passed over. */
  private isIdle(): boolean {
    for (let index = 0; index < this.clocks.length; index++) {
      const { waiting } = this.clocks[index].supply;
      if (waiting === undefined) return false;
      for (let at = 0; at < waiting.length; at += 2) if (this.state[waiting[at]] & waiting[at + 1]) return false;
    }
    return true;
  }

  private skipTo(untilPs: number): void {
    for (let index = 0; index < this.clocks.length; index++) {
      const edges = Math.floor((untilPs - this.times[index]) / this.clocks[index].halfPeriodPs) + 1;
      if (edges > 0) this.toggle(index, edges);
    }
    this.settle();
  }

  private toggle(index: number, edges: number): void {
    const { supply, mask, halfPeriodPs } = this.clocks[index];
    this.times[index] += edges * halfPeriodPs;
    if (edges & 1) this.write(supply.slot, mask, ~this.state[supply.slot], 0, supply.marks);
  }

  private write(slot: number, mask: number, value: number, unknown: number, marks: Marks): void {
    const { state } = this;
    const valueFlips = (state[slot] ^ value) & mask;
    const unknownFlips = (state[slot + 1] ^ unknown) & mask;
    if ((valueFlips | unknownFlips) === 0) return;
    state[slot] ^= valueFlips;
    state[slot + 1] ^= unknownFlips;
    for (let at = 0; at < marks.length; at += 2) state[marks[at]] |= marks[at + 1];
  }

  private settle(): void {
    const { state, steps, resumeAt, writes } = this;
    const { dueWords, marks } = this.program;
    let runsLeft = MAX_RUNS_PER_STEP * steps.length;
    for (;;) {
      for (let word = 0; word < dueWords; ) {
        const due = state[word];
        if (due === 0) {
          word++;
          continue;
        }
        const lowest = due & -due;
        const index = word * WORD_BITS + 31 - Math.clz32(lowest);
        state[word] = due ^ lowest;
        steps[index]();
        word = resumeAt[index];
        if (--runsLeft < 0 && this.program.origins[index].place) throw this.oscillation(index);
        if (runsLeft < -steps.length * MAX_RUNS_PER_STEP) throw this.oscillation(index);
      }
      if (this.writesLength === 0) return;
      for (let at = 0; at < this.writesLength; at += WRITE_LENGTH) {
        this.write(writes[at], writes[at + 1], writes[at + 2], writes[at + 3], marks[writes[at + 4]]);
      }
      this.writesLength = 0;
    }
  }

  private oscillation(step: number): DesignError {
    const { place, name = 'this logic' } = this.program.origins[step];
    return new DesignError(`${place || 'the design'}: ${name} oscillates, in a combinational loop. ${LOOP_ADVICE}`);
  }

  private powerOn(): void {
    const { state } = this;
    const { stored, powerOn, dueWords } = this.program;
    for (const { slot, width, entries } of stored) {
      const masks = wordWidths(width).flatMap((bits) => [widthMask(bits), widthMask(bits)]);
      for (let at = 0; at < masks.length * entries; at++) state[slot + at] = masks[at % masks.length];
    }
    for (const { supply, mask } of this.clocks) this.write(supply.slot, mask, 0, 0, []);
    const runAll = (): void => {
      for (const index of this.steps.keys()) state[Math.floor(index / WORD_BITS)] |= 1 << index;
      this.settle();
    };

    // An initial value may be an expression, so the logic runs first.
    runAll();
    for (const { to, from } of powerOn.registers) {
      for (const [place, level] of this.levelsOf(from).entries()) this.setLevel(to[place] - FIRST_WIRE_BIT, level);
    }
    for (const { slot, width, size, offset, address, data, enable } of powerOn.memories) {
      const [first, enables] = [numberOf(this.levelsOf(address)) - offset, this.levelsOf(enable)];
      for (const [place, level] of this.levelsOf(data).entries()) {
        const [entry, bit] = [first + Math.floor(place / width), place % width];
        const word = entry * Math.ceil(width / WORD_BITS) + Math.floor(bit / WORD_BITS);
        if (enables[bit] !== HIGH || entry < 0 || entry >= size) continue;
        this.setLevel((slot + 2 * word) * WORD_BITS + (bit % WORD_BITS), level);
      }
    }
    runAll();
    state.fill(-1, dueWords, 2 * dueWords + 1);
  }

  private levelsOf(bits: Bits): Bits {
    return bits.map((bit) => {
      if (bit < FIRST_WIRE_BIT) return Math.min(bit, UNKNOWN);
      const slot = Math.floor((bit - FIRST_WIRE_BIT) / WORD_BITS);
      const shift = (bit - FIRST_WIRE_BIT) % WORD_BITS;
      return ((this.state[slot] >>> shift) & 1) + 2 * ((this.state[slot + 1] >>> shift) & 1);
    });
  }

  /** `place` counts the bits of the state. It is below 0 for a register that nothing reads. */
  private setLevel(place: number, level: number): void {
    if (place >= 0)
      this.write(Math.floor(place / WORD_BITS), 1 << (place % WORD_BITS), -(level & 1), -(level >> 1), []);
  }
}

function clocksOf({ inputs, clocks }: Program, oscillators: readonly Oscillator[]): Clock[] {
  const outer = oscillators.map(({ word, bit, halfPeriodPs }): Clock => {
    return { supply: inputs[word] as Supply, mask: 1 << bit, halfPeriodPs, firstEdgePs: halfPeriodPs };
  });
  const inner = clocks.map(({ supply, place, halfPeriodPs, reference, multiply, divide }): Clock => {
    if (halfPeriodPs > 0) return { supply, mask: 1, halfPeriodPs, firstEdgePs: halfPeriodPs };
    const source = oscillators.find(({ word, bit }) => word === reference?.word && bit === reference.bit);
    if (!source) throw new DesignError(`${place}: a PLL's reference must be a port that has OSC or a "clockMhz"`);
    const scaledPs = Math.round((source.halfPeriodPs * divide) / multiply);
    return { supply, mask: 1, halfPeriodPs: scaledPs, firstEdgePs: PLL_START_EDGES * source.halfPeriodPs + scaledPs };
  });
  return [...outer, ...inner];
}
