// A design with the rest of its board: the wires and buffers of the pin map, and the chips that TypeScript plays.
import { type Design, WORD_BITS } from '@mca-kit/netlist';
import { nsToTicks, type PinChanges } from '@mca-kit/sim';
import type { ChipSet } from './chip-set.ts';
import type { Circuit, Net } from './circuit.ts';
import { ContentionWatch } from './contention.ts';
import { PS_PER_NS, Schematic } from './schematic.ts';
import type { PortBit, Wiring } from './wiring.ts';

const PS_PER_TICK: number = PS_PER_NS / nsToTicks(1);
const PS_PER_US = 1e6;
/** Past the idle limit, the design still gets this much time after each change. No step within a cycle is longer. */
const AFTER_CHANGE_PS = 250_000;
/** So many rounds between the design and the board within one moment can only be an oscillation. */
const MAX_ROUNDS = 1000;

/** A net whose changes the channel is told of. */
interface Output {
  readonly pin: number;
  readonly net: Net;
  isChanged: boolean;
  value: number;
  unknown: number;
  /** The bits that were low when it last had no X. */
  knownLow: number;
}

export class Board {
  readonly schematic: Schematic;
  readonly contention: ContentionWatch;
  /** Whether anything that the design drives comes back to it by way of the board. */
  readonly hasFeedback: boolean;
  chips: ChipSet | undefined = undefined;
  nowPs: number = 0;
  /** When the card last changed what it drives on the channel. */
  tookPartPs: number = 0;
  private readonly circuit: Circuit;
  private readonly idleLimitPs: number;
  private readonly resetPin: number;
  private readonly setupPin: number;
  private design!: Design;
  /** How far the design's own time is behind, since it started later or was stopped while idle. */
  private lagPs: number = 0;
  private awakeUntilPs: number = 0;
  private readonly designWords: number;
  private readonly outputWords: readonly number[];
  private readonly changedWords: number[] = [];
  private changedWordCount: number = 0;
  private readonly outputs: Output[] = [];
  private hasChangedOutputs: boolean = false;

  constructor(private readonly wiring: Wiring) {
    const schematic = new Schematic(wiring);
    this.schematic = schematic;
    this.circuit = schematic.circuit;
    this.contention = new ContentionWatch(wiring, schematic);
    this.idleLimitPs = Math.ceil(wiring.map.idleLimitUs * PS_PER_US);
    const { names, reset, setup = '' } = wiring.bus;
    this.resetPin = names.indexOf(reset);
    this.setupPin = names.indexOf(setup);

    const own = wiring.pins.filter(({ port, bit }) => wiring.ports.includes(port) && bit % WORD_BITS === 0);
    this.designWords = own.length;
    this.outputWords = own.filter(({ port }) => port.direction !== 'input').map(({ word }) => word);
    const inputWords = own.filter(({ port }) => port.direction !== 'output').map(({ word }) => word);
    for (const word of inputWords) {
      schematic.toDesign[word].onChange = (): void => {
        this.changedWords[this.changedWordCount++] = word;
      };
    }
    const inputs = inputWords.map((word) => schematic.toDesign[word]);
    this.hasFeedback = wiring.map.chips !== undefined || this.circuit.reaches(schematic.fromDesign, inputs);

    for (const [pin, net] of schematic.toChannel.entries()) if (net) this.report(pin, net);
    for (const [place, { pins }] of wiring.watched.entries()) this.report(names.length + place, schematic.probe(pins));
    this.restoreTies();
  }

  /** The design starts at the present moment, with its inputs as they are. */
  fit(design: Design): void {
    this.design = design;
    this.lagPs = this.nowPs;
    for (const [word, net] of this.schematic.toDesign.entries()) if (word < this.designWords) net.onChange?.();
    this.wake(this.nowPs);
  }

  /** Gives the design all of its time, until the idle limit has passed from `fromPs`. */
  wake(fromPs: number): void {
    this.awakeUntilPs = Math.max(this.awakeUntilPs, fromPs + this.idleLimitPs);
  }

  /** `level` is 0 or 1, or undefined to let the pin float. */
  tie({ word, bit }: PortBit, level: number | undefined): void {
    const net = this.schematic.ties[word];
    const { levels } = this.circuit;
    const mask = 1 << (bit % WORD_BITS);
    const value = (levels[net.at] & ~mask) | (level ? mask : 0);
    this.circuit.set(net, value, (levels[net.at + 1] & ~mask) | (level === undefined ? mask : 0));
  }

