/**
 * The 82378IB's DMA controller: the extended one, with scatter/gather. Source: its data sheet, 5.4.10; the bits of the
 * command and status registers are from Ralf Brown's Interrupt List.
 * Chosen: a descriptor's count is the buffer's size in bytes, as the data sheet's words say, and not one less. Any
 * command clears the channel's IRQ 13.
 */
import { ExtendedDma, ISA_DMA_CHANNELS } from '@mca-kit/isa-bus';
import { OPEN_BUS, sequence } from '@mca-kit/sim';

const MASTER_CLEAR_PORTS: readonly number[] = [0x0d, 0x1d, 0xda, 0xdb];
const INTERRUPT_STATUS_PORT = 0x40a;
export const COMMAND_PORTS = 0x410;
const STATUS_PORTS = 0x418;
export const POINTER_PORTS = 0x420;
export const LAST_POINTER_PORT = 0x43f;

const COMMAND_BITS = 0x03;
const COMMAND_START = 0x01;
const COMMAND_STOP = 0x02;
const COMMAND_CHOOSES_END = 0x40;
const COMMAND_ENDS_WITH_EOP = 0x80;

const ACTIVE = 0x01;
const CURRENT_LOADED = 0x04;
const BASE_LOADED = 0x08;
const ENDS_WITH_IRQ_13 = 0x20;
const NO_NEXT_LINK = 0x80;

const DESCRIPTOR_BYTES = 8;
const END_OF_LIST = 0x80000000;
const COUNT_MASK = 0xffffff;

export class ScatterGatherDma extends ExtendedDma {
  /** Each channel's status register, which is all of its state. */
  private readonly statuses: Uint8Array = new Uint8Array(8).fill(ENDS_WITH_IRQ_13);
  private readonly pointers: DataView = new DataView(new ArrayBuffer(32));

  constructor() {
    super();
    const portsOf = (channel: number): number[] => [
      COMMAND_PORTS + channel,
      STATUS_PORTS + channel,
      ...sequence(0, 3).map((byte) => POINTER_PORTS + 4 * channel + byte),
    ];
    this.addPorts([INTERRUPT_STATUS_PORT, ...ISA_DMA_CHANNELS.flatMap(portsOf)]);
  }

  override reset(): void {
    this.statuses.fill(ENDS_WITH_IRQ_13);
    super.reset();
  }

  /** Where an 8237A has its temporary register, this one has only the command to clear. */
  override read(port: number): number {
    return MASTER_CLEAR_PORTS.includes(port) ? OPEN_BUS : super.read(port);
  }

  /** A transfer that can run comes before the fetch of a reserve buffer. */
  override fetch(channel: number, read: (address: number) => number): boolean {
    const status = this.statuses[channel];
    if (!(status & ACTIVE)) return false;
    if (this.hasRequest(channel) && status & (CURRENT_LOADED | BASE_LOADED)) {
      if (!(status & CURRENT_LOADED)) this.takeReserve(channel);
      return false;
    }
    const registers = this.channels[channel];
    const pointer = (this.pointers.getUint32(4 * channel, true) & ~3) >>> 0;
    const address = read(pointer);
    const sizeAndEnd = read((pointer + 4) >>> 0);
    const size = sizeAndEnd & COUNT_MASK;
    registers.loadBase(address, (registers.isShifted ? (size + 1) >> 1 : size) - 1);
    this.pointers.setUint32(4 * channel, pointer + DESCRIPTOR_BYTES, true);
    this.statuses[channel] |= BASE_LOADED | (sizeAndEnd & END_OF_LIST ? NO_NEXT_LINK : 0);
    return true;
  }

  override pulsesTerminalCount(channel: number): boolean {
    const status = this.statuses[channel];
    const isSilent = status & ACTIVE && (status & ENDS_WITH_IRQ_13 || !this.isInLastBuffer(channel));
    return super.pulsesTerminalCount(channel) && !isSilent;
  }

  protected override requestsOf(controller: number): number {
    let requests = super.requestsOf(controller);
    for (let index = 0; index < 4; index++) {
      const channel = 4 * controller + index;
      const wantsReserve = (this.statuses[channel] & (ACTIVE | BASE_LOADED | NO_NEXT_LINK)) === ACTIVE;
      if (wantsReserve && !this.isMasked(channel)) requests |= 1 << index;
    }
    return requests;
  }

  protected override endBuffer(channel: number): boolean {
    const status = this.statuses[channel];
    if (!(status & ACTIVE)) return super.endBuffer(channel);
    if (status & BASE_LOADED) {
      this.takeReserve(channel);
      return false;
    }
    this.statuses[channel] &= ~CURRENT_LOADED;
    if (!(status & NO_NEXT_LINK)) {
      if (this.channels[channel].mode === 'block') this.resume(channel);
      return true;
    }
    this.statuses[channel] &= ~ACTIVE;
    this.setMask(channel);
    if (status & ENDS_WITH_IRQ_13) this.setInterrupts(this.interrupts | (1 << channel));
    return super.endBuffer(channel);
  }

  protected override readExtended(port: number): number {
    if (port === INTERRUPT_STATUS_PORT) return this.interrupts;
    if (port < COMMAND_PORTS || port > LAST_POINTER_PORT) return super.readExtended(port);
    if (port >= POINTER_PORTS) return this.pointers.getUint8(port - POINTER_PORTS);
    return port >= STATUS_PORTS ? this.statuses[port - STATUS_PORTS] : OPEN_BUS;
  }

  protected override writeExtended(port: number, value: number): void {
    if (port < COMMAND_PORTS || port > LAST_POINTER_PORT) super.writeExtended(port, value);
    else if (port >= POINTER_PORTS) this.pointers.setUint8(port - POINTER_PORTS, value);
    else if (port < STATUS_PORTS) this.command(port - COMMAND_PORTS, value);
  }

  private command(channel: number, value: number): void {
    let status = this.statuses[channel];
    if (value & COMMAND_CHOOSES_END)
      status = value & COMMAND_ENDS_WITH_EOP ? status & ~ENDS_WITH_IRQ_13 : status | ENDS_WITH_IRQ_13;
    if ((value & COMMAND_BITS) === COMMAND_START) status = (status & ENDS_WITH_IRQ_13) | ACTIVE;
    if ((value & COMMAND_BITS) === COMMAND_STOP) {
      if (status & ACTIVE) this.setMask(channel);
      status &= ENDS_WITH_IRQ_13;
    }
    this.statuses[channel] = status;
    this.setInterrupts(this.interrupts & ~(1 << channel));
  }

  private takeReserve(channel: number): void {
    this.channels[channel].reload();
    this.statuses[channel] = (this.statuses[channel] & ~BASE_LOADED) | CURRENT_LOADED;
  }

  private isInLastBuffer(channel: number): boolean {
    return (this.statuses[channel] & (BASE_LOADED | NO_NEXT_LINK)) === NO_NEXT_LINK;
  }
}
