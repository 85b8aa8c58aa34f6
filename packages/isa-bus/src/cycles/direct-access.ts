import {
  type Bus,
  type DirectAccess,
  type DirectDevice,
  type DirectStorage,
  lowestSlotIn,
  slotBit,
} from '@mca-kit/sim';
import type { IsaContext } from '../context.ts';
import type { IsaCycleEngine } from './engine.ts';

/** Offers video memory and a card's plain RAM or ROM, where leaving out their cycles changes nothing that can be seen. */
export class IsaDirectAccess implements DirectAccess {
  onInvalidate: () => void = () => {};

  constructor(
    private readonly context: IsaContext,
    private readonly engine: IsaCycleEngine,
    private readonly bus: Pick<Bus, 'idleUntilTicks'>,
  ) {
    engine.map.onChange = (): void => this.onInvalidate();
  }

  mappingAt(start: number, length: number): DirectStorage | DirectDevice | undefined {
    const { observers, timings } = this.context;
    const { map, cycle } = this.engine;
    if (observers.list.length > 0 || map.followers.length > 0 || timings.postedWriteNs !== undefined) return undefined;
    const { address, selectedSlots, width, durationTicks: cycleTicks } = cycle;
    const slot = map.slots[lowestSlotIn(selectedSlots)];
    if (!slot || cycle.space !== 'memory' || cycle.decodedAddress !== address) return undefined;
    if (address < start || address >= start + length || map.slotsForMemory(start) !== slotBit(slot.slot))
      return undefined;
    if (Math.min(slot.decode('memory', address)?.width ?? 0, slot.width) !== width) return undefined;
    const { card } = slot;
    const place = slot.guard(() => card.storageAt?.(start, length));
    if (place) return { ...place, portBytes: width / 8, cycleTicks };
    const decode = width === 8 ? card.directMemory?.bind(card) : undefined;
    return decode && { decode, cycleTicks };
  }

  countCycles(cycles: number): void {
    this.engine.cycleCount += cycles;
  }

  idleUntilTicks(endTicks: number, stop: () => boolean): void {
    this.bus.idleUntilTicks(endTicks, stop);
  }
}
