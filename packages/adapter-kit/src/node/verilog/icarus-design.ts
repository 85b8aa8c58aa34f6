import { type Design, firstWordOf, type Port, WORD_BITS, wordWidths } from '@mca-kit/netlist';
import type { RemoteDesign } from '../../verilog/model.ts';
import { ANSWER, ANSWER_EARLY, GO_ON, type Simulator } from './simulator.ts';

/** A longer wait is sent in pieces, so that the time-out catches a hang and never a slow clock. */
const LONGEST_EXCHANGE_PS = 1e9;
/** A pipe holds only so much, and vvp cannot read while nobody takes its samples. */
const LONGEST_REQUEST = 8000;

/** By `value` plus twice `unknown`. */
const LEVELS = '01zx';

/** An inout's own drive, by its levels against a pull-down and a pull-up. The last is a `pullup` in the design. */
const OWN_LEVELS: Readonly<Record<string, string>> = { '00': '0', '11': '1', '01': 'z', x1: 'z' };

/** A design that Icarus Verilog runs, behind the wrapper. */
export class IcarusDesign implements RemoteDesign {
  readonly outputs: Int32Array;
  hasNewOutputs: boolean = false;
  private readonly widths: readonly number[];
  /** By word. */
  private readonly inputs: string[];
  /** The words of a step, in order. */
  private readonly inputWords: readonly number[];
  private hasNewInputs: boolean = true;
  private isAhead: boolean = false;
  private request: string = '';
  /** The step that has not yet been added to the request, and may still grow longer. */
  private openLevels: string | undefined = undefined;
  private plannedPs: number = 0;
  private simulatedPs: number = 0;
  private samples: string[] = [];
  private samplesTaken: number = 0;

  constructor(
    private readonly simulator: Simulator,
    private readonly ports: readonly Port[],
  ) {
    this.widths = ports.flatMap(({ bits }) => wordWidths(bits));
    this.outputs = new Int32Array(2 * this.widths.length);
    this.inputs = this.widths.map((bits) => 'z'.repeat(bits));
    this.inputWords = ports.flatMap((port) =>
      port.direction === 'output'
        ? []
        : wordWidths(port.bits)
            .map((_, word) => firstWordOf(ports, port) + word)
            .reverse(),
    );
  }

  lookAhead(): Design {
    this.isAhead = true;
    return {
      outputs: this.outputs,
      hasNewOutputs: false,
      setInput: (word, value, unknown) => this.takeInput(word, value, unknown),
      advance: (untilPs) => {
        while (untilPs - this.simulatedPs > LONGEST_EXCHANGE_PS) {
          this.plan(this.simulatedPs + LONGEST_EXCHANGE_PS);
          this.exchange(ANSWER);
        }
        this.plan(untilPs);
        if (this.request.length > LONGEST_REQUEST) this.exchange(ANSWER);
        return untilPs;
      },
    };
  }

  setInput(word: number, value: number, unknown: number): void {
    if (!this.isAhead) this.takeInput(word, value, unknown);
  }

  advance(untilPs: number): number {
    if (this.isAhead) {
      this.exchange(ANSWER);
    } else {
      while (this.samplesTaken === this.samples.length && (this.hasNewInputs || this.simulatedPs < untilPs)) {
        this.plan(Math.min(untilPs, this.simulatedPs + LONGEST_EXCHANGE_PS));
        this.exchange(ANSWER_EARLY);
      }
    }
    const atPs = this.nextSamplePs();
    if (atPs > untilPs) return untilPs;
    while (this.nextSamplePs() === atPs) this.samplesTaken++;
    this.takeSample(this.samples[this.samplesTaken - 1]);
    return atPs;
  }

  close(): void {
    this.simulator.close();
  }

  private takeInput(word: number, value: number, unknown: number): void {
    let levels = '';
    for (let bit = this.widths[word] - 1; bit >= 0; bit--) {
      levels += LEVELS[((value >>> bit) & 1) + 2 * ((unknown >>> bit) & 1)];
    }
    this.inputs[word] = levels;
    this.hasNewInputs = true;
  }

  private plan(untilPs: number): void {
    if (!this.hasNewInputs && untilPs === this.plannedPs) return;
    if (this.hasNewInputs && this.openLevels) this.request += `${this.openLevels} ${this.plannedPs} ${GO_ON}\n`;
    if (this.hasNewInputs || !this.openLevels) {
      this.openLevels = this.inputWords.map((word) => this.inputs[word]).join('') || 'x';
    }
    this.hasNewInputs = false;
    this.plannedPs = untilPs;
  }

  private exchange(answer: number): void {
    if (!this.openLevels) return;
    const samples = this.simulator.exchange(`${this.request}${this.openLevels} ${this.plannedPs} ${answer}\n`);
    this.request = '';
    this.openLevels = undefined;
    this.samples = this.samples.slice(this.samplesTaken).concat(samples);
    this.samplesTaken = 0;
    if (answer === ANSWER_EARLY && samples.length > 0) this.plannedPs = this.nextSamplePs();
    this.simulatedPs = this.plannedPs;
  }

  private nextSamplePs(): number {
    return this.samplesTaken < this.samples.length ? Number.parseInt(this.samples[this.samplesTaken], 10) : Infinity;
  }

  private takeSample(sample: string): void {
    const { outputs } = this;
    outputs.fill(0);
    this.hasNewOutputs = true;
    let word = 0;
    let at = sample.indexOf(' ') + 1;
    for (const { direction, bits } of this.ports) {
      for (let bit = direction === 'input' ? -1 : bits - 1; bit >= 0; bit--, at++) {
        const own = direction === 'inout' ? (OWN_LEVELS[sample[at] + sample[at + bits]] ?? 'x') : sample[at];
        const level = LEVELS.indexOf(own);
        const place = 2 * (word + Math.floor(bit / WORD_BITS));
        outputs[place] |= (level & 1) << bit;
        outputs[place + 1] |= (level >> 1) << bit;
      }
      if (direction === 'inout') at += bits;
      word += Math.ceil(bits / WORD_BITS);
    }
  }
}
