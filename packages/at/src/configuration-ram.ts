/**
 * 8 KB of battery-backed RAM for the slots' configuration. Port C00h chooses which 256 bytes show at 800h to 8FFh.
 * Source: 82378IB data sheet. The Enterprise's manual does not say how that board reaches its own.
 */
import type { IsaBoardSide } from '@mca-kit/isa-bus';
import { type AddressRange, KB, type PortDevice } from '@mca-kit/sim';

export const CONFIGURATION_PAGE_PORT = 0xc00;
export const CONFIGURATION_WINDOW: AddressRange = { start: 0x800, end: 0x8ff };

export const CONFIGURATION_RAM_BYTES: number = 8 * KB;

const PAGE_MASK = 0x1f;

export class ConfigurationRam implements PortDevice {
  readonly bytes: Uint8Array = new Uint8Array(CONFIGURATION_RAM_BYTES);
  private page: number = 0;

  constructor(bus: IsaBoardSide) {
    bus.attachPorts(CONFIGURATION_WINDOW.start, CONFIGURATION_WINDOW.end, this);
    bus.attachPorts(CONFIGURATION_PAGE_PORT, CONFIGURATION_PAGE_PORT, this);
  }

  reset(): void {
    this.page = 0;
  }

  read(port: number): number {
    return port === CONFIGURATION_PAGE_PORT ? this.page : this.bytes[this.indexOf(port)];
  }

  write(port: number, value: number): void {
    if (port === CONFIGURATION_PAGE_PORT) this.page = value & PAGE_MASK;
    else this.bytes[this.indexOf(port)] = value;
  }

  private indexOf(port: number): number {
    return (this.page << 8) | (port & 0xff);
  }
}
