// The bits of a design's ports, and what has been found out about each.
import type { Port } from '@mca-kit/netlist';
import type { ChannelBit } from './connector.ts';

export interface DesignBit {
  readonly port: Port;
  /** The design's own number for it. */
  readonly number: number;
  /** `cmd` or `a[3]`. */
  readonly name: string;
}

/** A pin map's entry for one bit. */
export interface Connection {
  readonly line?: ChannelBit;
  /** The entry's other fields. Neighbouring bits share an entry only if these are the same. */
  readonly fields: Readonly<Record<string, string | number | boolean | undefined>>;
  /** The reference of the '245 or '373, if the entry is one of the buffers. */
  readonly buffer?: string;
}

/** A bit that has no entry is an output to the rest of the card. */
export type Connections = Map<DesignBit, Connection | undefined>;

/** Port by port, each from its least significant. */
export function portBitsOf(ports: readonly Port[]): DesignBit[] {
  return ports.flatMap((port) =>
    port.numbers.map((number) => ({ port, number, name: port.bits > 1 ? `${port.name}[${number}]` : port.name })),
  );
}
