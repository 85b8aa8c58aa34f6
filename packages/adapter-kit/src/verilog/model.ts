import type { PinName } from '@mca-kit/mca-bus';
import { type Design, type Port, WORD_BITS } from '@mca-kit/netlist';
import { type ChipNeed, joined, PinChanges, type PinModelOf, type WatchedPin } from '@mca-kit/sim';
import type { CardOptions, CardPins } from '../adapter/api.ts';
import { Board } from './board.ts';
import { ChipSet } from './chip-set.ts';
import type { Chips } from './chips-api.ts';
import { bitsIn } from './schematic.ts';
import type { Wiring } from './wiring.ts';

const CLOCKED_POLL_NS = 20_000;
const UNCLOCKED_POLL_NS = 1_000_000;

/** A design for which each answer is costly, since it runs in another process. */
export interface RemoteDesign extends Design {
  /**
   * Gives a stand-in that takes the inputs ahead of time and has no outputs. The design then needs one exchange to
   * catch up with it, and ignores `setInput`.
   */
  lookAhead(): Design;
}

/** What runs a Verilog design: its netlist, in this process, or Icarus Verilog. */
export type Engine = 'netlist' | 'icarus';

export interface EngineReport {
  readonly engine: Engine;
  /** Why Icarus was chosen, if nobody asked for it. */
  readonly reason?: string;
  /** What the engine left out, its loops, and what synthesis would change. Each begins with a file and a line. */
  readonly warnings: readonly string[];
  readonly dropsDelays: boolean;
}

/** Reads at once all the outputs that take no part in a cycle: the card-side ones, and ISA's requests. */
export interface OutputSampler {
  readonly names: readonly string[];
  /** Each port's value, and then its unknown bits. */
  sample(): number[];
}

/** A wired design, and how to start it. */
export interface VerilogSource {
  readonly wiring: Wiring;
  start(): Design | RemoteDesign;
  readonly chips?: Chips;
  readonly report: EngineReport;
}

/** How often a quiet card is looked at. With no clock and no chips, only a `#` delay can change it. */
export function pollNsOf({ wiring, chips }: Pick<VerilogSource, 'wiring' | 'chips'>): number {
  return chips || wiring.pins.some(({ clockMhz }) => clockMhz !== undefined) ? CLOCKED_POLL_NS : UNCLOCKED_POLL_NS;
}

/** A design on its board, as the bus sees it. `Name` is that of a pin of the pin map's bus. */
export class VerilogModel<Name extends string = PinName> implements PinModelOf<Name> {
  readonly inputs: readonly Name[];
  readonly outputs: readonly Name[];
  readonly watched: readonly WatchedPin[];
  readonly needs: readonly ChipNeed[];
  private readonly board: Board;
  /** A second board, which runs first to tell a remote design what its inputs will be. */
  private boardAhead: Board | undefined = undefined;
  private readonly unused: PinChanges = new PinChanges();
  private design: Design | undefined = undefined;

  constructor(
    private readonly source: VerilogSource,
    options: CardOptions = {},
  ) {
    const { wiring, chips } = source;
    const board = new Board(wiring);
    const { fromChannel, toChannel } = board.schematic;
    this.board = board;
    const { reset, setup } = wiring.bus;
    const names = wiring.bus.names as readonly Name[];
    // These two reach the rest of the board even where the design has no port for them.
    this.inputs = names.filter((name, pin) => fromChannel[pin] || name === reset || name === setup);
    this.outputs = names.filter((_, pin) => toChannel[pin]);
    this.watched = wiring.watched.map(({ name, pins }) => ({ name, bits: pins.length }));
    this.needs = wiring.needs;
    if (chips) board.chips = new ChipSet(chips, wiring, board, options);
    this.restart();
  }

  /** The ports and nets that a test can set. */
  get cardSideInputs(): Port[] {
    const free = this.source.wiring.pins.filter((pin) => this.board.schematic.isCardSide(pin));
    return [...new Set(free.map(({ port }) => port))];
  }

  onFight(callback: (message: string, subject: string) => void): void {
    this.board.contention.onFight = callback;
  }

