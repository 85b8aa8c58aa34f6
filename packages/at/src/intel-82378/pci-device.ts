/** The configuration space of a PCI device that has one function. */
import type { PortDevice } from '@mca-kit/sim';

const INTEL = 0x8086;
export const HEADER = { command: 0x04, statusHigh: 0x07, revision: 0x08, baseClass: 0x0b } as const;

export const STATUS_SIGNALLED_TARGET_ABORT = 0x08;
export const STATUS_RECEIVED_TARGET_ABORT = 0x10;
/** Software clears these by writing ones. */
const STATUS_EVENTS = 0xf8;

/** By offset. A register that is not listed reads as zero. */
export type ConfigurationRegisters = Readonly<Record<number, readonly [reset: number, writable: number]>>;

export class PciDevice implements PortDevice {
  readonly bytes: Uint8Array = new Uint8Array(256);
  /** Is called after software has changed a register. */
  onChange: (offset: number) => void = () => {};

  constructor(
    private readonly deviceId: number,
    private readonly registers: ConfigurationRegisters,
  ) {
    this.reset();
  }

  reset(): void {
    this.bytes.fill(0).set([INTEL & 0xff, INTEL >> 8, this.deviceId & 0xff, this.deviceId >> 8]);
    for (const [offset, [value]] of Object.entries(this.registers)) this.bytes[Number(offset)] = value;
  }

  has(offset: number, bits: number): boolean {
    return (this.bytes[offset] & bits) !== 0;
  }

  noteStatus(bits: number): void {
    this.bytes[HEADER.statusHigh] |= bits;
  }

  read(offset: number): number {
    return this.bytes[offset];
  }

  write(offset: number, value: number): void {
    const before = this.bytes[offset];
    const writable = this.registers[offset]?.[1] ?? 0;
    const cleared = offset === HEADER.statusHigh ? value & STATUS_EVENTS : 0;
    this.bytes[offset] = ((before & ~writable) | (value & writable)) & ~cleared;
    if (this.bytes[offset] !== before) this.onChange(offset);
  }
}
