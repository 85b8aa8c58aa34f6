/**
 * Bit 0 of port E0h says whether the bus has run a cycle for anything but the board's own ports since it was last read.
 * No real board has it. Our BIOS halts in a program's keyboard polling only while it is clear, as on a PS/2 with 91h.
 */
import type { AtBoard } from './board.ts';

const ACTIVITY_PORT = 0xe0;

export function attachActivityPort(board: AtBoard): void {
  const { bus, link } = board;
  let quietCount = 0;
  link.portWatchers.push((port, size) => {
    if (port <= 0xff) quietCount += size;
  });
  const read = (): number => {
    const wasActive = bus.cycleCount !== quietCount;
    quietCount = bus.cycleCount;
    return Number(wasActive);
  };
  board.attach({ read, write: () => {} }, ACTIVITY_PORT);
}
