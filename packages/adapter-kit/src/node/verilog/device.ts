import type { InputPin, OutputPin, PinDevice, PinSample, PinStep } from '@mca-kit/mca-bus';
import { nsToTicks } from '@mca-kit/sim';
import { InputLevels, OutputLevels } from './levels.ts';
import type { Port } from './modules.ts';
import type { Simulator } from './simulator.ts';
import type { Wiring } from './wiring.ts';
import { LAST_STEP, SAMPLE } from './wrapper.ts';

/** A longer wait is sent in pieces, so that the time-out catches a hang and never a slow clock. */
const LONGEST_STEP_NS: number = 1e6;
/** What is left of each wait once the idle limit has passed. No step within a cycle is longer. */
const SHORTEST_WAIT_NS: number = 250;

/** A simulated design as a device with the channel's pins. */
export class VerilogDevice implements PinDevice {
  readonly outputs: readonly OutputPin[];
  private readonly startSimulator: () => Simulator;
  private simulator: Simulator;
  private readonly inputLevels: InputLevels;
  private readonly outputLevels: OutputLevels;
  private readonly idleLimitNs: number;
  /** How much longer the design gets all of its time, if it takes no part in what happens on the channel. */
  private idleLeftNs: number;
  private lastSample: string = '';
  private lastSignals: PinSample = {};

  constructor(startSimulator: () => Simulator, wiring: Wiring, idleLimitNs: number) {
    this.startSimulator = startSimulator;
    this.simulator = startSimulator();
    this.inputLevels = new InputLevels(wiring);
    this.outputLevels = new OutputLevels(wiring);
    this.outputs = this.outputLevels.signals;
    this.idleLimitNs = this.idleLeftNs = Math.ceil(idleLimitNs);
  }

  run(steps: readonly PinStep[]): readonly PinSample[] {
    const wanted = steps.filter(({ sample }) => sample).length;
    const changesInputs = steps.some(({ drive }) => Object.keys(drive).length > 0);
    const samples =
      changesInputs || this.idleLeftNs > 0 ? this.simulate(steps) : Array<string>(wanted).fill(this.lastSample);
    this.lastSample = samples.at(-1) ?? this.lastSample;
    return samples.map((sample) => this.takeSample(sample));
  }

  /** The design starts from its initial values, and its inputs stay as they are. */
  restart(): void {
    this.simulator.close();
    this.simulator = this.startSimulator();
  }

  close(): void {
    this.simulator.close();
  }

  setPort(port: Port, value: number): void {
    this.inputLevels.setPort(port, value);
    this.wake();
  }

  /** As of the last sample. Undefined unless every bit is 0 or 1. */
  getPort(port: Port): number | undefined {
    const levels =
      port.direction === 'input'
        ? this.inputLevels.portLevels(port)
        : this.outputLevels.portLevels(this.lastSample, port);
    return /^[01]+$/.test(levels) ? Number.parseInt(levels, 2) : undefined;
  }

  private takeSample(sample: string): PinSample {
    const signals = this.outputLevels.toSignals(sample);
    if (signals !== this.lastSignals && this.outputs.some((pin) => signals[pin] !== this.lastSignals[pin])) this.wake();
    this.lastSignals = signals;
    return signals;
  }

  private simulate(steps: readonly PinStep[]): string[] {
    const samples: string[] = [];
    let request = '';
    for (const [index, { drive, waitNs, sample }] of steps.entries()) {
      for (const [signal, levels] of Object.entries(drive)) {
        this.inputLevels.setSignal(signal as InputPin, levels);
        // The rest of the card, which drives the card-side inputs, is reset too.
        if (signal === 'CHRESET' && levels === '1') this.inputLevels.restoreTies();
        if (signal === 'CHRESET' || signal === '-CD_SETUP') this.wake();
      }
      let leftNs = Math.min(waitNs, Math.max(this.idleLeftNs, SHORTEST_WAIT_NS));
      this.idleLeftNs = Math.max(0, this.idleLeftNs - leftNs);
      for (; leftNs > LONGEST_STEP_NS; leftNs -= LONGEST_STEP_NS) {
        samples.push(...this.simulator.exchange(request + this.line(LONGEST_STEP_NS, LAST_STEP)));
        request = '';
      }
      request += this.line(leftNs, (sample ? SAMPLE : 0) | (index === steps.length - 1 ? LAST_STEP : 0));
    }
    return [...samples, ...this.simulator.exchange(request)];
  }

  private line(waitNs: number, answer: number): string {
    return `${this.inputLevels} ${nsToTicks(waitNs)} ${answer}\n`;
  }

  private wake(): void {
    this.idleLeftNs = this.idleLimitNs;
  }
}
