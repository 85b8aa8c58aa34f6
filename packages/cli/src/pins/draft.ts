// Joins what the board and the names tell into the text of a pins.json.
import type { Port } from '@mca-kit/netlist';
import type { BoardNets } from './circuit.ts';
import { isBus, signalName } from './connector.ts';
import type { Connection, Connections, DesignBit } from './port-bits.ts';
import { cardSideInput, guessByNames } from './port-names.ts';
import { type PortPlacement, partName, traceDesign } from './trace.ts';

type Entry = Connection['fields'];

export interface Draft {
  readonly text: string;
  /** By the entry's key. */
  readonly guesses: ReadonlyMap<string, string>;
  readonly certain: number;
  /** The ports that are left out, as outputs to the rest of the card. */
  readonly cardSide: readonly string[];
  /** The parts whose delays the user must look up. */
  readonly parts: readonly string[];
}

/** Neighbouring bits of a port that one entry can describe, from the least significant. */
interface Run {
  readonly bits: DesignBit[];
  readonly connection: Connection;
}

export interface PlacedBoard {
  readonly circuit: BoardNets;
  readonly placement: PortPlacement;
}

export function draftPinMap(top: string, bits: readonly DesignBit[], board?: PlacedBoard): Draft {
  const traces = board && traceDesign(board.circuit, board.placement);
  const connections: Connections = traces?.connections ?? new Map();
  const open = bits.filter((bit) => !connections.has(bit));
  const doubt = (bit: DesignBit): string => {
    if (!board) return '';
    return board.placement.nets.has(bit) ? '; no way to the connector was traced' : '; it was not found on the board';
  };
  guessByNames(connections, new Map(open.map((bit) => [bit, doubt(bit)])));
  for (const bit of open.filter((one) => !connections.has(one) && one.port.direction === 'input')) {
    connections.set(bit, cardSideInput(bit, board?.circuit.pulledLevel(board.placement.nets.get(bit) ?? '')));
  }

  const pins = new Map<string, Entry>();
  const buffers = new Map<string, Entry>();
  for (const run of runsOf(bits, connections)) {
    const { buffer, fields } = run.connection;
    const [port, signal] = [portSlice(run), signalSlice(run)];
    const tie = fields.tie ? 2 ** run.bits.length - 1 : fields.tie;
    if (buffer === undefined) pins.set(port, { signal, ...fields, tie });
    else
      buffers.set(buffers.has(buffer) ? `${buffer} ${port}` : buffer, { part: fields.part, signal, port, ...fields });
  }
  const guesses = new Map([...pins, ...buffers].flatMap(([key, { guess }]) => (guess ? [[key, String(guess)]] : [])));
  const sections = [
    '"version": 1',
    `"top": ${JSON.stringify(top)}`,
    section('pins', pins),
    ...(buffers.size > 0 ? [section('buffers', buffers)] : []),
  ];
  const ports = [...new Set(bits.map(({ port }) => port))];
  const isUnused = (port: Port): boolean => bits.every((bit) => bit.port !== port || !connections.get(bit));
  const controls = [...pins.values(), ...buffers.values()].flatMap(({ enable, toCard, transparent }) => [
    enable,
    toCard,
    transparent,
  ]);
  const isControl = ({ name }: Port): boolean => controls.some((text) => String(text).replace(/^!|\[.*/g, '') === name);
  return {
    text: `{\n  ${sections.join(',\n  ')}\n}\n`,
    guesses,
    certain: pins.size + buffers.size - guesses.size,
    cardSide: ports.filter((port) => isUnused(port) && !isControl(port)).map(({ name }) => name),
    parts: board ? [board.placement.chip, ...(traces?.passed ?? [])].map(partName) : [],
  };
}

/** A tie is a JSON number, which holds no more. */
const LONGEST_RUN = 32;

function runsOf(bits: readonly DesignBit[], connections: Connections): Run[] {
  const runs: Run[] = [];
  const likeness = ({ line, ...rest }: Connection, less: number): string =>
    JSON.stringify([line?.signal, line && line.bit - less, rest]);
  for (const [at, bit] of bits.entries()) {
    const connection = connections.get(bit);
    if (!connection) continue;
    const run = runs.at(-1);
    const goesOn =
      run !== undefined &&
      run.bits.at(-1) === bits[at - 1] &&
      run.bits[0].port === bit.port &&
      run.bits.length < LONGEST_RUN &&
      connection.fields.clockMhz === undefined &&
      likeness(run.connection, 0) === likeness(connection, run.bits.length);
    if (goesOn) run.bits.push(bit);
    else runs.push({ bits: [bit], connection });
  }
  return runs;
}

function slice(name: string, last: number, first: number): string {
  return `${name}[${last === first ? first : `${last}:${first}`}]`;
}

function portSlice({ bits }: Run): string {
  const [{ port, number }] = bits;
  return bits.length === port.bits ? port.name : slice(port.name, bits[bits.length - 1].number, number);
}

function signalSlice({ bits, connection: { line } }: Run): string | undefined {
  if (!line) return undefined;
  return isBus(line) ? slice(line.signal, line.bit + bits.length - 1, line.bit) : signalName(line);
}

/** One entry to a line, and the short form where there is one. */
function section(name: string, entries: ReadonlyMap<string, Entry>): string {
  const rows = [...entries].map(([key, entry]) => {
    const fields = Object.entries(entry).filter(([, value]) => value !== undefined);
    const isShort = fields.length === 1 && ['signal', 'tie'].includes(fields[0][0]);
    const long = `{ ${fields.map(([field, value]) => `"${field}": ${JSON.stringify(value)}`).join(', ')} }`;
    return `\n    ${JSON.stringify(key)}: ${isShort ? JSON.stringify(fields[0][1]) : long}`;
  });
  return `"${name}": {${rows.join(',')}\n  }`;
}
