import type { Slave, Width } from '@mca-kit/mca-bus';
import { type AddressRange, overlaps, type StoragePlace } from '@mca-kit/sim';
import type { Region, RegionOptions } from './api.ts';
import { currentValue, type Part } from './part.ts';
import { STORAGE, type StorageHandlers } from './plain-memory.ts';

const FLOATING_BUS = 0xffffffff;
const EVERYWHERE: AddressRange = { start: 0, end: 0xffffffff };

/** The bits that a transfer of 0 to 4 bytes carries. */
export const BYTE_MASKS: readonly number[] = [0, 0xff, 0xffff, 0xffffff, 0xffffffff];

/** One address decoder and the data port behind it. */
export class DecodedRegion implements Region, Slave, Part {
  base: number | undefined;
  /** All that it may answer now. */
  span: AddressRange | undefined;
  readonly width: Width;
  readonly matchedMemory: boolean;

  /** `claimed` gives the ADF's range; it is absent where the card decodes for itself. */
  constructor(
    private readonly options: RegionOptions & StorageHandlers,
    private readonly claimed?: () => AddressRange | undefined,
  ) {
    this.width = options.width ?? 8;
    this.matchedMemory = options.matchedMemory ?? false;
    if (this.matchedMemory && this.width === 8) throw new RangeError('matchedMemory needs a width of 16 or 32');
    if (!claimed && !options.decode && options.size === undefined) throw new TypeError('base needs a size');
  }

  get waitNs(): number {
    return currentValue(this.options.waitNs ?? 0);
  }

  configure(enabled: boolean): void {
    const range = this.options.decode ? undefined : this.placedRange();
    this.base = range?.start;
    this.span = enabled ? (this.options.decode ? EVERYWHERE : range) : undefined;
  }

  selects(address: number): boolean {
    const { span } = this;
    if (!span || address < span.start || address > span.end) return false;
    return !this.options.decode || typeof this.options.decode(address) === 'number';
  }

  overlaps(start: number, length: number): boolean {
    return this.span !== undefined && overlaps(this.span, { start, end: start + length - 1 });
  }

  /** As `Card.storageAt`. */
  storageAt(start: number, length: number): StoragePlace | undefined {
    const { span, options } = this;
    const storage = options[STORAGE];
    if (!storage || !span || options.decode || typeof options.waitNs === 'function') return undefined;
    const offset = start - span.start;
    const isInside = offset >= 0 && start + length - 1 <= span.end && offset + length <= storage.length;
    return isInside ? { storage, offset } : undefined;
  }

  read(address: number, bytes: number): number {
    const value = this.options.read?.(this.offsetOf(address), bytes) ?? FLOATING_BUS;
    return (value & BYTE_MASKS[bytes]) >>> 0;
  }

  write(address: number, value: number, bytes: number): void {
    this.options.write?.(this.offsetOf(address), value, bytes);
  }

  private offsetOf(address: number): number {
    return this.options.decode?.(address) ?? address - (this.base ?? 0);
  }

  private placedRange(): AddressRange | undefined {
    const claim = this.claimed?.();
    const start = this.claimed ? claim?.start : currentValue(this.options.base);
    const size = currentValue(this.options.size);
    if (start === undefined) return undefined;
    return size === undefined ? claim : { start, end: start + size - 1 };
  }
}
