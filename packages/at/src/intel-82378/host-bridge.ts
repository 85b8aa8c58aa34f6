/**
 * The 82424 host bridge, as far as firmware needs it. Source: Ralf Brown's Interrupt List.
 * Modelled: configuration mechanism 2, the reset port CF9h, shadow RAM (59h-5Fh) and the limit of the first DRAM row,
 * which holds all the memory. The limits start at what is fitted, and count in megabytes.
 * Not modelled, and only read back: the second-level cache, buffers, the slow mode, SMM and the memory holes.
 */
import type { RamWindow } from '@mca-kit/pc';
import { KB, MB, OPEN_BUS, type PortDevice, sequence } from '@mca-kit/sim';
import { MAX_BASE_BYTES } from '../board.ts';
import { HEADER, PciDevice } from './pci-device.ts';

const SPACE_ENABLE_PORT = 0xcf8;
const RESET_PORT = 0xcf9;
const FORWARD_PORT = 0xcfa;
const CONFIGURATION_PORTS = 0xc000;

const ENABLE_KEY = 0xf0;
const ENABLE_FUNCTION = 0x0e;
const RESET_HARD = 0x02;
const RESET_PROCESSOR = 0x04;

/** The high half of the first is for F0000h. Each half of the other six is for 16 KB, from C0000h. */
const PAM = 0x59;
const PAM_READ = 1;
const PAM_WRITE = 2;
const PAM_CACHE = 4;
const DRB = 0x60;
const LAST_REGISTER = 0x6b;

/** A part of the RAM from 768 KB to 1 MB, and which cycles reach it. */
interface Shadow {
  readonly address: number;
  readonly length: number;
  readonly takesReads: boolean;
  readonly takesWrites: boolean;
  readonly cacheable: boolean;
}

export interface HostBridgePins {
  /** By device number, beside the bridge itself. */
  readonly devices: Readonly<Record<number, PciDevice>>;
  reset(isHard: boolean): void;
}

export class HostBridge implements PortDevice {
  readonly registers: PciDevice;
  private spaceEnable: number = 0;
  private forward: number = 0;
  private resetControl: number = 0;

  constructor(
    private readonly memoryMb: number,
    private readonly pins: HostBridgePins,
  ) {
    const isRowLimit = (offset: number): boolean => offset >= DRB && offset < DRB + 4;
    this.registers = new PciDevice(0x0483, {
      [HEADER.command]: [0x06, 0],
      [HEADER.baseClass]: [0x06, 0],
      ...Object.fromEntries(sequence(0x40, LAST_REGISTER).map((at) => [at, [isRowLimit(at) ? memoryMb : 0, 0xff]])),
    });
  }

  /** Memory that is smaller than its row repeats. What lies from 640 KB to 1 MB is only shadow RAM. */
  get windows(): RamWindow[] {
    const [size, end] = [this.memoryMb * MB, this.registers.bytes[DRB] * MB];
    if (end === 0) return [];
    const extended = Array.from({ length: Math.ceil(end / size) }, (_, repeat) => {
      const address = Math.max(MB, repeat * size);
      return { address, offset: address % size, length: Math.min(end, (repeat + 1) * size) - address };
    });
    return [{ address: 0, offset: 0, length: MAX_BASE_BYTES }, ...extended.filter(({ length }) => length > 0)];
  }

  get shadows(): Shadow[] {
    const { bytes } = this.registers;
    const shadow = (address: number, length: number, attributes: number): Shadow => ({
      address,
      length,
      takesReads: (attributes & PAM_READ) !== 0,
      takesWrites: (attributes & PAM_WRITE) !== 0,
      cacheable: (attributes & PAM_CACHE) !== 0,
    });
    const blocks = sequence(0, 11).map((block) =>
      shadow(0xc0000 + block * 16 * KB, 16 * KB, bytes[PAM + 1 + (block >> 1)] >> (4 * (block & 1))),
    );
    return [...blocks, shadow(0xf0000, 64 * KB, bytes[PAM] >> 4)];
  }

  reset(): void {
    this.spaceEnable = this.forward = this.resetControl = 0;
    this.registers.reset();
  }

  /** Its three ports take bytes only, so a probe for mechanism 1 finds nothing. */
  claims(port: number, size: number): boolean {
    if (port >= SPACE_ENABLE_PORT && port <= FORWARD_PORT) return size === 1;
    return (this.spaceEnable & ENABLE_KEY) !== 0 && (port & 0xf000) === CONFIGURATION_PORTS;
  }

  read(port: number): number {
    if (port === SPACE_ENABLE_PORT) return this.spaceEnable;
    if (port === RESET_PORT) return this.resetControl;
    if (port === FORWARD_PORT) return this.forward;
    return this.deviceAt(port)?.read(port & 0xff) ?? OPEN_BUS;
  }

  write(port: number, value: number): void {
    if (port === SPACE_ENABLE_PORT) this.spaceEnable = value;
    else if (port === FORWARD_PORT) this.forward = value;
    else if (port !== RESET_PORT) this.deviceAt(port)?.write(port & 0xff, value);
    else {
      this.resetControl = value & ~RESET_PROCESSOR;
      if (value & RESET_PROCESSOR) this.pins.reset((value & RESET_HARD) !== 0);
    }
  }

  private deviceAt(port: number): PciDevice | undefined {
    if (this.forward !== 0 || this.spaceEnable & ENABLE_FUNCTION) return undefined;
    const device = (port >> 8) & 0xf;
    return device === 0 ? this.registers : this.pins.devices[device];
  }
}
