import {
  type DirectAccess,
  type DirectDevice,
  type DirectStorage,
  MB,
  type PlainStorage,
  type PortDevice,
} from '@mca-kit/sim';
import { PAGE_SIZE, type PhysicalMemory, type Processor } from '@mca-kit/x86';

/** Room in the processor's memory for the cards' storage. What does not fit is reached by bus cycles. */
export const CARD_STORAGE_BYTES = 16 << 20;

/** The board has devices only in the first megabyte. */
const DEVICE_PAGES = MB / PAGE_SIZE;

/** Maps what the bus offers for direct access, a page at a time as the processor comes to them. */
export class DirectPages {
  private readonly homes: Map<PlainStorage, Uint8Array> = new Map();
  private readonly devices: (DirectDevice | undefined)[] = new Array(DEVICE_PAGES).fill(undefined);

  constructor(
    readonly direct: DirectAccess,
    private readonly processor: Processor,
    private readonly physical: PhysicalMemory,
    private readonly clocksIn: (ticks: number) => number,
  ) {
    direct.onInvalidate = (): void => {
      physical.unmapDirect();
      this.devices.fill(undefined);
    };
  }

  /** Call it just after the processor's access on the bus. */
  mapPageAt(address: number): void {
    const start = (address & -PAGE_SIZE) >>> 0;
    if (this.deviceAt(start) || this.physical.isDirect(start)) return;
    const mapping = this.direct.mappingAt(start, PAGE_SIZE);
    if (mapping && 'storage' in mapping) this.mapStorage(start, mapping);
    else if (mapping && start < MB && Number.isInteger(this.clocksIn(mapping.cycleTicks))) {
      this.devices[start / PAGE_SIZE] = mapping;
    }
  }

  /** If the cycles of this access can be left out, charges them, and gives the device that must have each byte. */
  skipCyclesAt(address: number, bytes: number): PortDevice | undefined {
    const mapping = this.deviceAt(address);
    const device = mapping?.decode(address);
    return mapping && device && this.processor.skipCycles(bytes, this.clocksIn(mapping.cycleTicks))
      ? device
      : undefined;
  }

  private deviceAt(address: number): DirectDevice | undefined {
    return address < MB ? this.devices[(address / PAGE_SIZE) | 0] : undefined;
  }

  private mapStorage(start: number, { storage, offset, portBytes, cycleTicks }: DirectStorage): void {
    const page = offset % PAGE_SIZE === 0 ? this.homeOf(storage)?.subarray(offset, offset + PAGE_SIZE) : undefined;
    const cycleClocks = this.clocksIn(cycleTicks);
    if (page) this.physical.mapDirect(start, page, { readOnly: storage.readOnly, portBytes, cycleClocks });
  }

  private homeOf(storage: PlainStorage): Uint8Array | undefined {
    const { homes, physical } = this;
    if (!homes.has(storage) && storage.length <= physical.freeBytes) {
      const home = physical.allocate(storage.length);
      storage.moveTo(home, (offset, value) => physical.store(home, offset, value));
      homes.set(storage, home);
    }
    return homes.get(storage);
  }
}
