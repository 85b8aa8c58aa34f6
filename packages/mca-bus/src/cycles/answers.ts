import { attributeToSlot, bytesWithin, slotBit } from '@mca-kit/sim';
import type { Slave, Width } from '../card.ts';
import { checkWait } from '../monitor/cycle-checks.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Cycle } from './cycle.ts';

/** Eight cards, a card in setup, the board and its video, and a DMA slave. */
const MAX_ANSWERS = 12;

const NOBODY: Slave = { width: 8, read: (): number => -1, write: (): void => {} };

/** One slave that is selected in the current cycle. */
interface Answer {
  slave: Slave;
  /** 0 for the system board. */
  slot: number;
  width: Width;
}

/** The slaves that answer one cycle: nearly always one or none. The records are reused. */
export class Answers {
  count: number = 0;
  readonly list: readonly Answer[] = Array.from({ length: MAX_ANSWERS }, () => ({ slave: NOBODY, slot: 0, width: 8 }));
  /** Whether a slave drove feedback, on the board or in a slot. */
  feedback: boolean = false;

  clear(): void {
    this.count = 0;
    this.feedback = false;
  }

  /** Selects a slave, and returns its data size and feedback to the cycle. */
  add(cycle: Cycle, slave: Slave, slot: number, widest: Width): void {
    const answer = this.list[this.count++];
    const { width } = slave;
    answer.slave = slave;
    answer.slot = slot;
    answer.width = width < widest ? width : widest;
    if (answer.width > cycle.width) cycle.width = answer.width;
    if (slot === 0) cycle.board = true;
    cycle.selectedSlots |= slotBit(slot);
    if (slave.feedback === false) return;
    this.feedback = true;
    cycle.feedbackSlots |= slotBit(slot);
  }

  /**
   * Moves the data, and returns the longest wait in nanoseconds.
   * Slaves that read together fight over the lines, and a low level wins.
   */
  transfer(cycle: Cycle, monitor: Monitor): number {
    let waitNs = 0;
    for (let index = 0; index < this.count; index++) {
      const { slave, slot, width } = this.list[index];
      const bytes = bytesWithin(width, cycle.address, cycle.bytes);
      const undriven = -256 << (8 * (bytes - 1));
      try {
        if (cycle.write) slave.write(cycle.address, (cycle.signedData & ~undriven) >>> 0, bytes);
        else cycle.signedData &= slave.read(cycle.address, bytes) | undriven;
        const wanted = slave.waitNs;
        if (!wanted) continue;
        checkWait(monitor, cycle, slot, wanted);
        if (wanted > waitNs) waitNs = wanted;
      } catch (error) {
        throw attributeToSlot(slot, error);
      }
    }
    return waitNs;
  }
}
