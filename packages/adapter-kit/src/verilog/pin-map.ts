// A pin map, as schemas/pins.schema.json and docs/verilog.md describe it.
import { ISA_MACHINES } from '@mca-kit/machines';
import { joined } from '@mca-kit/sim';
import type { JsonPath } from '@mca-kit/system';
import type { BusName } from './bus-pins.ts';

const OSC_MHZ = 14.31818;
const DEFAULT_TIMEOUT_SECONDS = 10;
/** Every port once. */
const DEFAULT_SWEEP_PORTS = 0x10000;

/** What one port, or a slice of one, is wired to. It has exactly one of `signal`, `tie` and `clockMhz`. */
export interface PinEntry {
  readonly signal?: string;
  readonly invert?: boolean;
  readonly openCollector?: boolean;
  readonly enable?: string;
  readonly delayNs?: number;
  readonly tie?: number;
  readonly clockMhz?: number;
  /** Why `mca pins` guessed this entry. A map that has one is a draft. */
  readonly guess?: string;
}

/** A transceiver or a latch between a channel signal and a port. */
export interface BufferEntry {
  readonly part: '245' | '373';
  readonly signal: string;
  readonly port: string;
  readonly enable?: string;
  /** A '245's direction. */
  readonly toCard?: string;
  /** A '373's latch enable. */
  readonly transparent?: string;
  readonly guess?: string;
  readonly delayNs?: number;
}

export interface SteadyEntry {
  readonly port: string;
  readonly setupNs?: number;
  readonly holdNs?: number;
}

/** What a chip behind the design needs of one strobe. */
export interface NeedEntry {
  readonly when: readonly string[];
  readonly pulseNs?: number;
  readonly recoveryNs?: number;
  readonly address?: SteadyEntry;
  readonly data?: SteadyEntry;
}

type Pins<Entry = PinEntry> = Readonly<Record<string, Entry>>;
/** By the prompt of an ADF's item, and then by the name of its choice. */
type Jumpers<Entry> = Readonly<Record<string, Readonly<Record<string, Pins<Entry>>>>>;
type WrittenEntry = PinEntry | string | number;

export interface PinMap {
  readonly bus: BusName;
  /** An ISA design's own files, from the pin map's folder. */
  readonly files?: readonly string[];
  readonly top?: string;
  readonly defines: Readonly<Record<string, string | number>>;
  readonly parameters: Readonly<Record<string, number>>;
  readonly pins: Pins;
  /** What each choice adds to `pins`, on an ISA card. */
  readonly jumpers: Jumpers<PinEntry>;
  readonly delayNs: number;
  readonly buffers: Readonly<Record<string, BufferEntry>>;
  /** The widths of the board's nets that reach no port. */
  readonly nets: Readonly<Record<string, number>>;
  readonly needs: Readonly<Record<string, NeedEntry>>;
  readonly chips?: string;
  readonly idleLimitUs: number;
  readonly sweepPorts: number;
  readonly timeoutSeconds: number;
  /** An error that names the file and the line of this key. */
  fault(path: JsonPath, cause: string): Error;
}

/** A pin map as it is written. */
export interface PinMapFile extends Partial<Omit<PinMap, 'pins' | 'jumpers' | 'fault'>> {
  readonly pins: Pins<WrittenEntry>;
  readonly jumpers?: Jumpers<WrittenEntry>;
}

/** Fills in the defaults and the short forms. The file must follow the schema. */
export function completePinMap(file: PinMapFile, fault: PinMap['fault']): PinMap {
  const complete = (pins: Pins<WrittenEntry>): Pins => mapValues(pins, completeEntry);
  return {
    bus: 'micro-channel',
    defines: {},
    parameters: {},
    delayNs: 0,
    buffers: {},
    nets: {},
    needs: {},
    idleLimitUs: Infinity,
    sweepPorts: DEFAULT_SWEEP_PORTS,
    timeoutSeconds: DEFAULT_TIMEOUT_SECONDS,
    ...file,
    pins: complete(file.pins),
    jumpers: mapValues(file.jumpers ?? {}, (choices) => mapValues(choices, complete)),
    fault,
  };
}

/** For where a card must go into a PS/2. */
export function refuseIsaMap({ bus, fault }: PinMap): void {
  if (bus !== 'isa') return;
  const boards = joined(Object.keys(ISA_MACHINES), 'or');
  throw fault(['bus'], `this is an ISA card, which does not fit a PS/2; run it with --machine ${boards}`);
}

function mapValues<T, U>(record: Readonly<Record<string, T>>, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function completeEntry(value: WrittenEntry): PinEntry {
  if (typeof value === 'number') return { tie: value };
  const entry = typeof value === 'string' ? { signal: value } : value;
  return entry.signal?.toUpperCase() === 'OSC' ? { clockMhz: OSC_MHZ } : entry;
}
