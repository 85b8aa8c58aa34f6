/**
 * The 82378IB's configuration registers, and the memory ranges and cycle times that they choose.
 * Source: its data sheet, 5.4 and 5.5, which lacks the registers' own pages; those are from Ralf Brown's Interrupt List.
 * Not modelled, and only read back: the PCI arbiter (41h, 42h), and how early the SIO claims a cycle (40h bits 4-3,
 * 4Dh bit 6), since the board has no PCI card that could tell. Nor is MEMCS# (44h-47h, 54h-56h): the 82424 decodes main
 * memory for itself, and Award's BIOS for such a board boots with MEMCS# off.
 */
import type { IsaTimings } from '@mca-kit/isa-bus';
import { KB, MB } from '@mca-kit/sim';
import { sioTimings } from '../bus-timings.ts';
import { HEADER, PciDevice } from './pci-device.ts';

export const PCI_CLOCK_NS = 30;

/** Offsets, each with its bits. */
export const PCICON = { at: 0x40, dmaLine: 0x01, masterLine: 0x02, posting: 0x04, interruptAcknowledge: 0x20 } as const;
const PAC = 0x41;
const PAPC = 0x42;
const MCSCON = 0x44;
const MCSBOH = 0x45;
const MCSTOM = 0x47;
const IADCON = 0x48;
const IADRBE = 0x49;
const IADBOH = 0x4a;
const ICRT = { at: 0x4c, enable8: 0x40, enable16: 0x04 } as const;
export const ICD = { at: 0x4d, divideBy3: 0x01, rstdrv: 0x08, mouse: 0x10, ferr: 0x20 } as const;
export const UBCSA = { at: 0x4e, clock: 0x01, keyboard: 0x02, lowerBios: 0x40, extendedBios: 0x80 } as const;
export const UBCSB = { at: 0x4f, port92: 0x40, configurationRam: 0x80 } as const;
const MAR1 = 0x54;
export const SCATTER_GATHER_BASE = 0x57;
export const BIOS_TIMER_BASE = 0x80;

const ROM_BLOCKS = 0xc0000;
const ROM_BLOCK_BYTES: number = 16 * KB;
const LOWER_BIOS = 0xe0000;
const UPPER_BIOS = 0xf0000;

export class SioRegisters extends PciDevice {
  constructor() {
    super(0x0484, {
      [HEADER.command]: [0x07, 0],
      [HEADER.statusHigh]: [0x02, 0],
      [HEADER.revision]: [0x03, 0],
      [PCICON.at]: [0x20, 0x3f],
      [PAC]: [0x00, 0x1f],
      [PAPC]: [0x04, 0x7f],
      [MCSCON]: [0x00, 0x1f],
      [MCSBOH]: [0x10, 0xff],
      [MCSBOH + 1]: [0x0f, 0xff],
      [MCSTOM]: [0x00, 0xff],
      [IADCON]: [0x01, 0xff],
      [IADRBE]: [0x00, 0xff],
      [IADBOH]: [0x10, 0xff],
      [IADBOH + 1]: [0x0f, 0xff],
      [ICRT.at]: [0x56, 0x7f],
      [ICD.at]: [0x40, 0x7f],
      [UBCSA.at]: [0x07, 0xff],
      [UBCSB.at]: [0x4f, 0xff],
      [MAR1]: [0x00, 0xff],
      [MAR1 + 1]: [0x00, 0xff],
      [MAR1 + 2]: [0x00, 0xff],
      [SCATTER_GATHER_BASE]: [0x04, 0xff],
      [BIOS_TIMER_BASE]: [0x78, 0xfd],
      [BIOS_TIMER_BASE + 1]: [0x00, 0xff],
    });
  }

  get timings(): IsaTimings {
    const clock = PCI_CLOCK_NS * (this.has(ICD.at, ICD.divideBy3) ? 3 : 4);
    const recovery = this.bytes[ICRT.at];
    return {
      ...sioTimings(clock),
      ioRecoveryNs: {
        8: recovery & ICRT.enable8 ? ((recovery >> 3) & 7 || 8) * clock : 0,
        16: recovery & ICRT.enable16 ? (recovery & 3 || 4) * clock : 0,
      },
      postedWriteNs: this.has(PCICON.at, PCICON.posting) ? 4 * PCI_CLOCK_NS : undefined,
    };
  }

  /** Whether a cycle of DMA or of an ISA master goes to PCI. Source: table 5-17. */
  forwards(address: number): boolean {
    if (address >= 16 * MB) return true;
    if (address >= MB) return address < ((this.bytes[IADCON] >> 4) + 1) * MB && !this.isInHole(address);
    if (address >= UPPER_BIOS) return false;
    if (address >= LOWER_BIOS) return this.has(IADCON, 0x08) && !this.has(UBCSA.at, UBCSA.lowerBios);
    if (address >= ROM_BLOCKS) return this.has(IADRBE, 1 << Math.floor((address - ROM_BLOCKS) / ROM_BLOCK_BYTES));
    return this.has(IADCON, address < 512 * KB ? 0x01 : address < 640 * KB ? 0x02 : 0x04);
  }

  /** The top is in the register after the bottom, and both are in units of 64 KB. */
  private isInHole(address: number): boolean {
    return address >>> 16 >= this.bytes[IADBOH] && address >>> 16 <= this.bytes[IADBOH + 1];
  }
}
