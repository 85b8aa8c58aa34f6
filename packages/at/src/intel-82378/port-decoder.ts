/** The 82378IB's decode of all 16 bits of a port. Source: its data sheet, tables 5-14, 5-19 and 5-28. */
import { NOT_ROUTED } from '@mca-kit/isa-bus';
import { KEYBOARD_DATA_PORT } from '@mca-kit/pc';
import { type AddressRange, contains } from '@mca-kit/sim';
import { CONFIGURATION_PAGE_PORT, CONFIGURATION_WINDOW } from '../configuration-ram.ts';
import { COMMAND_PORTS, LAST_POINTER_PORT, POINTER_PORTS } from './scatter-gather.ts';
import { BIOS_TIMER_BASE, SCATTER_GATHER_BASE, type SioRegisters, UBCSA, UBCSB } from './sio-registers.ts';

export const PORT_92 = 0x92;
export const RTC_ADDRESS_PORT = 0x70;

/** What this board has on the utility bus. Its other devices are on a card, so their chip selects are not modelled. */
export type ChipSelect = 'clock' | 'keyboard' | 'configurationRam';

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
    const { sio } = this;
    if ((port & 0xfff8) === RTC_ADDRESS_PORT) return sio.has(UBCSA.at, UBCSA.clock) ? 'clock' : undefined;
    if ((port & 0xfff9) === KEYBOARD_DATA_PORT) return sio.has(UBCSA.at, UBCSA.keyboard) ? 'keyboard' : undefined;
    const isRam = port === CONFIGURATION_PAGE_PORT || contains(CONFIGURATION_WINDOW, port);
    return isRam && sio.has(UBCSB.at, UBCSB.configurationRam) ? 'configurationRam' : undefined;
  }
}
