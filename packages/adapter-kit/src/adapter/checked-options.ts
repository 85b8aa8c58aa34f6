import type { BusMasterOptions, DmaOptions, InterruptOptions, RegionOptions } from './api.ts';

const CLAIM = ['item', 'index'] as const;
const ROM = [...CLAIM, 'size', 'base', 'decode', 'width', 'waitNs', 'matchedMemory'] as const;
const REGION: readonly (keyof RegionOptions)[] = [...ROM, 'read', 'write'];
const INTERRUPT: readonly (keyof InterruptOptions)[] = [...CLAIM, 'level'];
const ARBITER = [...CLAIM, 'level', 'burst', 'fairness', 'width'] as const;
const DMA: readonly (keyof DmaOptions)[] = [...ARBITER, 'waitNs', 'read', 'write', 'terminalCount'];
const BUS_MASTER: readonly (keyof BusMasterOptions)[] = [...ARBITER, 'transfer'];

const FIELDS = {
  ports: REGION,
  memory: REGION,
  rom: ROM,
  interrupt: INTERRUPT,
  dma: DMA,
  busMaster: BUS_MASTER,
} as const;

type PartName = keyof typeof FIELDS;

const WIDTHS: Record<PartName, readonly unknown[]> = {
  ports: [8, 16, 32],
  memory: [8, 16, 32],
  rom: [8, 16, 32],
  interrupt: [],
  dma: [8, 16],
  busMaster: [16, 32],
};

/** Refuses what the types would have, had they been checked. A class's instance may have fields of its own. */
export function checkedOptions<T extends object>(part: PartName, options: T): T {
  const isInstance = options instanceof Object && options.constructor !== Object;
  if (!isInstance) knownFields(options, `the argument of card.${part}`, FIELDS[part]);
  if ('width' in options && options.width !== undefined && !WIDTHS[part].includes(options.width)) {
    throw new RangeError(`the width of card.${part} is one of ${WIDTHS[part].join(', ')} bits, not ${options.width}`);
  }
  if (part === 'busMaster' && !('transfer' in options)) throw new TypeError('card.busMaster needs a transfer(bus)');
  return options;
}

/** Models and scripts run without a type check, so a misspelt name would silently do nothing. */
export function knownFields<T>(value: T, name: string, known: readonly string[]): T {
  if (typeof value !== 'object' || value === null) throw new TypeError(`${name} must be an object`);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown) throw new TypeError(`${name} has no field "${unknown}"; its fields are ${known.join(', ')}`);
  return value;
}
