/**
 * The 2 KB CMOS RAM extension, which holds the adapters' records: an address in ports 74h and 75h, data at 76h.
 * The address does not count up by itself.
 */

import { EXTENSION } from '@mca-kit/machines';
import type { PortDevice } from '@mca-kit/sim';

const ADDRESS_HIGH = 1;
const DATA = 2;

export class CmosExtension implements PortDevice {
  readonly bytes: Uint8Array = new Uint8Array(EXTENSION.bytes);
  private low: number = 0;
  private high: number = 0;

  read(offset: number): number {
    if (offset === DATA) return this.bytes[this.address];
    return offset === ADDRESS_HIGH ? this.high : this.low;
  }

  write(offset: number, value: number): void {
    if (offset === DATA) this.bytes[this.address] = value;
    else if (offset === ADDRESS_HIGH) this.high = value;
    else this.low = value;
  }

  private get address(): number {
    return ((this.high << 8) | this.low) % EXTENSION.bytes;
  }
}
