import type { Size, Space } from '@mca-kit/sim';
import type { DmaSlave } from '../card.ts';
import { type Master, PROCESSOR_LEVEL } from '../cycles/cycle.ts';
import type { ChannelOwner, CycleEngine } from '../cycles/engine.ts';
import type { Pace } from '../cycles/timing.ts';
import type { DmaPort } from '../dma/dma-channel.ts';

/** The channel in the hands of the DMA controller or a bus master. */
export class OwnerPort implements ChannelOwner, DmaPort {
  width: 16 | 32 = 16;
  level: number = PROCESSOR_LEVEL;
  slot: number = 0;
  slave: DmaSlave | undefined = undefined;
  /** Whether the transfer in progress ends its block, and when its I/O cycle began (or -1). */
  terminalCount: boolean = false;
  ioStartTicks: number = -1;
  ioExtended: boolean = false;
  pulsesTerminalCount: boolean = false;

  constructor(
    readonly kind: Master['kind'],
    readonly pace: Pace,
    private readonly engine: CycleEngine,
    private readonly tenure: { readonly deadlineTicks: number },
    private readonly beforeAccess: () => void = () => {},
  ) {}

  get deadlineTicks(): number {
    return this.tenure.deadlineTicks;
  }

  beginTransfer(): void {
    this.terminalCount = this.pulsesTerminalCount = false;
    this.ioStartTicks = -1;
  }

  signalTerminalCount(): void {
    this.terminalCount = this.pulsesTerminalCount = true;
  }

  readIo(port: number, size: Size): number {
    return this.access('io', false, port, 0, size) >>> 0;
  }

  writeIo(port: number, value: number, size: Size): void {
    this.access('io', true, port, value, size);
  }

  readMemory(address: number, size: Size): number {
    return this.access('memory', false, address, 0, size) >>> 0;
  }

  writeMemory(address: number, value: number, size: Size): void {
    this.access('memory', true, address, value, size);
  }

  private access(space: Space, write: boolean, address: number, value: number, size: Size): number {
    this.beforeAccess();
    const { engine } = this;
    const result = engine.accessAsOwner(this, space, write, address, value, size);
    this.pulsesTerminalCount = false;
    if (space === 'io') {
      this.ioStartTicks = engine.cycle.startTicks;
      this.ioExtended = engine.cycle.waitTicks > 0;
    }
    return result;
  }
}
