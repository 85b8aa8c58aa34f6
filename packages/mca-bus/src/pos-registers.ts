import type { Line } from '@mca-kit/sim';
import type { SetupTarget } from './card.ts';

// The registers, by their offsets from port 100h. The ID comes first.
export const POS2 = 2;
const POS3: 3 = 3;
const POS4: 4 = 4;
export const POS5 = 5;
const SUBADDRESS_LOW = 6;
const SUBADDRESS_HIGH = 7;

export const POS2_CARD_ENABLE = 0x01;
export const POS5_NO_CHECK = 0x80;
const POS5_NO_STATUS = 0x40;

/** Storage behind the subaddress in POS registers 6 and 7. */
export interface SubaddressSpace {
  read(subaddress: number, register: 3 | 4): number;
  write(subaddress: number, register: 3 | 4, value: number): void;
}

/**
 * The POS registers of a typical adapter (Figures 2-29 to 2-33), for a card to build on.
 * Models: the ID, 0000 while not ready; four option bytes; the channel check indicator and its status; subaddressing.
 * While the subaddress is not zero, registers 3 and 4 reach the subaddress space, and a write of 3 steps the address.
 */
export class PosRegisters implements SetupTarget {
  /** While false, the ID reads 0000. */
  ready: boolean = true;
  /** Registers 2 to 5, as last written. */
  readonly options: Uint8Array = new Uint8Array(4);
  subaddressSpace: SubaddressSpace | undefined;
  private subaddress: number = 0;
  private check: { readonly line: Line; readonly status: number | undefined } | undefined;

  constructor(readonly id: number) {}

  get enabled(): boolean {
    return (this.options[0] & POS2_CARD_ENABLE) !== 0;
  }

  reset(): void {
    this.options.fill(0);
    this.subaddress = 0;
    this.clearChannelCheck();
  }

  /** Drives -CHCK until software writes 1 to bit 7 of register 5. A status word shows in registers 6 and 7. */
  raiseChannelCheck(line: Line, status?: number): void {
    this.check = { line, status };
    line.set(this.enabled);
  }

  clearChannelCheck(): void {
    this.check?.line.set(false);
    this.check = undefined;
  }

  readPos(register: number): number {
    if (register < POS2) return this.ready ? byteOf(this.id, register) : 0;
    if (register >= SUBADDRESS_LOW) return byteOf(this.check?.status ?? this.subaddress, register - SUBADDRESS_LOW);
    if (register === POS5) return this.readRegister5();
    if (this.subaddressSpace && this.subaddress !== 0 && (register === POS3 || register === POS4)) {
      return this.subaddressSpace.read(this.subaddress, register);
    }
    return this.options[register - POS2];
  }

  writePos(register: number, value: number): void {
    if (register === SUBADDRESS_LOW) {
      this.subaddress = (this.subaddress & 0xff00) | value;
    } else if (register === SUBADDRESS_HIGH) {
      this.subaddress = (this.subaddress & 0x00ff) | (value << 8);
    } else if (this.subaddressSpace && this.subaddress !== 0 && (register === POS3 || register === POS4)) {
      this.subaddressSpace.write(this.subaddress, register, value);
      if (register === POS3) this.subaddress = (this.subaddress + 1) & 0xffff;
    } else if (register >= POS2) {
      this.options[register - POS2] = value;
      if (register === POS5 && value & POS5_NO_CHECK) this.clearChannelCheck();
      this.check?.line.set(this.enabled);
    }
  }

  private readRegister5(): number {
    const written = this.options[POS5 - POS2];
    if (!this.check) return written | POS5_NO_CHECK;
    const options = written & ~(POS5_NO_CHECK | POS5_NO_STATUS);
    return this.check.status === undefined ? options | POS5_NO_STATUS : options;
  }
}

function byteOf(word: number, index: number): number {
  return (word >> (8 * index)) & 0xff;
}
