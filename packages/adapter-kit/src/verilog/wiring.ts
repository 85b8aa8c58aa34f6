// Joins a pin map to a design's ports, bit by bit.
import { firstWordOf, numbersOf, type Oscillator, type Port, WORD_BITS } from '@mca-kit/netlist';
import { type ChipNeed, joined } from '@mca-kit/sim';
import { BUS_PINS, type BusPins, bitsOfSignal, findSignal } from './bus-pins.ts';
import type { BufferEntry, NeedEntry, PinEntry, PinMap, SteadyEntry } from './pin-map.ts';

/** One bit of a port or of a net, counted from its least significant. */
export interface PortBit {
  readonly port: Port;
  readonly bit: number;
  /** The number of the design's word that holds it. Those of the nets follow the design's. */
  readonly word: number;
  isWired?: boolean;
  tie?: number;
  clockMhz?: number;
}

export interface SignalBit {
  readonly signal: string;
  readonly bit: number;
}

/** A part's control input, which is active at `level`. */
export interface Control {
  readonly source: PortBit | SignalBit;
  readonly level: 0 | 1;
}

/** What the board puts between some pins and as many bits of a channel signal. */
export interface Link {
  readonly pins: readonly PortBit[];
  readonly signal: string;
  readonly bits: readonly number[];
  /** Each direction in which it can drive has the controls that must all be active for that. */
  readonly toCard?: readonly Control[];
  readonly toChannel?: readonly Control[];
  readonly part?: BufferEntry['part'];
  readonly transparent?: Control;
  readonly invert?: boolean;
  /** The driver on the channel can only pull low. */
  readonly openCollector?: boolean;
  readonly delayNs: number;
}

export interface Wiring {
  readonly top: string;
  readonly bus: BusPins;
  /** The design's own. */
  readonly ports: readonly Port[];
  /** The pin map's nets, as ports that the design does not have. */
  readonly nets: readonly Port[];
  /** Port by port and then net by net, each from its least significant bit. */
  readonly pins: readonly PortBit[];
  readonly links: Link[];
  readonly watched: { readonly name: string; readonly pins: readonly PortBit[] }[];
  readonly needs: ChipNeed[];
  readonly map: PinMap;
}

type Fault = (cause: string) => Error;

const PS_PER_US = 1e6;

export function wire(top: string, ports: readonly Port[], map: PinMap): Wiring {
  const nets = Object.entries(map.nets).map(([name, bits]): Port => {
    if (ports.some((port) => port.name === name))
      throw map.fault(['nets', name], `${name} is a port of ${top} already`);
    return { name, direction: 'inout', bits, numbers: numbersOf(bits - 1, 0) };
  });
  const all = [...ports, ...nets];
  const pins = all.flatMap((port) =>
    port.numbers.map((_, bit): PortBit => ({ port, bit, word: firstWordOf(all, port) + Math.floor(bit / WORD_BITS) })),
  );
  const wiring: Wiring = { top, bus: BUS_PINS[map.bus], ports, nets, pins, links: [], watched: [], needs: [], map };
  const faultAt =
    (...path: string[]): Fault =>
    (cause) =>
      map.fault(path, cause);

  for (const [key, entry] of Object.entries(map.pins)) addPin(wiring, key, entry, faultAt('pins', key));
  for (const [name, entry] of Object.entries(map.buffers)) addBuffer(wiring, entry, faultAt('buffers', name));
  for (const [name, entry] of Object.entries(map.needs)) addNeed(wiring, name, entry, faultAt('needs', name));

  const loose = new Set(
    pins.filter((pin) => pin.port.direction === 'input' && !pin.isWired).map(({ port }) => port.name),
  );
  if (loose.size === 0) return wiring;
  throw map.fault(['pins'], `give a signal, or a level to tie it to, for each input of ${top}: ${joined([...loose])}`);
}

export function oscillatorsOf({ pins }: Wiring): Oscillator[] {
  return pins.flatMap(({ word, bit, clockMhz }) =>
    clockMhz ? { word, bit: bit % WORD_BITS, halfPeriodPs: Math.round(PS_PER_US / 2 / clockMhz) } : [],
  );
}

/** `a`, `a[3]` or `a[15:8]`. The bits come from the right-hand end. */
function parseSlice(text: string): { readonly name: string; readonly bits?: readonly number[] } {
  const [, name, left, right = left] = /^(.+?)\s*\[(\d{1,4})(?::(\d{1,4}))?\]$/.exec(text) ?? [];
  return name ? { name, bits: numbersOf(Number(left), Number(right)) } : { name: text };
}

