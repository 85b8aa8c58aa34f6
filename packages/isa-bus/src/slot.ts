import {
  type AddressRange,
  type Alarm,
  type AudioLine,
  attributeToSlot,
  cardAlarm,
  contains,
  joined,
  type Line,
  overlaps,
  type SharedLine,
  type Space,
  type Width,
} from '@mca-kit/sim';
import type { BusControl } from './arbitration/bus-control.ts';
import type { IsaBusMaster, IsaCard, IsaConnector, IsaDmaSlave, IsaFollower, IsaLine, IsaSlave } from './card.ts';
import type { IsaContext } from './context.ts';
import type { IsaAddressMap } from './cycles/address-map.ts';
import type { IsaRuleName } from './monitor/rules.ts';
import type { RequestDriver, RequestLine } from './request-line.ts';
import type { IsaTimings } from './spec.ts';

/** The IRQ lines and DMA channels that reach a 16-bit slot. */
export const ISA_IRQS: readonly number[] = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15];
export const ISA_DMA_CHANNELS: readonly number[] = [0, 1, 2, 3, 5, 6, 7];
const SHORT_SLOT = { IRQ: [3, 4, 5, 6, 7, 9], DRQ: [1, 2, 3] } as const;

const EVERYWHERE: readonly AddressRange[] = [{ start: 0, end: 0xffffffff }];

/** The parts of the bus that a connector reaches. */
export interface IsaBackplane {
  readonly context: IsaContext;
  readonly map: IsaAddressMap;
  readonly control: BusControl;
  readonly irqs: readonly RequestLine[];
  readonly channelCheck: SharedLine<'IOCHCK'>;
  readonly audio: AudioLine;
}

/** A connector with its card. It blames the card for what the card throws. */
export class IsaSlot implements IsaConnector {
  readonly channelCheck: Line;
  /** The address lines that the card decodes for ports. */
  readonly portMask: number;
  readonly memoryAddressBits: number;
  follower: IsaFollower | undefined = undefined;
  inReset: boolean = false;
  private ranges: Record<Space, readonly AddressRange[]> = { io: EVERYWHERE, memory: EVERYWHERE };
  private readonly irqDrivers: Map<string, RequestDriver> = new Map();
  private readonly busRequests: Line[] = [];

  constructor(
    private readonly backplane: IsaBackplane,
    readonly slot: number,
    readonly width: Width,
    readonly card: IsaCard,
  ) {
    const { ioAddressBits = 10, memoryAddressBits = 20 } = card;
    if (!Number.isInteger(ioAddressBits) || ioAddressBits < 1 || ioAddressBits > 16) {
      throw new RangeError(`a card decodes 1 to 16 bits of a port's address, not ${ioAddressBits}`);
    }
    this.portMask = (1 << ioAddressBits) - 1;
    this.memoryAddressBits = Math.min(memoryAddressBits, { 8: 20, 16: 24, 32: 32 }[width]);
    this.channelCheck = backplane.channelCheck.addDriver(slot);
  }

  get nowNs(): number {
    return this.backplane.context.clock.nowNs;
  }

  get timings(): IsaTimings {
    return this.backplane.context.timings;
  }

  report(rule: IsaRuleName, message: string, subject: string): void {
    this.backplane.context.monitor.report(rule, this.slot, message, subject);
  }

  irq(level: number): IsaLine {
    return this.irqDriver(level, false);
  }

  sharedIrq(level: number): Line {
    return this.irqDriver(level, true);
  }

  alarm(callback: () => void): Alarm {
    return cardAlarm(this.backplane.context.clock, this.slot, callback);
  }

  driveAudio(level: number): void {
    this.backplane.audio.drive(this.slot, level);
  }

  dmaSlave(channel: number, slave: IsaDmaSlave): IsaLine {
    return this.keep(this.backplane.control.join(this.checked('DRQ', channel), this.slot, { slave }));
  }

  busMaster(channel: number, master: IsaBusMaster): IsaLine {
    if (this.width === 8) throw new RangeError(`slot ${this.slot} is an 8-bit slot, which has no -MASTER`);
    return this.keep(this.backplane.control.join(this.checked('DRQ', channel), this.slot, { master }));
  }

  eisaMaster(master: IsaBusMaster): Line {
    if (this.width !== 32) throw new RangeError(`slot ${this.slot} is no EISA slot, and has no -MREQ`);
    return this.keep(this.backplane.control.joinEisa(this.slot, master));
  }

  narrowDecode(io: readonly AddressRange[], memory: readonly AddressRange[]): void {
    const copy = ({ start, end }: AddressRange): AddressRange => ({ start, end });
    this.ranges = { io: io.map(copy), memory: memory.map(copy) };
    this.backplane.map.forget();
  }

  follow(follower: IsaFollower): void {
    this.follower = follower;
    this.backplane.map.forget();
  }

  mayAnswerPort(port: number): boolean {
    return !this.inReset && this.ranges.io.some((range) => contains(range, port & this.portMask));
  }

  mayAnswerMemory(range: AddressRange): boolean {
    return !this.inReset && this.ranges.memory.some((own) => overlaps(own, range));
  }

  /** Whether one of the ranges that the card has named puts 16-bit memory into this block. */
  hasWideMemoryIn(block: AddressRange): boolean {
    if (this.width === 8 || this.inReset || this.ranges.memory === EVERYWHERE) return false;
    const isWide = ({ start }: AddressRange): boolean =>
      this.decode('memory', Math.max(start, block.start))?.width === 16;
    return this.ranges.memory.some((range) => overlaps(range, block) && isWide(range));
  }

  decode(space: Space, address: number): IsaSlave | undefined {
    try {
      const slave = this.card.decode(space, address);
      if (slave && ![8, 16, 32].includes(slave.width)) {
        throw new TypeError(`the width of a slave is 8, 16 or 32, not ${slave.width}`);
      }
      return slave;
    } catch (error) {
      throw attributeToSlot(this.slot, error);
    }
  }

  driveReset(active: boolean): void {
    this.inReset = active;
    this.backplane.map.forget();
    if (active) for (const request of this.busRequests) request.set(false);
    this.guard(() => (active ? this.card.reset() : this.follower?.endReset?.()));
  }

  guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw attributeToSlot(this.slot, error);
    }
  }

  private keep<Request extends Line>(request: Request): Request {
    this.busRequests.push(request);
    return request;
  }

  private irqDriver(level: number, shared: boolean): RequestDriver {
    const line = this.checked('IRQ', level === 2 ? 9 : level);
    const key = `${line} ${shared}`;
    const driver = this.irqDrivers.get(key) ?? this.backplane.irqs[line].addDriver(this.slot, shared);
    this.irqDrivers.set(key, driver);
    return driver;
  }

  private checked(kind: 'IRQ' | 'DRQ', number: number): number {
    const lines: readonly number[] = this.width === 8 ? SHORT_SLOT[kind] : kind === 'IRQ' ? ISA_IRQS : ISA_DMA_CHANNELS;
    if (lines.includes(number)) return number;
    throw new RangeError(`${kind} ${number} is not on the connector of slot ${this.slot}, which has ${joined(lines)}`);
  }
}
