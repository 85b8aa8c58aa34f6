// A set of slots as a byte: bit 0 is slot 1. The system board, slot 0, has no bit.

export function slotBit(slot: number): number {
  return slot === 0 ? 0 : 1 << (slot - 1);
}

export function lowestSlotIn(mask: number): number {
  return 32 - Math.clz32(mask & -mask);
}

export function slotsIn(mask: number): number[] {
  const slots: number[] = [];
  for (let slot = 1; mask >> (slot - 1) !== 0; slot++) {
    if (mask & slotBit(slot)) slots.push(slot);
  }
  return slots;
}

/** Slot 0 stands for the system board. */
export function describeSlot(slot: number): string {
  return slot === 0 ? 'the system board' : `slot ${slot}`;
}
