/**
 * The DMA controller of EISA's 82357: the extended one, with high count registers, buffer chaining and stop registers.
 * Source: Ralf Brown's Interrupt List, for the ports and their bits. The order of events in chaining is our choice.
 */
import { sequence } from '@mca-kit/sim';
import { ExtendedDma } from './extended-dma.ts';

/** By channel. Channel 4 has none. */
const HIGH_COUNT_PORTS: readonly number[] = [0x401, 0x403, 0x405, 0x407, -1, 0x4c6, 0x4ca, 0x4ce];
/** Written, they set a channel's chaining. Read, the first gives the channels that interrupt, and the second those that chain. */
const CHAINING_PORTS: readonly number[] = [0x40a, 0x4d4];
const EXPIRY_CONTROL_PORT = 0x40c;
/** Four ports for each channel, of which three hold address bits 2 to 23. */
const STOP_PORTS = 0x4e0;
const LAST_STOP_PORT = 0x4fe;
const STOP_ADDRESS_MASK = 0xfffffc;

const CHAIN_ENABLE = 0x04;
const CHAIN_BASE_READY = 0x08;
const CHAIN_PULSES_TC = 0x10;
const EXTENDED_MODE_STOP = 0x80;

export class EisaDma extends ExtendedDma {
  private readonly chainModes: Uint8Array = new Uint8Array(8);
  private readonly stops: DataView = new DataView(new ArrayBuffer(32));

  constructor() {
    super();
    const stopPorts = sequence(STOP_PORTS, LAST_STOP_PORT).filter((port) => (port & 3) !== 3);
    this.addPorts([
      ...HIGH_COUNT_PORTS.filter((port) => port > 0),
      ...CHAINING_PORTS,
      EXPIRY_CONTROL_PORT,
      ...stopPorts,
    ]);
  }

  /** An AT's word transfer cannot reach 8-bit memory. Source: AMI Enterprise manual, 4.11.2. */
  override splitsTransfers(channel: number): boolean {
    return !this.channels[channel].isShifted;
  }

  override pulsesTerminalCount(channel: number): boolean {
    const isSilent = this.hasNextBuffer(channel) && !(this.chainModes[channel] & CHAIN_PULSES_TC);
    return super.pulsesTerminalCount(channel) && !isSilent;
  }

  override finishTransfer(channel: number, endOfProcess: boolean): boolean {
    const registers = this.channels[channel];
    const before = registers.physicalAddress & STOP_ADDRESS_MASK;
    const isOver = super.finishTransfer(channel, endOfProcess);
    if (!(registers.extendedMode & EXTENDED_MODE_STOP)) return isOver;
    const stop = this.stops.getUint32(4 * channel, true) & STOP_ADDRESS_MASK;
    if (before === stop || (registers.physicalAddress & STOP_ADDRESS_MASK) !== stop) return isOver;
    this.setMask(channel);
    return true;
  }

  override reset(): void {
    this.chainModes.fill(0);
    super.reset();
  }

  protected override endBuffer(channel: number): boolean {
    if (!this.hasNextBuffer(channel)) return super.endBuffer(channel);
    this.channels[channel].reload();
    this.chainModes[channel] &= ~CHAIN_BASE_READY;
    if (!(this.chainModes[channel] & CHAIN_PULSES_TC)) this.setInterrupts(this.interrupts | (1 << channel));
    return false;
  }

  protected override readExtended(port: number): number {
    if (port >= STOP_PORTS) return this.stops.getUint8(port - STOP_PORTS);
    if (port === CHAINING_PORTS[0]) return this.interrupts;
    if (port === CHAINING_PORTS[1]) return this.channelsWhere((channel) => this.channels[channel].chaining);
    if (port === EXPIRY_CONTROL_PORT) return this.channelsWhere((at) => (this.chainModes[at] & CHAIN_PULSES_TC) !== 0);
    const channel = HIGH_COUNT_PORTS.indexOf(port);
    return channel < 0 ? super.readExtended(port) : this.channels[channel].count >> 16;
  }

  protected override writeExtended(port: number, value: number): void {
    if (port >= STOP_PORTS) this.stops.setUint8(port - STOP_PORTS, value);
    else if (CHAINING_PORTS.includes(port)) this.setChaining(4 * CHAINING_PORTS.indexOf(port) + (value & 3), value);
    else if (HIGH_COUNT_PORTS.includes(port)) this.channels[HIGH_COUNT_PORTS.indexOf(port)].writeCount(16, value);
    else super.writeExtended(port, value);
  }

  private setChaining(channel: number, mode: number): void {
    this.chainModes[channel] = mode;
    this.channels[channel].chaining = (mode & CHAIN_ENABLE) !== 0;
    if (mode & CHAIN_BASE_READY || !(mode & CHAIN_ENABLE)) this.setInterrupts(this.interrupts & ~(1 << channel));
  }

  private hasNextBuffer(channel: number): boolean {
    return this.channels[channel].chaining && (this.chainModes[channel] & CHAIN_BASE_READY) !== 0;
  }

  private channelsWhere(holds: (channel: number) => boolean): number {
    return this.channels.reduce((bits, _, channel) => (holds(channel) ? bits | (1 << channel) : bits), 0);
  }
}
