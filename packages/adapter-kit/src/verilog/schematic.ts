// Lays a pin map's wiring out as a circuit.
import { WORD_BITS, wordWidths } from '@mca-kit/netlist';
import { bitsOf, Circuit, type Gate, type Net, type NetBit } from './circuit.ts';
import type { Control, Link, PortBit, Wiring } from './wiring.ts';

export const PS_PER_NS = 1000;

export class Schematic {
  readonly circuit: Circuit = new Circuit();
  /** By the bus's pin numbers, where the card has the pin. */
  readonly fromChannel: (Net | undefined)[];
  readonly toChannel: (Net | undefined)[];
  // The rest are by word.
  readonly fromDesign: readonly Net[];
  /** What all but the design drive. */
  readonly toDesign: readonly Net[];
  /** What the pin map's ties and the tests give, which any other driver overrides. */
  readonly ties: readonly Net[];
  /** What the design drives, once the CPLD's delay has passed. */
  readonly pads: readonly Net[];
  /** What the design and the chips drive. */
  private readonly fromCard: readonly Net[];
  private readonly levels: Net[] = [];
  private readonly widths: readonly number[];

  constructor(private readonly wiring: Wiring) {
    const { circuit } = this;
    const { bus, ports, nets, map, links, pins } = wiring;
    this.fromChannel = bus.names.map(() => undefined);
    this.toChannel = bus.names.map(() => undefined);
    this.widths = [...ports, ...nets].flatMap(({ bits }) => wordWidths(bits));
    const addWords = (): Net[] => this.widths.map((bits) => circuit.addNet(bits));
    const after = (words: readonly Net[], delayNs: number): Net[] =>
      addWords().map((net, word) => {
        circuit.join(bitsOf(words[word]), bitsOf(net), { delayPs: toPs(delayNs) });
        return net;
      });
    this.fromDesign = addWords();
    this.toDesign = addWords();
    this.ties = addWords();
    this.pads = map.delayNs > 0 ? after(this.fromDesign, map.delayNs) : this.fromDesign;
    this.fromCard = map.chips ? after(this.pads, 0) : this.pads;

    const cardSide = pins.filter((pin) => this.isCardSide(pin));
    circuit.join(bitsIn(this.ties, cardSide), bitsIn(this.toDesign, cardSide), { isWeak: true });
    for (const link of links) if (link.toChannel) this.driveChannel(link, link.toChannel);
    for (const link of links) if (link.toCard) this.driveCard(link, link.toCard);
  }

  /** An input that no channel signal or oscillator is wired straight to. */
  isCardSide(pin: PortBit): boolean {
    const isDirect = this.wiring.links.some(({ part, pins }) => !part && pins.includes(pin));
    return pin.port.direction !== 'output' && !isDirect && !pin.clockMhz;
  }

  /** A net that has the level of these pins. */
  probe(pins: readonly PortBit[]): Net {
    const net = this.circuit.addNet(pins.length);
    this.circuit.join(this.levelsOf(pins), bitsOf(net));
    return net;
  }

  /** A net with which a chip drives these pins. */
  addDriver(pins: readonly PortBit[], delayNs: number): Net {
    const net = this.circuit.addNet(pins.length);
    for (const words of [this.fromCard, this.toDesign]) {
      this.circuit.join(bitsOf(net), bitsIn(words, pins), { delayPs: toPs(delayNs) });
    }
    return net;
  }

  private levelsOf(pins: readonly PortBit[]): NetBit[] {
    for (const { word } of pins) {
      if (this.levels[word]) continue;
      const net = this.circuit.addNet(this.widths[word]);
      this.levels[word] = net;
      this.circuit.join(bitsOf(this.pads[word]), bitsOf(net));
      // The design's own drive prevails over a tie, and over the channel's pull-up.
      const isStrong = this.wiring.links.some((link) => link.part && link.pins.some((pin) => pin.word === word));
      this.circuit.join(bitsOf(this.toDesign[word]), bitsOf(net), { isWeak: !isStrong });
    }
    return bitsIn(this.levels, pins);
  }

  private channelNet(nets: (Net | undefined)[], signal: string): Net {
    const { names, widths } = this.wiring.bus;
    const pin = names.indexOf(signal);
    const net = nets[pin] ?? this.circuit.addNet(widths[pin]);
    nets[pin] = net;
    return net;
  }

  private gateOf({ source, level }: Control): Gate {
    if ('signal' in source) return { net: this.channelNet(this.fromChannel, source.signal), bit: source.bit, level };
    const [pin] = source.port.direction === 'output' ? bitsIn(this.pads, [source]) : this.levelsOf([source]);
    return { ...pin, level };
  }

  private driveChannel(link: Link, controls: readonly Control[]): void {
    const { pins, part, invert, openCollector } = link;
    const net = this.channelNet(this.toChannel, link.signal);
    const enables = controls.map((control) => this.gateOf(control));
    this.circuit.join(
      part ? this.levelsOf(pins) : bitsIn(this.fromCard, pins),
      link.bits.map((bit) => ({ net, bit })),
      { invert, openCollector, enables, floatsHigh: part !== undefined, delayPs: toPs(link.delayNs) },
    );
  }

  private driveCard(link: Link, controls: readonly Control[]): void {
    const net = this.lineOf(link.signal);
    this.circuit.join(
      link.bits.map((bit) => ({ net, bit })),
      bitsIn(this.toDesign, link.pins),
      {
        invert: link.invert,
        enables: controls.map((control) => this.gateOf(control)),
        transparent: link.transparent && this.gateOf(link.transparent),
        floatsHigh: link.part !== undefined,
        delayPs: toPs(link.delayNs),
      },
    );
  }

  /** What the card reads of a signal. An inout sees its own drive within the design, but separate ports do not. */
  private lineOf(signal: string): Net {
    const given = this.channelNet(this.fromChannel, signal);
    const { names, widths, wiredAnd } = this.wiring.bus;
    const own = this.toChannel[names.indexOf(signal)];
    const isSplit = this.wiring.links.some((link) => link.signal === signal && !link.toCard);
    if (!own || !isSplit || !wiredAnd.includes(signal)) return given;
    const line = this.circuit.addNet(widths[names.indexOf(signal)]);
    line.isWiredAnd = true;
    for (const net of [given, own]) this.circuit.join(bitsOf(net), bitsOf(line));
    return line;
  }
}

export function bitsIn(words: readonly Net[], pins: readonly PortBit[]): NetBit[] {
  return pins.map(({ word, bit }) => ({ net: words[word], bit: bit % WORD_BITS }));
}

export function toPs(ns: number): number {
  return Math.round(ns * PS_PER_NS);
}
