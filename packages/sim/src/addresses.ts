import { formatHex } from './wording.ts';

export const KB = 0x400;
export const MB = 0x100000;

export type Space = 'io' | 'memory';

/** Both ends are included. */
export interface AddressRange {
  readonly start: number;
  readonly end: number;
}

export function contains({ start, end }: AddressRange, address: number): boolean {
  return address >= start && address <= end;
}

export function overlaps(a: AddressRange, b: AddressRange): boolean {
  return a.start <= b.end && b.start <= a.end;
}

/** `220h-22Fh` */
export function formatRange({ start, end }: AddressRange): string {
  return `${formatHex(start)}-${formatHex(end)}`;
}

/** "port 0300h" or "address 0C8000h". */
export function describeAddress(space: Space, address: number): string {
  return space === 'io' ? `port ${formatHex(address, 4)}` : `address ${formatHex(address, 6)}`;
}
