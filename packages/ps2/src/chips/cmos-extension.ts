/**
 * The 2 KB CMOS RAM extension, which holds the adapters' records: an address in ports 74h and 75h, data at 76h.
 * The address does not count up by itself.
 */
import type { AddressRange, PortDevice } from '@mca-kit/sim';

const ADDRESS_LOW: number = 0x74;
const ADDRESS_HIGH: number = 0x75;
const DATA: number = 0x76;
export const CMOS_EXTENSION_PORTS: AddressRange = { start: ADDRESS_LOW, end: DATA };

const BYTE_COUNT: number = 2048;

export class CmosExtension implements PortDevice {
  readonly bytes: Uint8Array = new Uint8Array(BYTE_COUNT);
  private low: number = 0;
  private high: number = 0;

  read(port: number): number {
    if (port === DATA) return this.bytes[this.address];
    return port === ADDRESS_HIGH ? this.high : this.low;
  }

  write(port: number, value: number): void {
    if (port === DATA) this.bytes[this.address] = value;
    else if (port === ADDRESS_HIGH) this.high = value;
    else this.low = value;
  }

  private get address(): number {
    return ((this.high << 8) | this.low) % BYTE_COUNT;
  }
}
