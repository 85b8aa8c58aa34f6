/** The 16550's Modem Control and Modem Status registers. */

const DTR = 0x01;
const RTS = 0x02;
const OUT_1 = 0x04;
const OUT_2 = 0x08;
const LOOPBACK = 0x10;
const CONTROL_BITS = 0x1f;

/** Each line's change flag lies four bits lower. */
const CTS = 0x10;
const DSR = 0x20;
const RI = 0x40;
const DCD = 0x80;

const FAR_END_AT_START = { cts: true, dsr: true, ri: false, dcd: true };
export type ModemInputs = Readonly<typeof FAR_END_AT_START>;

export class ModemLines {
  control: number = 0;
  private inputs: ModemInputs = FAR_END_AT_START;
  private lines: number = CTS | DSR | DCD;
  private changes: number = 0;

  get loopback(): boolean {
    return (this.control & LOOPBACK) !== 0;
  }

  get out2(): boolean {
    return (this.control & OUT_2) !== 0;
  }

  get hasChanged(): boolean {
    return this.changes !== 0;
  }

  reset(): void {
    this.writeControl(0);
    this.changes = 0;
  }

  writeControl(value: number): void {
    this.control = value & CONTROL_BITS;
    this.sample();
  }

  setInputs(inputs: Partial<ModemInputs>): void {
    this.inputs = { ...this.inputs, ...inputs };
    this.sample();
  }

  takeStatus(): number {
    const status = this.lines | this.changes;
    this.changes = 0;
    return status;
  }

  private sample(): void {
    const { control } = this;
    const looped = { cts: control & RTS, dsr: control & DTR, ri: control & OUT_1, dcd: control & OUT_2 };
    const { cts, dsr, ri, dcd } = this.loopback ? looped : this.inputs;
    const lines = (cts ? CTS : 0) | (dsr ? DSR : 0) | (ri ? RI : 0) | (dcd ? DCD : 0);
    // Only the end of a ring counts as a change.
    this.changes |= ((lines ^ this.lines) & ~(lines & RI)) >> 4;
    this.lines = lines;
  }
}