  /** The outputs that no channel signal is wired to, and that fit a word. */
  get cardSideOutputs(): Port[] {
    return this.outputsOffTheBus(() => false);
  }

  private outputsOffTheBus(isExcused: (signal: string) => boolean): Port[] {
    const { ports, pins, links } = this.source.wiring;
    const isFree = (port: Port): boolean =>
      !links.some((link) => !isExcused(link.signal) && link.pins.some((pin) => pin.port === port));
    const bitsOf = (port: Port): number => pins.filter((pin) => pin.port === port).length;
    return ports.filter((port) => port.direction === 'output' && isFree(port) && bitsOf(port) <= WORD_BITS);
  }

  outputSampler(): OutputSampler {
    const { pads, circuit } = this.board.schematic;
    const ports = this.outputsOffTheBus((signal) => /^(IRQ|DRQ)/.test(signal));
    const { pins } = this.source.wiring;
    const nets = ports.map((port) => pads[pins.filter((pin) => pin.port === port)[0].word]);
    const places = nets.flatMap(({ at }) => [at, at + 1]);
    return { names: ports.map(({ name }) => name), sample: () => places.map((at) => circuit.levels[at]) };
  }

  /** The card's own side, for tests. `poll` brings the design up to the present, and `settle` lets a change show. */
  cardSidePins(card: { poll(): void; settle(): void }): CardPins {
    const { top, ports, nets } = this.source.wiring;
    const findPort = (name: string, known: readonly Port[], kind: string): Port => {
      const port = known.find((candidate) => candidate.name === name);
      if (port) return port;
      throw new Error(`${top} has no ${kind} "${name}"; it has ${joined(known.map((each) => each.name)) || 'none'}`);
    };
    return {
      outputs: this.cardSideOutputs.map(({ name }) => name),
      set: (name, value) => {
        const port = findPort(name, this.cardSideInputs, 'card-side input');
        card.poll();
        this.setPort(port, value);
        card.settle();
      },
      get: (name) => {
        const port = findPort(name, [...ports, ...nets], 'port');
        card.poll();
        return this.getPort(port);
      },
    };
  }

  run(inputs: PinChanges, untilTicks: number, outputs: PinChanges): void {
    const { board, boardAhead } = this;
    this.unused.length = 0;
    boardAhead?.run(inputs, untilTicks, this.unused);
    board.run(inputs, untilTicks, outputs);
    boardAhead?.wake(board.tookPartPs);
    board.wake(board.tookPartPs);
  }

  /** The design starts from its initial values, and its inputs stay as they are. */
  restart(): void {
    this.close();
    const design = this.source.start();
    this.design = design;
    this.board.fit(design);
    if (!('lookAhead' in design) || this.board.hasFeedback) return;
    this.boardAhead ??= new Board(this.source.wiring);
    this.boardAhead.fit(design.lookAhead());
  }

  close(): void {
    this.design?.close?.();
  }

  setPort(port: Port, value: number): void {
    const pins = this.source.wiring.pins.filter((pin) => pin.port === port);
    for (const board of [this.board, this.boardAhead]) {
      for (const pin of pins) board?.tie(pin, Number((BigInt(value) >> BigInt(pin.bit)) & 1n));
      board?.wake(board.nowPs);
    }
  }

  /** What the design drives on a port; for an input or a net, what it is given. Undefined unless every bit is known. */
  getPort(port: Port): number | undefined {
    const { wiring } = this.source;
    const { toDesign, pads, circuit } = this.board.schematic;
    circuit.settle(this.board.nowPs);
    const words = port.direction === 'input' || wiring.nets.includes(port) ? toDesign : pads;
    const pins = wiring.pins.filter((pin) => pin.port === port);
    const bits = bitsIn(words, pins);
    if (bits.some(({ net, bit }) => (circuit.levels[net.at + 1] >>> bit) & 1)) return undefined;
    return bits.reduce((sum, { net, bit }, place) => sum + ((circuit.levels[net.at] >>> bit) & 1) * 2 ** place, 0);
  }
}
