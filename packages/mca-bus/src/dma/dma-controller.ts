/**
 * The PS/2 DMA controller. Source: Model 80 Technical Reference, Figures 3-7 to 3-18.
 * Models: eight channels, through the 8237-compatible ports and the extended functions at 18h and 1Ah; Arbus.
 * Beyond the manual, which reserves their bits: the 8237's auto-initialise, decrement and cascade modes, as AT drivers
 * use them. Not modelled: the 8237's command and request registers, which this controller lacks.
 */
import { type AddressRange, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import {
  DmaChannel,
  type DmaPort,
  type DmaRegister,
  MODE_DECREMENT,
  MODE_TRANSFER,
  MODE_WORD,
  MODE_WRITE_MEMORY,
} from './dma-channel.ts';

const FUNCTION_PORT = 0x18;
const EXECUTE_PORT = 0x1a;
const HIGH_GROUP_BASE = 0xc0;
/** The page register of each channel. */
const PAGE_PORTS: readonly number[] = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];

export const DMA_PORTS: readonly AddressRange[] = [
  { start: 0x00, end: 0x1f },
  { start: 0x81, end: 0x83 },
  { start: 0x87, end: 0x87 },
  { start: 0x89, end: 0x8b },
  { start: 0x8f, end: 0x8f },
  { start: 0xc0, end: 0xdf },
];

/** The 8237's registers that follow the four address and count pairs. */
const REGISTER = {
  status: 0x8,
  singleMask: 0xa,
  mode: 0xb,
  clearBytePointer: 0xc,
  masterClear: 0xd,
  clearMasks: 0xe,
  writeMasks: 0xf,
} as const;

/** The extended commands (Figure 3-17). */
const COMMAND = {
  ioAddress: 0x0,
  writeAddress: 0x2,
  readAddress: 0x3,
  writeCount: 0x4,
  readCount: 0x5,
  readStatus: 0x6,
  mode: 0x7,
  arbus: 0x8,
  setMask: 0x9,
  clearMask: 0xa,
  masterClear: 0xd,
} as const;

const GROUP_SIZE = 4;
const PAGE_SHIFT = 16;
const SET_MASK = 0x04;
const MODE_8237_AUTO_INITIALISE = 0x10;
const MODE_8237_DECREMENT = 0x20;
const MODE_8237_CASCADE = 0xc0;
/** Bits 3 and 2 of the 8237 mode as an extended mode: verify, write, read, reserved. */
const OPERATIONS: readonly number[] = [0, MODE_TRANSFER | MODE_WRITE_MEMORY, MODE_TRANSFER, 0];
const LEVEL_MASK = 0x0f;

export class DmaController implements PortDevice {
  /** Software may have changed the levels that it serves. */
  onProgrammed: () => void = () => {};
  private channels: DmaChannel[] = [];
  private functionRegister: number = 0;
  private bytePointer: number = 0;

  constructor() {
    this.reset();
  }

  reset(): void {
    this.channels = Array.from({ length: 2 * GROUP_SIZE }, (_, level) => new DmaChannel(level));
    this.functionRegister = this.bytePointer = 0;
  }

  /** Whether an unmasked channel is assigned to this arbitration level. */
  serves(level: number): boolean {
    return this.channelAt(level) !== undefined;
  }

  transfer(level: number, bus: DmaPort): void {
    this.channelAt(level)?.transfer(bus);
  }

  read(port: number): number {
    if (port === EXECUTE_PORT) return this.readExtended();
    const paged = this.channels[PAGE_PORTS.indexOf(port)];
    if (paged) return paged.memoryAddress.current >> PAGE_SHIFT;
    const register = registerAt(port);
    const first = port >= HIGH_GROUP_BASE ? GROUP_SIZE : 0;
    if (register === REGISTER.status) return this.readStatus(first);
    if (register === undefined || register > REGISTER.status) return OPEN_BUS;
    const channel = this.channels[first + (register >> 1)];
    const value = register & 1 ? channel.count.current : channel.memoryAddress.current;
    return (value >> this.nextShift(2)) & 0xff;
  }

  write(port: number, value: number): void {
    const register = registerAt(port);
    const paged = PAGE_PORTS.indexOf(port);
    if (port === FUNCTION_PORT) this.writeFunction(value);
    else if (port === EXECUTE_PORT) this.writeExtended(value);
    else if (paged >= 0) loadByte(this.channels[paged].memoryAddress, PAGE_SHIFT, value);
    else if (register !== undefined) this.write8237(port >= HIGH_GROUP_BASE ? GROUP_SIZE : 0, register, value);
    this.onProgrammed();
  }

  channelAt(level: number): DmaChannel | undefined {
    for (const channel of this.channels) {
      if (channel.level === level && !channel.masked && !channel.cascade) return channel;
    }
    return undefined;
  }

