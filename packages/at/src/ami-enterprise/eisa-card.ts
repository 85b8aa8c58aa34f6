/**
 * What makes a card an EISA card: its ID at zC80h to zC83h, and its control port at zC84h, for slot z.
 * Source: Ralf Brown's Interrupt List. Not modelled: the "not ready" ID of a card that is slow to start.
 */
import type { IsaCard, IsaConnector, IsaLine, IsaSlave, IsaTimings } from '@mca-kit/isa-bus';
import type { AddressRange, Line, Space } from '@mca-kit/sim';
import { isSlotSpecific } from './io-decode.ts';

export const EISA_ID_PORT = 0xc80;

const CONTROL_PORT = 0xc84;
const CONTROL_ENABLE = 0x01;
const CONTROL_IOCHKERR = 0x02;
const CONTROL_IOCHKRST = 0x04;

const PORT_IN_SLOT = 0xfff;
const ALL_PORTS: readonly AddressRange[] = [{ start: 0, end: 0xffff }];

/** Three letters of five bits each and four hex digits, the highest bit first. */
export function encodeEisaId(id: string): Uint8Array {
  if (!/^[A-Z]{3}[0-9A-F]{4}$/.test(id)) {
    throw new RangeError(`an EISA ID is three capital letters and four hex digits, such as ABC1230, not "${id}"`);
  }
  const maker = [...id.slice(0, 3)].reduce((bits, letter) => (bits << 5) | (letter.charCodeAt(0) & 0x1f), 0);
  const product = Number.parseInt(id.slice(3), 16);
  return Uint8Array.of(maker >> 8, maker, product >> 8, product);
}

/** One of the card's drivers, which is off while the card is disabled. */
class GatedLine implements IsaLine {
  active: boolean = false;
  private isDriven: boolean = true;
  private isEnabled: boolean = false;

  constructor(private readonly line: Line & Partial<IsaLine>) {}

  set(active: boolean): void {
    this.active = active;
    this.drive();
  }

  setDriven(driven: boolean): void {
    this.isDriven = driven;
    this.drive();
  }

  enable(isEnabled: boolean): void {
    this.isEnabled = isEnabled;
    this.drive();
  }

  private drive(): void {
    this.line.set(this.active && this.isEnabled);
    this.line.setDriven?.(this.isDriven && this.isEnabled);
  }
}

/**
 * Gives a card an EISA ID. Until software sets bit 0 of zC84h, it answers nothing else and drives no line.
 * The card is asked about its slot's ports without the slot's digit: 000h to 0FFh, and the same from 400h, 800h and C00h.
 */
export class EisaCard implements IsaCard {
  readonly ioAddressBits: number = 16;
  readonly memoryAddressBits: 20 | 24 | 32;
  private readonly id: Uint8Array;
  private readonly lines: Map<Line, GatedLine> = new Map();
  private readonly requests: GatedLine[] = [];
  private control: number = 0;
  private memory: readonly AddressRange[] = [{ start: 0, end: 0xffff_ffff }];
  private connector: IsaConnector | undefined;
  private readonly registers: IsaSlave = {
    width: 8,
    read: (port) => this.id[(port & PORT_IN_SLOT) - EISA_ID_PORT] ?? this.control,
    write: (port, value) => {
      if ((port & PORT_IN_SLOT) === CONTROL_PORT) this.writeControl(value);
    },
  };

  /** @throws RangeError unless the ID is three capital letters and four hex digits. */
  constructor(
    id: string,
    private readonly card: IsaCard,
  ) {
    this.id = encodeEisaId(id);
    this.memoryAddressBits = card.memoryAddressBits ?? 20;
  }

  connect(slot: IsaConnector): void {
    if (slot.width !== 32) throw new RangeError(`slot ${slot.slot} is no EISA slot`);
    this.connector = slot;
    const isInError = (): boolean => (this.control & CONTROL_IOCHKERR) !== 0;
    this.card.connect?.({
      slot: slot.slot,
      width: slot.width,
      get nowNs(): number {
        return slot.nowNs;
      },
      get timings(): IsaTimings {
        return slot.timings;
      },
      report: (...finding) => slot.report(...finding),
      alarm: (callback) => slot.alarm(callback),
      driveAudio: (level) => slot.driveAudio(level),
      channelCheck: {
        get active(): boolean {
          return isInError();
        },
        set: (active) => {
          if (active && this.control & CONTROL_ENABLE) this.setControl(this.control | CONTROL_IOCHKERR);
        },
      },
      irq: (level) => this.gated(slot.irq(level)),
      sharedIrq: (level) => this.gated(slot.sharedIrq(level)),
      dmaSlave: (channel, slave) => this.request(slot.dmaSlave(channel, slave)),
      busMaster: (channel, master) => this.request(slot.busMaster(channel, master)),
      eisaMaster: (master) => this.request(slot.eisaMaster(master)),
      follow: (follower) => slot.follow(follower),
      narrowDecode: (_io, memory) => {
        this.memory = memory;
        slot.narrowDecode(ALL_PORTS, memory);
      },
    });
  }

  reset(): void {
    this.setControl(0);
    for (const request of this.requests) request.set(false);
    this.card.reset();
  }

  decode(space: Space, address: number): IsaSlave | undefined {
    const isEnabled = (this.control & CONTROL_ENABLE) !== 0;
    if (space === 'memory') return isEnabled ? this.card.decode(space, address) : undefined;
    const mask = isSlotSpecific(address) ? PORT_IN_SLOT : 2 ** (this.card.ioAddressBits ?? 10) - 1;
    const port = address & mask;
    if (isSlotSpecific(address) && port >= EISA_ID_PORT && port <= CONTROL_PORT) return this.registers;
    const slave = isEnabled ? this.card.decode(space, port) : undefined;
    return slave && port !== address ? withMask(slave, mask) : slave;
  }

  private writeControl(value: number): void {
    if (value & CONTROL_IOCHKRST) this.reset();
    else this.setControl((this.control & CONTROL_IOCHKERR) | (value & CONTROL_ENABLE));
  }

  private setControl(control: number): void {
    const isEnabled = (control & CONTROL_ENABLE) !== 0;
    const changesDecode = ((control ^ this.control) & CONTROL_ENABLE) !== 0;
    this.control = control;
    for (const line of this.lines.values()) line.enable(isEnabled);
    this.connector?.channelCheck.set(isEnabled && (control & CONTROL_IOCHKERR) !== 0);
    if (changesDecode) this.connector?.narrowDecode(ALL_PORTS, this.memory);
  }

  private gated(line: Line): GatedLine {
    const gated = this.lines.get(line) ?? new GatedLine(line);
    this.lines.set(line, gated);
    gated.enable((this.control & CONTROL_ENABLE) !== 0);
    return gated;
  }

  private request(line: Line): GatedLine {
    const gated = this.gated(line);
    this.requests.push(gated);
    return gated;
  }
}

function withMask(slave: IsaSlave, mask: number): IsaSlave {
  return {
    width: slave.width,
    get waitNs(): number | undefined {
      return slave.waitNs;
    },
    get zeroWait(): boolean | undefined {
      return slave.zeroWait;
    },
    read: (port, bytes) => slave.read(port & mask, bytes),
    write: (port, value, bytes) => slave.write(port & mask, value, bytes),
  };
}
