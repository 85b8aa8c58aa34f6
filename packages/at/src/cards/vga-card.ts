/**
 * An 8-bit VGA card with its BIOS at C0000h. It is awake from reset, and like most leaves IRQ 9 unconnected.
 * A jumper makes its ROM 16 bits wide, as that must be beside 16-bit memory in the same 128 KB.
 * Another says that the display is monochrome. Its BIOS reads that in a bit of Input Status 0 that a VGA leaves free.
 */
import { VGA_PORTS, Vga } from '@mca-kit/chips';
import type { IsaCard, IsaConnector, IsaSlave } from '@mca-kit/isa-bus';
import {
  type AddressRange,
  type Clock,
  contains,
  PlainMemory,
  type PortDevice,
  type Space,
  type StoragePlace,
} from '@mca-kit/sim';

const VGA_CARD_PORTS: AddressRange = { start: Math.min(...VGA_PORTS), end: Math.max(...VGA_PORTS) };
const VIDEO_MEMORY: AddressRange = { start: 0xa0000, end: 0xbffff };
export const VGA_ROM_START = 0xc0000;

const INPUT_STATUS_0 = 0x3c2;
const MONOCHROME_JUMPER = 0x20;
const INPUT_STATUS_1: readonly number[] = [0x3ba, 0x3da];
const RETRACE_BITS = 0x09;
/** In each 32 KB of the window. */
const BAD_BYTE = 0x0777;
const STUCK_BIT = 0x40;

export class VgaCard implements IsaCard {
  readonly vga: Vga;
  /** Faults: one bit of display memory is stuck high; the status register shows no retrace. */
  hasStuckBit: boolean = false;
  hasNoSync: boolean = false;

  private readonly rom: PlainMemory;
  private readonly romChip: IsaSlave;
  private readonly romRange: AddressRange;
  private readonly ports: IsaSlave = {
    width: 8,
    read: (port) => {
      const value = this.vga.readPort(port);
      if (port === INPUT_STATUS_0 && this.isMonochrome) return value | MONOCHROME_JUMPER;
      return this.hasNoSync && INPUT_STATUS_1.includes(port) ? value & ~RETRACE_BITS : value;
    },
    write: (port, value) => this.vga.writePort(port, value),
  };
  private readonly memory: IsaSlave & PortDevice = {
    width: 8,
    read: (address: number) => {
      const value = this.vga.readMemory(address);
      return this.hasStuckBit && (address & 0x7fff) === BAD_BYTE ? value | STUCK_BIT : value;
    },
    write: (address: number, value: number) => this.vga.writeMemory(address, value),
  };

  constructor(
    clock: Clock,
    rom: Uint8Array,
    readonly romWidth: 8 | 16,
    private readonly isMonochrome: boolean,
  ) {
    this.romChip = {
      width: romWidth,
      read: (address, bytes) => this.rom.read(address - VGA_ROM_START, bytes),
      write: () => {},
    };
    this.vga = new Vga({ clock });
    this.vga.awake = true;
    this.rom = new PlainMemory(rom, true);
    this.romRange = { start: VGA_ROM_START, end: VGA_ROM_START + rom.length - 1 };
  }

  connect(connector: IsaConnector): void {
    connector.narrowDecode([VGA_CARD_PORTS], [VIDEO_MEMORY, this.romRange]);
  }

  /** The chip keeps its state until its BIOS sets it up. */
  reset(): void {}

  decode(space: Space, address: number): IsaSlave | undefined {
    if (space === 'io') return this.vga.decodesPort(address) ? this.ports : undefined;
    return contains(this.romRange, address) ? this.romChip : this.directMemory(address);
  }

  storageAt(start: number): StoragePlace | undefined {
    return contains(this.romRange, start) ? { storage: this.rom, offset: start - VGA_ROM_START } : undefined;
  }

  directMemory(address: number): (IsaSlave & PortDevice) | undefined {
    return this.vga.decodesMemory(address) ? this.memory : undefined;
  }
}
