import { CMOS, EXTENSION } from '@mca-kit/machines';
import type { CmosImage } from './image.ts';

const POLYNOMIAL = 0x1021;

/** Each CRC covers the bytes from `start` up to itself, and is stored high byte first. */
const CHECKED: readonly { store: keyof CmosImage; start: number; crcAt: number }[] = [
  { store: 'rtc', start: CMOS.disketteTypes, crcAt: CMOS.crc },
  { store: 'extension', start: 0x000, crcAt: EXTENSION.crc },
];

/** CRC-16 with polynomial 1021h, from FFFFh, most significant bit first. */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ POLYNOMIAL : crc << 1) & 0xffff;
  }
  return crc;
}

export function hasValidCrcs(cmos: CmosImage): boolean {
  return CHECKED.every(({ store, start, crcAt }) => crc16(cmos[store].subarray(start, crcAt + 2)) === 0);
}

export function updateCrcs(cmos: CmosImage): void {
  for (const { store, start, crcAt } of CHECKED) {
    const crc = crc16(cmos[store].subarray(start, crcAt));
    cmos[store].set([crc >> 8, crc & 0xff], crcAt);
  }
}
