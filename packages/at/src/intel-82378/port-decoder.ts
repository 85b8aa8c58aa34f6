/** The 82378IB's decode of all 16 bits of a port. Source: its data sheet, tables 5-14, 5-19 and 5-28. */
import { NOT_ROUTED } from '@mca-kit/isa-bus';
import { type AddressRange, contains } from '@mca-kit/sim';
import { COMMAND_PORTS, LAST_POINTER_PORT, POINTER_PORTS } from './scatter-gather.ts';
import { BIOS_TIMER_BASE, SCATTER_GATHER_BASE, type SioRegisters, UBCSA, UBCSB } from './sio-registers.ts';

export const PORT_92 = 0x92;
export const RTC_ADDRESS_PORT = 0x70;

/** The devices of the utility bus. This board has only the clock, the keyboard controller and the RAM there. */
export type ChipSelect =
  'clock' | 'keyboard' | 'diskette' | 'ide' | 'serialA' | 'serialB' | 'parallel' | 'configurationRam';

const SERIAL_PORTS: readonly number[] = [0x3f8, 0x2f8];
const PARALLEL_PORTS: readonly AddressRange[] = [
  { start: 0x3bc, end: 0x3bf },
  { start: 0x378, end: 0x37f },
  { start: 0x278, end: 0x27f },
];
const SECONDARY_DISKS = 0x20;
const SECONDARY_DISTANCE = 0x80;

export class SioPortDecoder {
  constructor(
    private readonly sio: SioRegisters,
    private readonly dmaPorts: readonly AddressRange[],
  ) {}

  /** The register within the SIO that a port selects, by its usual address, or NOT_ROUTED. The slots see none of these. */
  ownRegister(port: number): number {
    if (port < 0x20 || (port >= 0xc0 && port < 0xe0)) return port;
    if (port >= 0x80 && port < 0xa0) return port === PORT_92 ? NOT_ROUTED : port;
    if ((port & 0xff62) === 0x20) return port & 0xa1;
    if ((port & 0xffec) === 0x40) return port & 0x43;
    if ((port & 0xfff9) === 0x61) return 0x61;
    if ((port & 0xfff9) === RTC_ADDRESS_PORT) return RTC_ADDRESS_PORT;
    const usual = 0x400 | (port & 0xff);
    const isMovable = usual >= COMMAND_PORTS && usual <= LAST_POINTER_PORT;
    const isInPlace = port >> 8 === (isMovable ? this.sio.bytes[SCATTER_GATHER_BASE] : 4);
    return isInPlace && this.dmaPorts.some((range) => contains(range, usual)) ? usual : NOT_ROUTED;
  }

  /** A descriptor table's pointer may be reached whole. */
  isByteRegister(port: number): boolean {
    const register = this.ownRegister(port);
    return register !== NOT_ROUTED && (register < POINTER_PORTS || register > LAST_POINTER_PORT);
  }

  isBiosTimer(port: number): boolean {
    const { bytes } = this.sio;
    const base = bytes[BIOS_TIMER_BASE] | (bytes[BIOS_TIMER_BASE + 1] << 8);
    return (base & 1) !== 0 && (port & ~3) === (base & ~3);
  }

  chipSelect(port: number): ChipSelect | undefined {
    const [a, b] = [this.sio.bytes[UBCSA.at], this.sio.bytes[UBCSB.at]];
    if (port < 0x100) {
      if ((port & 0xf8) === RTC_ADDRESS_PORT && a & 0x01) return 'clock';
      return (port & 0xf9) === 0x60 && a & 0x02 ? 'keyboard' : undefined;
    }
    if (port === 0xc00 || port >> 8 === 8) return b & 0x80 ? 'configurationRam' : undefined;
    const primary = a & SECONDARY_DISKS ? port + SECONDARY_DISTANCE : port;
    if (a & 0x10 && ((primary & ~7) === 0x1f0 || (primary & ~1) === 0x3f6)) return 'ide';
    if ((primary & ~7) === 0x3f0 && a & ((primary & 7) < 2 ? 0x08 : 0x04)) return 'diskette';
    if ((port & ~7) === SERIAL_PORTS[b & 3]) return 'serialA';
    if ((port & ~7) === SERIAL_PORTS[(b >> 2) & 3]) return 'serialB';
    const parallel = PARALLEL_PORTS[(b >> 4) & 3];
    return parallel && contains(parallel, port) ? 'parallel' : undefined;
  }
}
