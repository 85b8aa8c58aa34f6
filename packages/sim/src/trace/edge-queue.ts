import type { BusSignal, EdgeSink } from '../vcd.ts';
import { TimeOrder } from './time-order.ts';

interface Edge {
  atTicks: number;
  readonly signal: number;
  readonly value: number;
  readonly floating: number;
  /** For a line with several drivers: +1 when one takes it from its idle level, and -1 when one lets go. */
  readonly pull: number;
}

/** Puts edges in time order, resolves shared lines, and passes on only what really changes. */
export class EdgeQueue extends TimeOrder<Edge> {
  private readonly pulls: Int32Array;
  /** Value and floating bits of each signal, side by side: as they now are, and as the sink last heard. */
  private readonly levels: Int32Array;
  private readonly heard: Int32Array;

  constructor(
    private readonly signals: readonly BusSignal[],
    private readonly sink: EdgeSink,
  ) {
    super((edges) => this.resolve(edges));
    this.pulls = new Int32Array(signals.length);
    this.levels = Int32Array.from(signals.flatMap((one) => [one.idle, one.idleFloating]));
    this.heard = this.levels.slice();
  }

  set(atTicks: number, signal: number, value: number, floating: number = 0): void {
    this.add({ atTicks, signal, value: value | 0, floating, pull: 0 });
  }

  pull(atTicks: number, signal: number, active: boolean): void {
    this.add({ atTicks, signal, value: 0, floating: 0, pull: active ? 1 : -1 });
  }

  override finish(): void {
    super.finish();
    this.sink.end?.();
  }

  private resolve(edges: readonly Edge[]): void {
    for (let first = 0, next = 0; first < edges.length; first = next) {
      for (; next < edges.length && edges[next].atTicks === edges[first].atTicks; next++) this.apply(edges[next]);
      for (let index = first; index < next; index++) this.tellSink(edges[index]);
    }
  }

  private apply({ signal, value, floating, pull }: Edge): void {
    this.pulls[signal] += pull;
    this.levels[2 * signal] = pull === 0 ? value : this.signals[signal].idle ^ Number(this.pulls[signal] > 0);
    this.levels[2 * signal + 1] = floating;
  }

  private tellSink({ atTicks, signal }: Edge): void {
    const value = this.levels[2 * signal];
    const floating = this.levels[2 * signal + 1];
    if (value === this.heard[2 * signal] && floating === this.heard[2 * signal + 1]) return;
    this.heard[2 * signal] = value;
    this.heard[2 * signal + 1] = floating;
    this.sink.edge(atTicks, signal, value >>> 0, floating >>> 0);
  }
}
