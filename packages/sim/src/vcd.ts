import { TICKS_PER_NS } from './clock.ts';
import { levelsOf } from './wording.ts';

export interface BusSignal {
  /** The manual's name, with `_` for a space. A leading minus means active low. A slot's own line ends in `_n`. */
  readonly name: string;
  readonly bits: number;
  readonly slot?: number;
  /** Its level when the bus is at rest, and the bits that then float. */
  readonly idle: number;
  readonly idleFloating: number;
}

/** Takes a waveform. Every signal starts at its idle level, and only changes are sent, in time order. */
export interface EdgeSink {
  /** `value` is the electrical level. It and `floating`, which has a 1 for each undriven bit, are 32-bit patterns. */
  edge(atTicks: number, signal: number, value: number, floating: number): void;
  /** No more edges will come. */
  end?(): void;
}

/** The file counts in units of 100 ps. */
const UNITS_PER_TICK: number = 10 / TICKS_PER_NS;

/** One printable character for each signal, without those that open a keyword or a time. */
const CODES: readonly string[] = Array.from({ length: 94 }, (_, index) => String.fromCharCode(0x21 + index)).filter(
  (code) => code !== '$' && code !== '#',
);

/** Writes edges as a Value Change Dump (IEEE 1364), piece by piece. */
export class VcdWriter implements EdgeSink {
  private writtenTicks: number = 0;

  constructor(
    private readonly signals: readonly BusSignal[],
    private readonly write: (text: string) => void,
  ) {
    const lines = [
      '$version mca-kit $end',
      '$timescale 100ps $end',
      '$scope module channel $end',
      ...signals.map(declaration),
      '$upscope $end',
      '$enddefinitions $end',
      '#0',
      '$dumpvars',
    ];
    const levels = signals.map(({ bits, idle, idleFloating }, signal) => change(signal, bits, idle, idleFloating));
    write(`${lines.join('\n')}\n${levels.join('')}$end\n`);
  }

  edge(atTicks: number, signal: number, value: number, floating: number): void {
    const time = atTicks === this.writtenTicks ? '' : `#${atTicks * UNITS_PER_TICK}\n`;
    this.writtenTicks = atTicks;
    this.write(time + change(signal, this.signals[signal].bits, value, floating));
  }
}

function declaration({ name, bits }: BusSignal, signal: number): string {
  return `$var wire ${bits} ${CODES[signal]} ${name}${bits > 1 ? ` [${bits - 1}:0]` : ''} $end`;
}

function change(signal: number, bits: number, value: number, floating: number): string {
  if (bits === 1) return `${value}${CODES[signal]}\n`;
  if (floating === 0) return `b${value.toString(2)} ${CODES[signal]}\n`;
  // A reader extends a leading z to the full width, so one is enough.
  const shown = Math.min(bits, 33 - Math.clz32(~floating));
  return `b${levelsOf(shown, value, floating)} ${CODES[signal]}\n`;
}