export function findPins({ top, ports, nets, pins }: Wiring, text: string, fault: Fault): PortBit[] {
  const { name, bits } = parseSlice(text);
  const whole = pins.filter(({ port }) => port.name === name);
  if (whole.length === 0) {
    const names = (list: readonly Port[]): string => joined(list.map((port) => port.name));
    const more = nets.length > 0 ? `, and the board has ${names(nets)}` : '';
    throw fault(`${top} has no port "${name}"; its ports are ${names(ports)}${more}`);
  }
  const { numbers } = whole[0].port;
  if (bits?.some((bit) => !numbers.includes(bit))) {
    throw fault(`${name} has only bits ${numbers[0]} to ${numbers.at(-1)}`);
  }
  return bits?.map((bit) => whole[numbers.indexOf(bit)]) ?? whole;
}

/** Pins that a chip can read as one number. */
export function findChipPins(wiring: Wiring, text: string, fault: Fault): PortBit[] {
  const pins = findPins(wiring, text, fault);
  if (pins.length > WORD_BITS) throw fault(`${text} has ${pins.length} bits; take a slice of ${WORD_BITS} at most`);
  if (pins.some(({ clockMhz }) => clockMhz)) throw fault(`${text} is an oscillator, which only the design sees`);
  return pins;
}

function addPin(wiring: Wiring, key: string, entry: PinEntry, fault: Fault): void {
  const pins = findPins(wiring, key, fault);
  if (pins.some(({ isWired }) => isWired)) throw fault(`${key} is already in the pin map`);
  for (const pin of pins) pin.isWired = true;
  if (entry.signal === undefined) {
    supply(wiring, pins, entry, fault);
    return;
  }

  const { port } = pins[0];
  const { bus } = wiring;
  const { signal, bits } = findBits(bus, pins, entry.signal, fault);
  const reads = port.direction !== 'output' && bus.inputs.includes(signal);
  // Only the design can be a bus master, so a net on one of a master's signals just listens.
  const listens = wiring.nets.includes(port) && reads && signal !== bus.data;
  const drives = port.direction !== 'input' && bus.outputs.includes(signal) && !listens;
  if (!reads && port.direction === 'input') throw fault(`${port.name} is an input, but only a card drives ${signal}`);
  if (!drives && port.direction === 'output') {
    throw fault(
      `${port.name} is an output, but ${bus.title.replace('the', 'the simulated')} takes no ${signal} from a card`,
    );
  }

  const enables = entry.enable === undefined ? [] : [findControl(wiring, entry.enable, fault)];
  const { invert, openCollector, delayNs = 0 } = entry;
  const directions = { toCard: reads ? [] : undefined, toChannel: drives ? enables : undefined };
  wiring.links.push({ pins, signal, bits, invert, openCollector, delayNs, ...directions });
}

function supply({ nets }: Wiring, pins: readonly PortBit[], { tie, clockMhz }: PinEntry, fault: Fault): void {
  const { name, direction } = pins[0].port;
  if (direction === 'output') throw fault(`${name} is an output; leave it out of the map to leave it unconnected`);
  if (clockMhz && nets.includes(pins[0].port))
    throw fault(`a clock goes to a port of the design, and ${name} is a net`);
  if (tie === undefined ? pins.length > 1 : tie >= 2 ** pins.length) {
    throw fault(tie === undefined ? `a clock is one bit, and ${name} has more` : `${tie} does not fit in ${name}`);
  }
  for (const [index, pin] of pins.entries()) {
    if (tie === undefined) pin.clockMhz = clockMhz;
    else pin.tie = Math.floor(tie / 2 ** index) % 2;
  }
}

