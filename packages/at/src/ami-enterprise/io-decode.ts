/**
 * EISA's division of the ports. With A9 or A8 high it is ISA's space, which every slot sees. Otherwise A15-A12 name the
 * one slot whose AEN goes low, and slot 0 is the board. Source: AMI Enterprise manual, 4.10.
 */
import { NOT_ROUTED } from '@mca-kit/isa-bus';

const ISA_SPACE_LINES = 0x300;
const SLOT_SHIFT = 12;

/** For each 16 ports up to FFh, the address lines that reach the chip. */
const DECODED_LINES: readonly number[] = [
  ...[0xff, 0xff, 0x21, 0x21, 0x4b, 0x4b, 0x65, 0x71],
  ...[0xff, 0xff, 0xa1, 0xa1, 0xff, 0xff, 0xff, 0xf1],
];

export function isSlotSpecific(port: number): boolean {
  return (port & ISA_SPACE_LINES) === 0;
}

export function boardPort(port: number): number {
  if (!isSlotSpecific(port) || port >> SLOT_SHIFT !== 0) return NOT_ROUTED;
  return port & (DECODED_LINES[port >> 4] ?? port);
}

export function cardPort(port: number, slot: number): number {
  return !isSlotSpecific(port) || port >> SLOT_SHIFT === slot ? port : NOT_ROUTED;
}
