/**
 * The 8237A DMA controller. Source: 82378IB data sheet, 5.4.
 * Modelled: every register, fixed and rotating priority, software requests, the sense of DREQ, and terminal count.
 * The bus runs the transfers: it asks `next`, and reports with `served` and `endProcess`.
 * Not modelled: memory-to-memory transfers, which an AT cannot use; compressed timing; the sense of DACK.
 */
import { OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import type { Dma8237Channel } from './channel.ts';

export const NO_CHANNEL = -1;

const COMMAND = 0x8;
const STATUS = 0x8;
const REQUEST = 0x9;
const SINGLE_MASK = 0xa;
const MODE = 0xb;
const CLEAR_BYTE_POINTER = 0xc;
const MASTER_CLEAR = 0xd;
const TEMPORARY = 0xd;
const CLEAR_MASK = 0xe;
const ALL_MASK = 0xf;

const COMMAND_DISABLE = 0x04;
const COMMAND_ROTATE = 0x10;
const COMMAND_DREQ_LOW = 0x40;
const SET_BIT = 0x04;
const ALL_CHANNELS = 0x0f;

export class Dma8237 implements PortDevice {
  /** DREQ0-DREQ3. In these four, bit n is channel n. */
  dreq: number = 0;
  mask: number = ALL_CHANNELS;
  private softwareRequests: number = 0;
  private terminalCounts: number = 0;
  private command: number = 0;
  private highByte: boolean = false;
  /** The channel that has the highest priority while priority rotates. */
  private first: number = 0;

  /** Later chips that contain an 8237A let software read the mask. */
  constructor(
    readonly channels: readonly Dma8237Channel[],
    private readonly hasReadableMask: boolean = false,
  ) {}

  /** The channels that ask for service. A software request cannot be masked, and needs block mode. */
  get requests(): number {
    if (this.command & COMMAND_DISABLE) return 0;
    let requests = this.activeDreq & ~this.mask;
    for (let index = 0; this.softwareRequests >> index !== 0; index++) {
      if (this.channels[index].mode === 'block') requests |= this.softwareRequests & (1 << index);
    }
    return requests;
  }

  /** The winner among some requests, or NO_CHANNEL. */
  next(requests: number): number {
    const first = this.command & COMMAND_ROTATE ? this.first : 0;
    for (let place = 0; place < 4; place++) {
      const index = (first + place) & 3;
      if (requests & (1 << index)) return index;
    }
    return NO_CHANNEL;
  }

  /** The channel has been granted, which gives it the lowest priority of a rotation. */
  served(index: number): void {
    if (this.command & COMMAND_ROTATE) this.first = (index + 1) & 3;
  }

  /** Asks for a block again, whatever DREQ does. */
  request(index: number): void {
    this.softwareRequests |= 1 << index;
  }

  /** Terminal count, or an external EOP. */
  endProcess(index: number): void {
    const channel = this.channels[index];
    this.terminalCounts |= 1 << index;
    this.softwareRequests &= ~(1 << index);
    if (channel.autoinitialises) channel.reload();
    else this.mask |= 1 << index;
  }

  reset(): void {
    this.command = this.softwareRequests = this.terminalCounts = this.first = 0;
    this.highByte = false;
    this.mask = ALL_CHANNELS;
    for (const channel of this.channels) channel.clear();
  }

  read(register: number): number {
    if (register < STATUS) {
      const { address, count } = this.channels[register >> 1];
      return ((register & 1 ? count : address) >> this.nextShift()) & 0xff;
    }
    if (register === TEMPORARY) return 0;
    if (register === ALL_MASK && this.hasReadableMask) return this.mask;
    if (register !== STATUS) return OPEN_BUS;
    const status = ((this.activeDreq | this.softwareRequests) << 4) | this.terminalCounts;
    this.terminalCounts = 0;
    return status;
  }

  write(register: number, value: number): void {
    const bit = 1 << (value & 3);
    const withBit = (bits: number): number => (value & SET_BIT ? bits | bit : bits & ~bit);
    if (register === COMMAND) this.command = value;
    else if (register === REQUEST) this.softwareRequests = withBit(this.softwareRequests);
    else if (register === SINGLE_MASK) this.mask = withBit(this.mask);
    else if (register === MODE) this.channels[value & 3].modeRegister = value;
    else if (register === CLEAR_BYTE_POINTER) this.highByte = false;
    else if (register === MASTER_CLEAR) this.reset();
    else if (register === CLEAR_MASK) this.mask = 0;
    else if (register === ALL_MASK) this.mask = value & ALL_CHANNELS;
    else if (register & 1) this.channels[register >> 1].writeCount(this.nextShift(), value);
    else this.channels[register >> 1].writeAddress(this.nextShift(), value);
  }

  private get activeDreq(): number {
    return this.command & COMMAND_DREQ_LOW ? this.dreq ^ ALL_CHANNELS : this.dreq;
  }

  private nextShift(): number {
    this.highByte = !this.highByte;
    return this.highByte ? 0 : 8;
  }
}
