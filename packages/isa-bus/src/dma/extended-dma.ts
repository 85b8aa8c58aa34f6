/**
 * What EISA's DMA controller and the 82378's add to the AT's: a high page with 32-bit carry, a 24-bit count, a size
 * and a timing for each channel, and T/C as an input. Source: 82378IB data sheet, 5.4.4 and 5.4.6; the layout of the
 * extended mode register is from Ralf Brown's Interrupt List.
 * Ports: 40Bh and 4D6h, the extended modes; 481h-48Bh, the high pages.
 */
import { OPEN_BUS } from '@mca-kit/sim';
import type { DmaTiming } from '../spec.ts';
import { AtDma, CASCADE_CHANNEL, PAGE_REGISTERS, PagedChannel } from './at-dma.ts';

const FIRST_EXTENDED_PORT = 0x400;
const EXTENDED_MODE_PORTS: readonly number[] = [0x40b, 0x4d6];
const HIGH_PAGES = 0x480;

const SIZE_SHIFT = 2;
const SIZE_WORDS_SHIFTED = 1;
const SIZE_BYTES: readonly number[] = [1, 2, 4, 2];
const TIMING_SHIFT = 4;
const TIMINGS: readonly DmaTiming[] = ['compatible', 'A', 'B', 'burst'];
const EOP_INPUT = 0x40;

const MODE_CASCADE = 0xc0;
const COUNT_MASK = 0xffffff;

export class ExtendedChannel extends PagedChannel {
  extendedMode: number = 0;
  highPage: number = 0;
  /** Whether the high page was written last, so that the address carries through all 32 bits. */
  carries: boolean = false;
  /** While set, software writes only the base registers, which hold the next buffer. */
  chaining: boolean = false;
  private basePage: number = 0;
  private baseHighPage: number = 0;
  private baseCarries: boolean = false;

  constructor(number: number) {
    super(number);
    this.powerOn();
  }

  override get portBytes(): number {
    return SIZE_BYTES[this.size];
  }

  /** A count by bytes may end in part of a word. */
  override get bytes(): number {
    return this.isShifted ? 2 : Math.min(this.portBytes, this.count + 1);
  }

  override get isShifted(): boolean {
    return this.size === SIZE_WORDS_SHIFTED;
  }

  override get isLast(): boolean {
    return this.count < this.step;
  }

  override get physicalAddress(): number {
    return ((this.highPage << 24) | super.physicalAddress) >>> 0;
  }

  override get timing(): DmaTiming {
    return TIMINGS[(this.extendedMode >> TIMING_SHIFT) & 3];
  }

  override get takesEndOfProcess(): boolean {
    return (this.extendedMode & EOP_INPUT) !== 0;
  }

  powerOn(): void {
    this.extendedMode = this.number < CASCADE_CHANNEL ? 0 : SIZE_WORDS_SHIFTED << SIZE_SHIFT;
    this.modeRegister = this.number === CASCADE_CHANNEL ? MODE_CASCADE : 0;
    this.chaining = false;
  }

  override writeAddress(shift: number, value: number): void {
    super.writeAddress(shift, value);
    this.writeHighPage(0, false);
  }

  override writePage(value: number): void {
    this.basePage = value;
    if (this.loadsCurrent) this.page = value;
    this.writeHighPage(0, false);
  }

  writeHighPage(value: number, carries: boolean = true): void {
    this.baseHighPage = value;
    this.baseCarries = carries;
    if (!this.loadsCurrent) return;
    this.highPage = value;
    this.carries = carries;
  }

  /** Writing either low byte clears the high one, which has a `shift` of 16. */
  override writeCount(shift: number, value: number): void {
    super.writeCount(16, 0);
    super.writeCount(shift, value);
  }

  /** Puts a whole buffer into the base registers. `count` is as the register holds it. */
  loadBase(address: number, count: number): void {
    this.baseAddress = (this.isShifted ? address >>> 1 : address) & 0xffff;
    this.basePage = (address >>> 16) & 0xff;
    this.baseHighPage = address >>> 24;
    this.baseCarries = true;
    this.baseCount = count & COUNT_MASK;
  }

  override advance(): void {
    const step = this.isShifted ? 1 : this.bytes;
    const sum = this.address + (this.decrements ? -step : step);
    const carry = sum >> 16;
    this.count = (this.count - step) & COUNT_MASK;
    this.address = sum & 0xffff;
    this.wrapped = carry !== 0 && !this.carries;
    if (!this.carries) return;
    const pages = ((this.highPage << 8) | this.page) + (this.isShifted ? 2 * carry : carry);
    this.page = pages & 0xff;
    this.highPage = (pages >> 8) & 0xff;
  }

  override reload(): void {
    super.reload();
    this.page = this.basePage;
    this.highPage = this.baseHighPage;
    this.carries = this.baseCarries;
  }

  override clear(): void {
    this.chaining = false;
    this.writeHighPage(0, false);
  }

  protected override get loadsCurrent(): boolean {
    return !this.chaining;
  }

  private get size(): number {
    return (this.extendedMode >> SIZE_SHIFT) & 3;
  }

  /** What a whole transfer takes from the count. */
  private get step(): number {
    return this.isShifted ? 1 : this.portBytes;
  }
}

export class ExtendedDma extends AtDma<ExtendedChannel> {
  /** IRQ 13, for the end of a chained buffer or of a list. */
  onInterrupt: (active: boolean) => void = () => {};
  /** Bit n is set while channel n asks for IRQ 13. */
  protected interrupts: number = 0;

  constructor() {
    super((number) => new ExtendedChannel(number), true);
    const highPages = PAGE_REGISTERS.filter((_, channel) => channel !== CASCADE_CHANNEL).map((at) => HIGH_PAGES + at);
    this.addPorts([...EXTENDED_MODE_PORTS, ...highPages]);
  }

  override reset(): void {
    for (const channel of this.channels) channel.powerOn();
    this.setInterrupts(0);
    super.reset();
  }

  override read(port: number): number {
    return port < FIRST_EXTENDED_PORT ? super.read(port) : this.readExtended(port);
  }

  override write(port: number, value: number): void {
    if (port < FIRST_EXTENDED_PORT) super.write(port, value);
    else {
      this.writeExtended(port, value);
      this.onChange();
    }
  }

  protected readExtended(port: number): number {
    return this.channelWithHighPage(port)?.highPage ?? OPEN_BUS;
  }

  protected writeExtended(port: number, value: number): void {
    const controller = EXTENDED_MODE_PORTS.indexOf(port);
    if (controller >= 0) this.channels[4 * controller + (value & 3)].extendedMode = value;
    else this.channelWithHighPage(port)?.writeHighPage(value);
  }

  protected addPorts(ports: readonly number[]): void {
    this.ports.push(...ports.map((port) => ({ start: port, end: port })));
  }

  protected setInterrupts(interrupts: number): void {
    const changes = (interrupts === 0) !== (this.interrupts === 0);
    this.interrupts = interrupts;
    if (changes) this.onInterrupt(interrupts !== 0);
  }

  private channelWithHighPage(port: number): ExtendedChannel | undefined {
    return (port & ~0xf) === HIGH_PAGES ? this.channelWithPage(port) : undefined;
  }
}