  private write8237(first: number, register: number, value: number): void {
    const group = this.channels.slice(first, first + GROUP_SIZE);
    const selected = group[value & (GROUP_SIZE - 1)];
    switch (register) {
      case REGISTER.singleMask:
        selected.masked = (value & SET_MASK) !== 0;
        break;
      case REGISTER.mode:
        selected.mode = extendedMode(value, first === GROUP_SIZE);
        selected.cascade = (value & MODE_8237_CASCADE) === MODE_8237_CASCADE;
        selected.autoInitialise = (value & MODE_8237_AUTO_INITIALISE) !== 0;
        break;
      case REGISTER.clearBytePointer:
        this.bytePointer = 0;
        break;
      case REGISTER.masterClear:
        this.masterClear(group);
        break;
      case REGISTER.clearMasks:
        setMasks(group, 0);
        break;
      case REGISTER.writeMasks:
        setMasks(group, value);
        break;
      default:
        if (register < REGISTER.status) this.writeAddressOrCount(first, register, value);
    }
  }

  private writeAddressOrCount(first: number, register: number, value: number): void {
    const channel = this.channels[first + (register >> 1)];
    const shift = this.nextShift(2);
    if (register & 1) {
      loadByte(channel.count, shift, value);
    } else {
      loadByte(channel.memoryAddress, shift, value);
      channel.countsWords = first === GROUP_SIZE;
    }
  }

  private writeFunction(value: number): void {
    this.functionRegister = value;
    this.bytePointer = 0;
    const command = value >> 4;
    if (command === COMMAND.setMask || command === COMMAND.clearMask) {
      this.selected.masked = command === COMMAND.setMask;
    } else if (command === COMMAND.masterClear) {
      this.masterClear(this.channels);
    }
  }

  private get selected(): DmaChannel {
    return this.channels[this.functionRegister & (2 * GROUP_SIZE - 1)];
  }

  private get selectedHasArbus(): boolean {
    return (this.functionRegister & (GROUP_SIZE - 1)) === 0;
  }

  private readExtended(): number {
    const channel = this.selected;
    switch (this.functionRegister >> 4) {
      case COMMAND.ioAddress:
        return (channel.ioAddress.current >> this.nextShift(2)) & 0xff;
      // IBM's POST reads back through the write functions.
      case COMMAND.writeAddress:
      case COMMAND.readAddress:
        return (channel.memoryAddress.current >> this.nextShift(3)) & 0xff;
      case COMMAND.writeCount:
      case COMMAND.readCount:
        return (channel.count.current >> this.nextShift(2)) & 0xff;
      case COMMAND.readStatus:
        return this.readStatus(this.nextShift(2) === 0 ? 0 : GROUP_SIZE);
      case COMMAND.mode:
        return channel.mode;
      case COMMAND.arbus:
        return channel.level;
      default:
        return OPEN_BUS;
    }
  }

  private writeExtended(value: number): void {
    const channel = this.selected;
    switch (this.functionRegister >> 4) {
      case COMMAND.ioAddress:
        loadByte(channel.ioAddress, this.nextShift(2), value);
        break;
      case COMMAND.writeAddress:
        loadByte(channel.memoryAddress, this.nextShift(3), value);
        channel.countsWords = false;
        break;
      case COMMAND.writeCount:
        loadByte(channel.count, this.nextShift(2), value);
        break;
      case COMMAND.mode:
        channel.mode = value;
        channel.cascade = channel.autoInitialise = false;
        break;
      case COMMAND.arbus:
        if (this.selectedHasArbus) channel.level = value & LEVEL_MASK;
        break;
    }
  }

  private readStatus(first: number): number {
    let status = 0;
    for (let bit = 0; bit < GROUP_SIZE; bit++) {
      const channel = this.channels[first + bit];
      if (channel.reachedTerminalCount) status |= 1 << bit;
      if (channel.hasHadBus) status |= 1 << (GROUP_SIZE + bit);
      channel.reachedTerminalCount = channel.hasHadBus = false;
    }
    return status;
  }

  private masterClear(channels: readonly DmaChannel[]): void {
    for (const channel of channels) {
      channel.masked = true;
      channel.reachedTerminalCount = channel.hasHadBus = false;
    }
    this.bytePointer = 0;
  }

  /** Steps the byte pointer through a register of this many bytes, and returns the bit position that it was at. */
  private nextShift(bytes: number): number {
    const index = this.bytePointer % bytes;
    this.bytePointer = (index + 1) % bytes;
    return 8 * index;
  }
}

/** The 8237 register at a port. Channels 4 to 7 use the even ports from C0h. */
function registerAt(port: number): number | undefined {
  if (port <= REGISTER.writeMasks) return port;
  return port >= HIGH_GROUP_BASE && port % 2 === 0 ? (port - HIGH_GROUP_BASE) >> 1 : undefined;
}

function extendedMode(mode8237: number, words: boolean): number {
  const direction = mode8237 & MODE_8237_DECREMENT ? MODE_DECREMENT : 0;
  return OPERATIONS[(mode8237 >> 2) & 3] | direction | (words ? MODE_WORD : 0);
}

function setMasks(group: readonly DmaChannel[], bits: number): void {
  for (const [bit, channel] of group.entries()) channel.masked = (bits & (1 << bit)) !== 0;
}

function loadByte(register: DmaRegister, shift: number, value: number): void {
  register.load(0xff << shift, value << shift);
}
