// What the cards do, in the same terms on the Micro Channel and on ISA.
import type { IsaBus, IsaCycle } from '@mca-kit/isa-bus';
import type { Channel, Cycle } from '@mca-kit/mca-bus';
import { type BusFinding, type Space, slotsIn } from '@mca-kit/sim';

/** A cycle that a card answered, or that it ran as bus master. */
export interface CardCycle {
  readonly slot: number;
  readonly space: Space;
  readonly write: boolean;
  readonly address: number;
  readonly bytes: number;
  readonly data: number;
  readonly waitNs: number;
}

export interface DmaTransfer {
  readonly slot: number;
  /** Or the arbitration level. */
  readonly channel: number;
  readonly address: number;
  readonly toMemory: boolean;
  readonly bytes: number;
  readonly data: number;
  readonly waitNs: number;
  readonly terminalCount: boolean;
  /** Whether the card that asked for the transfer took part in it. */
  readonly isAnswered: boolean;
}

/** One instruction's access to a port. */
export interface PortAccess {
  readonly port: number;
  readonly bytes: number;
  readonly value: number;
  readonly isWrite: boolean;
}

export interface BusWatcher {
  /** By the processor. Setup cycles are left out. */
  cardCycle?(cycle: CardCycle): void;
  /** By the processor, where no card is. */
  unanswered?(cycle: Omit<CardCycle, 'slot'>): void;
  masterCycle?(cycle: CardCycle): void;
  dmaTransfer?(transfer: DmaTransfer): void;
  irq?(slot: number, level: number, active: boolean): void;
  /** An EOI came, and none of the cards that held the line at the acknowledge has let go. */
  heldAtEoi?(slot: number, level: number): void;
  /** On an edge-triggered line: an EOI came, and the line has not been low since the acknowledge. */
  highAtEoi?(level: number): void;
  reset?(): void;
  finding?(finding: BusFinding): void;
  /** By any code but the board's firmware, after its cycles. */
  port?(access: PortAccess): void;
  /** The run is over. */
  end?(): void;
}

/** The kit's own video and disk cards differ from machine to machine, and are not watched. */
type SlotTest = (slot: number) => boolean;

function cardCycleOf(slot: number, { space, write, address, bytes, data, waitNs }: Cycle | IsaCycle): CardCycle {
  return { slot, space, write, address, bytes, data, waitNs };
}

function tellCycle(cycle: Cycle | IsaCycle, isUsersSlot: SlotTest, watcher: BusWatcher): void {
  if (cycle.master.kind === 'bus-master') watcher.masterCycle?.(cardCycleOf(cycle.master.slot, cycle));
  else if (cycle.selectedSlots === 0) watcher.unanswered?.(cycle);
  else {
    for (const slot of slotsIn(cycle.selectedSlots))
      if (isUsersSlot(slot)) watcher.cardCycle?.(cardCycleOf(slot, cycle));
  }
}

function irqLevel(line: string): number | undefined {
  return line.startsWith('IRQ') ? Number(line.slice('IRQ'.length)) : undefined;
}

/** Returns a function that stops it. */
export function watchChannel(channel: Channel, isUsersSlot: SlotTest, watcher: BusWatcher): () => void {
  let dmaRead: Cycle | undefined;
  const levelsHeld: Set<number>[] = [];
  function seeDma(cycle: Cycle): void {
    const read = dmaRead;
    dmaRead = cycle.write ? undefined : cycle.copy();
    if (!read || !cycle.write) return;
    const [port, memory] = read.space === 'io' ? [read, cycle] : [cycle, read];
    const { slot, level } = cycle.master;
    const { bytes, data, waitNs, terminalCount } = port;
    const isAnswered = port.answeredBy.includes(slot);
    const place = { slot, channel: level, address: memory.address, toMemory: memory.write };
    watcher.dmaTransfer?.({ ...place, bytes, data, waitNs, terminalCount, isAnswered });
  }
  return channel.observe({
    cycle(cycle): void {
      if (cycle.master.kind !== 'dma') {
        if (cycle.setupSlot === 0) tellCycle(cycle as Cycle, isUsersSlot, watcher);
      } else if (isUsersSlot(cycle.master.slot)) seeDma(cycle as Cycle);
    },
    line({ line, active, slot }): void {
      const level = irqLevel(line);
      if (line === 'CHRESET' && active) watcher.reset?.();
      if (level === undefined || !isUsersSlot(slot)) return;
      levelsHeld[slot] ??= new Set();
      levelsHeld[slot][active ? 'add' : 'delete'](level);
      watcher.irq?.(slot, level, active);
    },
    finding(finding): void {
      const { rule, slot = 0, message } = finding;
      watcher.finding?.(finding);
      if (rule !== 'early-eoi') return;
      const level = [...(levelsHeld[slot] ?? [])].find((held) => message.endsWith(`IRQ ${held}`));
      if (level !== undefined) watcher.heldAtEoi?.(slot, level);
    },
  });
}

export function watchIsaBus(bus: IsaBus, isUsersSlot: SlotTest, watcher: BusWatcher): void {
  /** By level: the cards that hold it, and those that have held it since the acknowledge. */
  const holders: Set<number>[] = [];
  const unserved: (readonly number[] | undefined)[] = [];
  const hasStayedHigh: boolean[] = [];
  bus.observe({
    cycle(cycle): void {
      const { kind, slot, channel = 0 } = cycle.master;
      if (kind !== 'dma') tellCycle(cycle as IsaCycle, isUsersSlot, watcher);
      if (kind !== 'dma' || !isUsersSlot(slot) || cycle.verify) return;
      const { address, write: toMemory, bytes, data, waitNs, terminalCount } = cycle;
      watcher.dmaTransfer?.({ slot, channel, address, toMemory, bytes, data, waitNs, terminalCount, isAnswered: true });
    },
    line({ line, active, slot, shared }): void {
      const level = irqLevel(line);
      if (line === 'RESETDRV' && active) watcher.reset?.();
      if (level === undefined || !isUsersSlot(slot)) return;
      holders[level] ??= new Set();
      holders[level][active ? 'add' : 'delete'](slot);
      if (!active && unserved[level]?.includes(slot)) unserved[level] = undefined;
      if (shared || holders[level].size === 0) hasStayedHigh[level] = false;
      watcher.irq?.(slot, level, active);
    },
    interrupt({ kind, level }): void {
      if (kind === 'acknowledge') {
        unserved[level] = [...(holders[level] ?? [])];
        hasStayedHigh[level] = (holders[level]?.size ?? 0) > 0;
        return;
      }
      for (const slot of unserved[level] ?? []) watcher.heldAtEoi?.(slot, level);
      if (hasStayedHigh[level]) watcher.highAtEoi?.(level);
      unserved[level] = undefined;
      hasStayedHigh[level] = false;
    },
    finding: (finding) => watcher.finding?.(finding),
  });
}
