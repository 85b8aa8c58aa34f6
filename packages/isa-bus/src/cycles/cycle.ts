import { type Space, slotsIn, ticksToNs, type Width } from '@mca-kit/sim';
import { AT_TIMINGS, type DmaTiming, type IsaTimings } from '../spec.ts';

/** Whoever runs a cycle. It never changes. */
export interface IsaMaster {
  readonly kind: 'processor' | 'dma' | 'bus-master';
  /** The card that asked for the bus, or 0 for the system board. */
  readonly slot: number;
  /** The DMA channel. The processor and an EISA master have none. */
  readonly channel?: number;
}

export const ISA_PROCESSOR: IsaMaster = { kind: 'processor', slot: 0 };

/**
 * One cycle on the bus. A DMA transfer is one cycle too: it is described by its memory side, and has the opposite I/O
 * command at the same time. The bus reuses the object: `copy` it to keep it.
 */
export class IsaCycle {
  master: IsaMaster = ISA_PROCESSOR;
  space: Space = 'memory';
  write: boolean = false;
  /** As the master drove it. */
  address: number = 0;
  /** As the one who answered saw it. It differs from `address` at an alias. */
  decodedAddress: number = 0;
  /** How many bytes moved. */
  bytes: number = 1;
  /** The width that the slaves announced. */
  width: Width = 8;
  /** Whether -0WS shortened it. */
  zeroWait: boolean = false;
  /** Whether T/C pulsed. */
  terminalCount: boolean = false;
  /** A DMA transfer with no command and no data. */
  verify: boolean = false;
  /** For a DMA transfer. */
  dmaTiming: DmaTiming | undefined = undefined;

  /** @internal */
  startTicks: number = 0;
  /** @internal */
  durationTicks: number = 0;
  /** @internal When the command starts, from the start of the cycle. It ends with the cycle. */
  commandTicks: number = 0;
  /** @internal */
  waitTicks: number = 0;
  /** @internal */
  timings: IsaTimings = AT_TIMINGS;
  /** @internal How many bytes the master enabled. */
  offeredBytes: number = 1;
  /** @internal Signed, so that it stays a small integer. */
  signedData: number = 0;
  /** @internal The cards that answered the address. Bit 0 is slot 1. */
  selectedSlots: number = 0;
  /** @internal The cards that took a DMA address for a port. */
  aenIgnoredSlots: number = 0;
  /** @internal Whether something on the system board answered. */
  board: boolean = false;
  /** @internal Whether -MEMR or -MEMW came. */
  memStrobe: boolean = false;
  /** @internal Whether -SMEMR or -SMEMW came. */
  smemStrobe: boolean = false;

  /** The bytes that moved, little-endian and unsigned. */
  get data(): number {
    return this.signedData >>> 0;
  }

  /** The slots that answered the address, with 0 for the system board. A DMA slave is `master.slot`. */
  get answeredBy(): number[] {
    return [...(this.board ? [0] : []), ...slotsIn(this.selectedSlots)];
  }

  get startNs(): number {
    return ticksToNs(this.startTicks);
  }

  get durationNs(): number {
    return ticksToNs(this.durationTicks);
  }

  /** How long IOCHRDY was low. */
  get waitNs(): number {
    return ticksToNs(this.waitTicks);
  }

  copy(): IsaCycle {
    return Object.assign(new IsaCycle(), this);
  }
}
