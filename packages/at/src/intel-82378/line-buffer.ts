/**
 * The 82378IB's line buffer, between DMA or an ISA master and main memory. Source: its data sheet, 5.6.1 and 5.6.3.
 * A line that was read outlives the tenure, so a byte that the processor then changes in main memory is read stale.
 * Not modelled: the wait states of a flush or a miss.
 */
import type { PortDevice } from '@mca-kit/sim';

const LINE_BYTES = 8;
const WHOLE_LINE = 0xff;

export class LineBuffer implements PortDevice {
  private readonly bytes: Uint8Array = new Uint8Array(LINE_BYTES);
  private line: number = 0;
  /** A bit for each byte. */
  private valid: number = 0;
  private isWriting: boolean = false;

  constructor(private readonly pci: PortDevice) {}

  read(address: number): number {
    const index = address % LINE_BYTES;
    if (this.isWriting || address - index !== this.line || !(this.valid & (1 << index))) {
      this.start(address - index, false);
      for (let byte = 0; byte < LINE_BYTES; byte++) this.bytes[byte] = this.pci.read(this.line + byte);
      this.valid = WHOLE_LINE;
    }
    this.valid &= ~(1 << index);
    return this.bytes[index];
  }

  write(address: number, value: number): void {
    const index = address % LINE_BYTES;
    if (!this.isWriting || address - index !== this.line || this.valid & (1 << index))
      this.start(address - index, true);
    this.bytes[index] = value;
    this.valid |= 1 << index;
    if (this.valid === WHOLE_LINE) this.empty();
  }

  /** Passes on what was written, and keeps what was read. */
  flush(): void {
    if (this.isWriting) this.empty();
  }

  empty(): void {
    for (let byte = 0; this.isWriting && byte < LINE_BYTES; byte++) {
      if (this.valid & (1 << byte)) this.pci.write(this.line + byte, this.bytes[byte]);
    }
    this.valid = 0;
  }

  private start(line: number, isWriting: boolean): void {
    this.empty();
    this.line = line;
    this.isWriting = isWriting;
  }
}