function addBuffer(wiring: Wiring, entry: BufferEntry, fault: Fault): void {
  const pins = findPins(wiring, entry.port, fault);
  const { bus } = wiring;
  const { signal, bits } = findBits(bus, pins, entry.signal, fault);
  const { part, delayNs = 0 } = entry;
  const { port } = pins[0];
  if (!bus.inputs.includes(signal)) throw fault(`only a card drives ${signal}, so put its driver in "pins"`);
  if (part === '245' && !bus.outputs.includes(signal)) throw fault(`a '245 works both ways, and ${signal} does not`);
  if (port.direction === 'output') throw fault(`${port.name} is an output, and a '${part} would drive it too`);
  if (
    wiring.links.some((link) => !link.part && link.signal === signal && link.pins.some((pin) => pins.includes(pin)))
  ) {
    throw fault(`"pins" joins ${port.name} to ${signal} directly, past this buffer; take it out of "pins"`);
  }
  for (const pin of pins) pin.isWired = true;

  const [enable, toCard, transparent] = [entry.enable, entry.toCard, entry.transparent].map((text) =>
    text === undefined ? undefined : findControl(wiring, text, fault),
  );
  const enables = enable ? [enable] : [];
  const directions: Pick<Link, 'toCard' | 'toChannel'> = toCard
    ? { toCard: [...enables, toCard], toChannel: [...enables, { ...toCard, level: toCard.level ? 0 : 1 }] }
    : { toCard: enables };
  wiring.links.push({ pins, signal, bits, part, transparent, delayNs, ...directions });
}

function findBits(bus: BusPins, pins: readonly PortBit[], text: string, fault: Fault): Pick<Link, 'signal' | 'bits'> {
  const slice = parseSlice(text);
  const signal = findSignal(bus, slice.name);
  if (!signal) {
    const isIsa = findSignal(BUS_PINS.isa, slice.name) || slice.name.toUpperCase() === 'SYSCLK';
    const hint = isIsa && bus !== BUS_PINS.isa ? '. For an ISA card, add "bus": "isa" to the pin map' : '';
    const signals = joined([...bus.names, ...bus.clocks]);
    throw fault(`${bus.title} has no signal "${slice.name}"; its signals are ${signals}${hint}`);
  }
  const all = bitsOfSignal(bus, signal);
  const fits = (bits: readonly number[]): boolean => bits.every((bit) => all.includes(bit));
  // Each pin takes the signal's bit of its own number, so `[15:1]` is A1 to A15; or else as many pins take them all.
  const numbers = pins.map(({ port, bit }) => port.numbers[bit]);
  const bits = slice.bits ?? (!fits(numbers) && pins.length === all.length ? all : numbers);
  if (bits.length !== pins.length) throw fault(`${text} has ${bits.length} bits, and the port has ${pins.length}`);
  if (!fits(bits)) throw fault(`${signal} has only bits ${all[0]} to ${all.at(-1)}`);
  return { signal, bits };
}

/** `name` or `!name`: one bit of a port or a net, or else a channel signal. */
function findControl(wiring: Wiring, text: string, fault: Fault): Control {
  const { bus } = wiring;
  const level = text.startsWith('!') ? 0 : 1;
  const plain = text.replace(/^!/, '');
  const { name, bits } = parseSlice(plain);
  const signal = wiring.pins.some(({ port }) => port.name === name) ? undefined : findSignal(bus, name);
  const sources = signal
    ? (bits ?? bitsOfSignal(bus, signal)).map((bit) => ({ signal, bit }))
    : findChipPins(wiring, plain, fault);
  if (sources.length > 1) throw fault(`a control is one bit, and ${plain} has ${sources.length}`);
  if (signal && !(bus.inputs.includes(signal) && bitsOfSignal(bus, signal).includes(sources[0].bit))) {
    throw fault(`${bus.title} does not drive ${plain}, so it cannot control a buffer`);
  }
  return { source: sources[0], level };
}

function addNeed(wiring: Wiring, name: string, entry: NeedEntry, fault: Fault): void {
  const { watched } = wiring;
  const watch = (text: string): number => {
    const known = watched.findIndex((pin) => pin.name === text);
    return known >= 0 ? known : watched.push({ name: text, pins: findChipPins(wiring, text, fault) }) - 1;
  };
  const steady = (need: SteadyEntry | undefined): ChipNeed['data'] =>
    need && { watched: watch(need.port), setupNs: need.setupNs, holdNs: need.holdNs };

  const when = entry.when.map((text): ChipNeed['when'][number] => {
    const place = watch(text.replace(/^!/, ''));
    if (watched[place].pins.length > 1)
      throw fault(`each pin in "when" is one bit, and ${watched[place].name} has more`);
    return { watched: place, level: text.startsWith('!') ? 0 : 1 };
  });
  wiring.needs.push({ ...entry, name, when, address: steady(entry.address), data: steady(entry.data) });
}
