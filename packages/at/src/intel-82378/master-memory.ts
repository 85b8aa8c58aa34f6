/** The board's memory as DMA and ISA masters reach it through the 82378IB. Source: its data sheet, 5.5.2. */
import type { IsaBus } from '@mca-kit/isa-bus';
import { ROM_ADDRESS, ROM_BYTES } from '@mca-kit/pc';
import { type BoardMemory, MB, OPEN_BUS, type PortDevice, readBytes, writeBytes } from '@mca-kit/sim';
import type { BoardRam } from '../board-ram.ts';
import { LineBuffer } from './line-buffer.ts';
import { PCICON, type SioRegisters, UBCSA } from './sio-registers.ts';

export class MasterMemory implements BoardMemory {
  readonly buffer: LineBuffer;
  /** A cycle that nobody claims there reads as ones. */
  private readonly pci: PortDevice;
  private readonly rom: PortDevice;

  constructor(
    private readonly bus: IsaBus,
    private readonly sio: SioRegisters,
    ram: BoardRam,
    rom: Uint8Array,
  ) {
    this.pci = {
      read: (address) => (ram.isRam(address) ? ram.read(address, 1) : OPEN_BUS),
      write(address: number, value: number): void {
        if (ram.isRam(address)) ram.write(address, value, 1);
      },
    };
    this.rom = { read: (address) => rom[address - ROM_ADDRESS], write: () => {} };
    this.buffer = new LineBuffer(this.pci);
  }

  contains(address: number): boolean {
    return this.sio.forwards(address) || this.selectsRom(address);
  }

  read(address: number, bytes: number): number {
    return readBytes(this.pathTo(address), address, bytes);
  }

  write(address: number, value: number, bytes: number): void {
    writeBytes(this.pathTo(address), address, bytes, value);
  }

  private get isDma(): boolean {
    return this.bus.lastCycle.master.kind === 'dma';
  }

  /** The ROM's chip select is off in DMA. */
  private selectsRom(address: number): boolean {
    const start = this.sio.has(UBCSA.at, UBCSA.lowerBios) ? ROM_ADDRESS : ROM_ADDRESS + ROM_BYTES / 2;
    return address >= start && address < MB && !this.isDma;
  }

  private pathTo(address: number): PortDevice {
    if (this.selectsRom(address)) return this.rom;
    if (this.sio.has(PCICON.at, this.isDma ? PCICON.dmaLine : PCICON.masterLine)) return this.buffer;
    this.buffer.empty();
    return this.pci;
  }
}