  /** As `PinModel.run`. */
  run(inputs: PinChanges, untilTicks: number, outputs: PinChanges): void {
    const { circuit, chips } = this;
    const untilPs = Math.round(untilTicks * PS_PER_TICK);
    let next = 0;
    let inputPs = inputs.length > 0 ? Math.round(inputs.ticks[0] * PS_PER_TICK) : Infinity;
    for (let rounds = 0, isAtEnd = false; ; ) {
      while (inputPs <= this.nowPs) {
        this.takeInput(inputs.pin[next], inputs.value[next], inputs.unknown[next]);
        inputPs = ++next < inputs.length ? Math.round(inputs.ticks[next] * PS_PER_TICK) : Infinity;
      }
      if (!circuit.settle(this.nowPs) || ++rounds > MAX_ROUNDS) throw this.oscillation();
      if (chips?.act()) continue;
      if (!this.passInputs() && isAtEnd) break;

      const eventPs = Math.min(inputPs, untilPs, circuit.nextChangePs, chips ? chips.nextTimerPs : Infinity);
      const reachedPs = this.advance(Math.max(eventPs, this.nowPs));
      if (reachedPs > this.nowPs) {
        this.endMoment(outputs);
        this.nowPs = reachedPs;
        rounds = 0;
      }
      isAtEnd = !this.takeOutputs() && reachedPs >= untilPs;
    }
    this.endMoment(outputs);
  }

  private report(pin: number, net: Net): void {
    const output: Output = { pin, net, isChanged: false, value: 0, unknown: net.mask, knownLow: 0 };
    this.outputs.push(output);
    net.onChange = (): void => {
      output.isChanged = this.hasChangedOutputs = true;
    };
  }

  private restoreTies(): void {
    for (const pin of this.wiring.pins) this.tie(pin, pin.tie);
  }

  private takeInput(pin: number, value: number, unknown: number): void {
    const net = this.schematic.fromChannel[pin];
    if (net !== undefined) this.circuit.set(net, value, unknown);
    this.awakeUntilPs = Math.max(this.awakeUntilPs, this.nowPs + AFTER_CHANGE_PS);
    if (pin === this.setupPin && (value | unknown) === 0) this.wake(this.nowPs);
    if (pin !== this.resetPin) return;
    this.wake(this.nowPs);
    if (value === 0 || unknown !== 0) return;
    // The rest of the card, which drives the card-side inputs, is reset too.
    this.restoreTies();
    this.chips?.reset();
  }

  private passInputs(): boolean {
    if (this.changedWordCount === 0) return false;
    const { levels } = this.circuit;
    for (let index = 0; index < this.changedWordCount; index++) {
      const word = this.changedWords[index];
      const { at } = this.schematic.toDesign[word];
      this.design.setInput(word, levels[at], levels[at + 1]);
    }
    this.changedWordCount = 0;
    this.awakeUntilPs = Math.max(this.awakeUntilPs, this.nowPs + AFTER_CHANGE_PS);
    return true;
  }

  private advance(untilPs: number): number {
    const awakePs = Math.min(untilPs, Math.max(this.awakeUntilPs, this.nowPs));
    const reachedPs = this.design.advance(awakePs - this.lagPs) + this.lagPs;
    if (this.design.hasNewOutputs) return reachedPs;
    this.lagPs += untilPs - awakePs;
    return untilPs;
  }

  private takeOutputs(): boolean {
    const { design, outputWords } = this;
    if (!design.hasNewOutputs) return false;
    design.hasNewOutputs = false;
    for (let index = 0; index < outputWords.length; index++) {
      const word = outputWords[index];
      this.circuit.set(this.schematic.fromDesign[word], design.outputs[2 * word], design.outputs[2 * word + 1]);
    }
    return true;
  }

  private endMoment(changes: PinChanges): void {
    this.chips?.endMoment();
    this.contention.check(this.nowPs);
    if (!this.hasChangedOutputs) return;
    this.hasChangedOutputs = false;
    const { levels } = this.circuit;
    for (let index = 0; index < this.outputs.length; index++) {
      const output = this.outputs[index];
      if (!output.isChanged) continue;
      output.isChanged = false;
      const value = levels[output.net.at];
      const unknown = levels[output.net.at + 1];
      if (value === output.value && unknown === output.unknown) continue;
      output.value = value;
      output.unknown = unknown;
      changes.add(this.nowPs / PS_PER_TICK, output.pin, value, unknown);
      // An unknown address makes feedback unknown in anybody's cycle, which is no part for this card.
      const low = output.net.mask & ~(value | unknown);
      if (output.pin >= this.wiring.bus.names.length || (value & unknown) !== 0 || low === output.knownLow) continue;
      output.knownLow = low;
      this.tookPartPs = this.nowPs;
    }
  }

  private oscillation(): Error {
    const cause = 'the board oscillates: a level goes round through its buffers or chips and never settles';
    return this.wiring.map.fault([], `${cause}; break the loop, or give a part in it a "delayNs"`);
  }
}
