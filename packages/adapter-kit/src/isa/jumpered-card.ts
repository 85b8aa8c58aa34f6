/**
 * A Micro Channel card's model on an ISA card. Jumpers stand for its POS registers, so it is live from reset. It decodes
 * ten bits of a port, and AEN; drives its IRQ lines high; and asks for the bus on the DRQ line of its level's number.
 */
import { type Adf, OPTION_BYTES } from '@mca-kit/adf-parser';
import type { IsaCard, IsaConnector, IsaSlave } from '@mca-kit/isa-bus';
import { type Card, type Connector, POS2, type Slave } from '@mca-kit/mca-bus';
import { decodePos, ISA_PORT_MASK, type Selection, storedPos, tenBitPorts } from '@mca-kit/pos-sim';
import { type AddressRange, overlaps, type Space, type StoragePlace, type Width } from '@mca-kit/sim';
import { busMasterOnIsa, dmaSlaveOnIsa } from './dma-request.ts';

const EVERY_PORT: AddressRange = { start: 0, end: ISA_PORT_MASK };

export class JumperedCard implements IsaCard {
  readonly ioAddressBits: number;
  readonly memoryAddressBits: 20 | 24 | 32;
  private readonly pos: readonly number[];
  /** The upper six bits of the ports that the model may expect. */
  private readonly upperBits: Set<number>;
  private readonly images: Map<Slave, IsaSlave[]> = new Map();

  /** `adf` has no conditions left. */
  constructor(
    private readonly card: Card,
    adf: Adf,
    selection: Selection,
    slotWidth: Width = 16,
  ) {
    this.pos = storedPos(adf, selection);
    const ports = decodePos(adf, this.pos).resources.filter(({ kind }) => kind === 'io');
    // A card with registers 400h apart must decode more than ten bits on any bus.
    const needsMoreBits = ports.some((a) =>
      ports.some((b) => !overlaps(a, b) && overlaps(tenBitPorts(a), tenBitPorts(b))),
    );
    this.ioAddressBits = needsMoreBits ? 16 : 10;
    this.upperBits = new Set([0, ...(needsMoreBits ? [] : ports.map(({ start }) => start & ~ISA_PORT_MASK))]);
    this.memoryAddressBits = slotWidth === 8 ? 20 : slotWidth === 16 ? 24 : 32;
  }

  connect(connector: IsaConnector): void {
    this.card.connect?.(this.channelConnector(connector));
  }

  /** Card enable goes last, as in POST. */
  reset(): void {
    const { card, pos } = this;
    card.reset();
    for (let index = 1; index < OPTION_BYTES; index++) card.writePos(POS2 + index, pos[index] ?? 0);
    card.writePos(POS2, pos[0]);
  }

  decode(space: Space, address: number): IsaSlave | undefined {
    if (space === 'memory') return this.card.decode(space, address);
    for (const upper of this.upperBits) {
      const slave = this.card.decode(space, upper | address);
      if (slave) return upper === 0 ? slave : this.imageOf(slave, upper);
    }
    return undefined;
  }

  storageAt(start: number, length: number): StoragePlace | undefined {
    return this.card.storageAt?.(start, length);
  }

  private imageOf(slave: Slave, upper: number): IsaSlave {
    const images = this.images.get(slave) ?? [];
    this.images.set(slave, images);
    images[upper >> 10] ??= {
      width: slave.width,
      get waitNs(): number | undefined {
        return slave.waitNs;
      },
      read: (address, bytes) => slave.read(upper | address, bytes),
      write: (address, value, bytes) => slave.write(upper | address, value, bytes),
    };
    return images[upper >> 10];
  }

  private portsOnIsa(ranges: readonly AddressRange[]): readonly AddressRange[] {
    if (this.ioAddressBits === 16) return ranges;
    return ranges.map((range) => {
      if ((range.start ^ range.end) >>> 0 > ISA_PORT_MASK) return EVERY_PORT;
      this.upperBits.add(range.start & ~ISA_PORT_MASK);
      return tenBitPorts(range);
    });
  }

  private channelConnector(isa: IsaConnector): Connector {
    return {
      slot: isa.slot,
      width: isa.width === 32 ? 32 : 16,
      get nowNs(): number {
        return isa.nowNs;
      },
      channelCheck: isa.channelCheck,
      irq: (level) => isa.irq(level),
      alarm: (callback) => isa.alarm(callback),
      driveAudio: (level) => isa.driveAudio(level),
      dmaSlave: (slave) => dmaSlaveOnIsa(isa, slave),
      busMaster: (master) => busMasterOnIsa(isa, master),
      narrowDecode: (io, memory) => isa.narrowDecode(this.portsOnIsa(io), memory),
    };
  }
}
