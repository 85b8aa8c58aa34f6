/**
 * The AT's two 8237As, with the first cascaded through channel 4, and their page registers.
 * Source: AMI-386XT manual, "DMA"; 82378IB data sheet, 5.4.
 * Ports: 00h-1Fh, 80h-9Fh and C0h-DFh. A4 is not decoded in the first two, nor A0 in the third.
 */
import { Dma8237, Dma8237Channel, NO_CHANNEL } from '@mca-kit/chips';
import type { AddressRange, PortDevice } from '@mca-kit/sim';
import type { DmaTiming } from '../spec.ts';

export const CASCADE_CHANNEL = 4;

const PAGE_PORTS = 0x80;
const SECOND_CONTROLLER = 0xc0;
/** The low four bits of each channel's page port. Channel 4's is the refresh page. */
export const PAGE_REGISTERS: readonly number[] = [0x7, 0x3, 0x1, 0x2, 0xf, 0xb, 0x9, 0xa];

/** A channel with its page register, which takes no carry. */
export class PagedChannel extends Dma8237Channel {
  page: number = 0;
  /** Whether the last transfer took the address round the end of its page. */
  wrapped: boolean = false;

  constructor(readonly number: number) {
    super();
  }

  /** The width of the slave, in bytes. */
  get portBytes(): number {
    return this.number < CASCADE_CHANNEL ? 1 : 2;
  }

  /** How many the next transfer moves. */
  get bytes(): number {
    return this.portBytes;
  }

  /** Whether address and count are in words. Bit 0 of the page is then unused. */
  get isShifted(): boolean {
    return this.number >= CASCADE_CHANNEL;
  }

  get physicalAddress(): number {
    return this.isShifted ? ((this.page & 0xfe) << 16) | (this.address << 1) : (this.page << 16) | this.address;
  }

  get timing(): DmaTiming {
    return 'compatible';
  }

  /** Whether T/C is an input, by which the slave ends the block. */
  get takesEndOfProcess(): boolean {
    return false;
  }

  writePage(value: number): void {
    this.page = value;
  }

  override writeAddress(shift: number, value: number): void {
    super.writeAddress(shift, value);
    if (this.loadsCurrent) this.wrapped = false;
  }

  override advance(): void {
    super.advance();
    this.wrapped = this.address === (this.decrements ? 0xffff : 0);
  }

  override reload(): void {
    super.reload();
    this.wrapped = false;
  }
}

export class AtDma<Channel extends PagedChannel = PagedChannel> implements PortDevice {
  /** The bus attaches these. */
  readonly ports: AddressRange[] = [
    { start: 0x00, end: 0x1f },
    { start: PAGE_PORTS, end: 0x9f },
    { start: SECOND_CONTROLLER, end: 0xdf },
  ];
  /** @internal Is called when a register or a request has changed. */
  onChange: () => void = () => {};
  readonly channels: readonly Channel[];
  private readonly chips: readonly [Dma8237, Dma8237];
  /** The page registers that no channel uses are plain storage. */
  private readonly sparePages: Uint8Array = new Uint8Array(16);

  constructor(
    makeChannel: (number: number) => Channel = (number) => new PagedChannel(number) as Channel,
    hasReadableMask: boolean = false,
  ) {
    this.channels = PAGE_REGISTERS.map((_, number) => makeChannel(number));
    this.chips = [
      new Dma8237(this.channels.slice(0, 4), hasReadableMask),
      new Dma8237(this.channels.slice(4), hasReadableMask),
    ];
  }

  /** The channel that would be served now, or NO_CHANNEL. */
  get next(): number {
    const [first, second] = this.chips;
    const low = this.requestsOf(0);
    second.dreq = (second.dreq & ~1) | Number(low !== 0);
    const isCascaded = low !== 0 && this.channels[CASCADE_CHANNEL].mode === 'cascade';
    const index = second.next(this.requestsOf(1) & (isCascaded ? 0xf : 0xe));
    if (index === NO_CHANNEL) return NO_CHANNEL;
    return index === 0 ? first.next(low) : CASCADE_CHANNEL + index;
  }

  /** Bit n is set while channel n asks for service. */
  get requests(): number {
    return this.requestsOf(0) | ((this.requestsOf(1) & 0xe) << 4);
  }

  /** Whether its slave, or software, asks for a transfer. */
  hasRequest(channel: number): boolean {
    return (this.chips[channel >> 2].requests & (1 << (channel & 3))) !== 0;
  }

  isMasked(channel: number): boolean {
    return (this.chips[channel >> 2].mask & (1 << (channel & 3))) !== 0;
  }

  /** @internal */
  setRequest(channel: number, active: boolean): void {
    const chip = this.chips[channel >> 2];
    chip.dreq = active ? chip.dreq | (1 << (channel & 3)) : chip.dreq & ~(1 << (channel & 3));
    this.onChange();
  }

  /** @internal The channel has won the bus. */
  grant(channel: number): void {
    this.chips[channel >> 2].served(channel & 3);
    if (channel < CASCADE_CHANNEL) this.chips[1].served(0);
  }

  /** @internal A block was preempted, and must go on without DRQ. */
  resume(channel: number): void {
    this.chips[channel >> 2].request(channel & 3);
  }

  /** @internal Lets the controller read memory for itself, without DACK. Returns whether that took its turn. */
  fetch(_channel: number, _read: (address: number) => number): boolean {
    return false;
  }

  /** @internal Whether a transfer that is wider than its memory is run in parts. */
  splitsTransfers(_channel: number): boolean {
    return false;
  }

  /** @internal Whether the next transfer pulses T/C. */
  pulsesTerminalCount(channel: number): boolean {
    return this.channels[channel].isLast;
  }

  /** @internal Counts a transfer, and returns whether the service must end. */
  finishTransfer(channel: number, endOfProcess: boolean): boolean {
    const registers = this.channels[channel];
    const isOver = registers.isLast || endOfProcess;
    registers.advance();
    return isOver && this.endBuffer(channel);
  }

  reset(): void {
    for (const chip of this.chips) chip.reset();
    this.onChange();
  }

  read(port: number): number {
    if (port < PAGE_PORTS) return this.chips[0].read(port & 0xf);
    if (port >= SECOND_CONTROLLER) return this.chips[1].read((port >> 1) & 0xf);
    return this.channelWithPage(port)?.page ?? this.sparePages[port & 0xf];
  }

  write(port: number, value: number): void {
    if (port < PAGE_PORTS) this.chips[0].write(port & 0xf, value);
    else if (port >= SECOND_CONTROLLER) this.chips[1].write((port >> 1) & 0xf, value);
    else {
      this.sparePages[port & 0xf] = value;
      this.channelWithPage(port)?.writePage(value);
    }
    this.onChange();
  }

  /** The count has run out. Returns whether the service must end. */
  protected endBuffer(channel: number): boolean {
    this.chips[channel >> 2].endProcess(channel & 3);
    return true;
  }

  /** Of one controller, with bit 0 for its first channel. */
  protected requestsOf(controller: number): number {
    return this.chips[controller].requests;
  }

  protected setMask(channel: number): void {
    this.chips[channel >> 2].mask |= 1 << (channel & 3);
  }

  protected channelWithPage(port: number): Channel | undefined {
    const channel = PAGE_REGISTERS.indexOf(port & 0xf);
    return channel < 0 ? undefined : this.channels[channel];
  }
}
