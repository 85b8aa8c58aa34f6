import type { IsaConnector, IsaLine, IsaSlave } from '@mca-kit/isa-bus';
import { basedAt, type PortDevice, sequence } from '@mca-kit/sim';

/** Where a function's jumpers put it. */
export interface StockPlace {
  readonly port: number;
  readonly irq: number;
}

/** One of the devices on the multi-I/O card. */
export interface CardFunction {
  /** Takes its lines, and gives the slave at each of its ports. One that is jumpered off is never connected. */
  connect(connector: IsaConnector, place: StockPlace): [port: number, slave: IsaSlave][];
  reset(): void;
}

/** For a function that is not connected. */
export const NO_LINE: IsaLine = { active: false, set: () => {}, setDriven: () => {} };

/** The slaves of a chip whose registers start at `base`: the first so many, or those at these offsets. */
export function bytePorts(chip: PortDevice, base: number, offsets: number | readonly number[]): [number, IsaSlave][] {
  const slave: IsaSlave = { width: 8, ...basedAt(base, chip) };
  return (typeof offsets === 'number' ? sequence(0, offsets - 1) : offsets).map((offset) => [base + offset, slave]);
}
