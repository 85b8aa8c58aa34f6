import { NEVER, nsToTicks } from '@mca-kit/sim';
import type { Cycle } from '../cycles/cycle.ts';
import { byteEnables, highByteEnable, isUnextended, writeLanes, writeLevels } from '../cycles/edges.ts';
import { firstRandom, nextRandom } from './corners.ts';
import { type CycleEdges, LIMIT_TICKS, TIE_TICKS } from './cycle-plan.ts';
import { PIN } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';
import { PlayedCycle } from './played-cycle.ts';

/** How long wrong data stands on each side of a write's own. */
const FILLER_TICKS: number = nsToTicks(10);
const EVERY_LANE = 0x01010101;
const MEMORY = 1;

/** The levels of -S0 and -S1 in a cycle that is neither a read nor a write. */
export type ReservedStatus = 'both low' | 'both high';

/** Puts the master's side of each cycle on a card's pins, at the timing of the port's corner. */
export class CyclePlayer {
  current: PlayedCycle = new PlayedCycle();
  previous: PlayedCycle = new PlayedCycle();
  edges: CycleEdges;
  /** Replaces the status of the cycles to come. */
  reservedStatus: ReservedStatus | undefined = undefined;
  /** The next cycle's address and command may come no earlier. */
  earliestAddress: number = NEVER;
  earliestCommand: number = NEVER;
  /** The last address that the card answered. */
  private answered: number = 0;
  private answeredSpace: number = 0;
  private random: number = 1;

  constructor(private readonly port: PinPort) {
    this.edges = port.plan.basic;
  }

  /** When the last edge of the latest cycle comes. */
  get idleTicks(): number {
    return Math.max(this.current.addressEnd, this.current.dataEnd);
  }

  reseed(): void {
    this.random = firstRandom(this.port.plan.corner.seed ?? 0);
  }

  /** When the address of a next cycle of this kind may come. */
  earliestStart(edges: CycleEdges, write: boolean): number {
    const last = this.current;
    const t = this.port.plan.ticks;
    const { matched, status, command } = edges;
    // After a matched memory cycle, the address comes as it would for another.
    const afterCommand = matched || last.matched ? t.t16FC - this.port.plan.matched.command + command : t.T23;
    return Math.max(
      this.earliestAddress,
      this.earliestCommand - command,
      last.addressEnd + TIE_TICKS,
      last.statusEnd + (matched ? t.t23FC : t.T24) - status,
      matched ? Math.max(last.commandEnd, last.command + t.t26FC) - status : last.commandEnd - t.T25 - status,
      matched ? NEVER : last.commandEnd + t.T23B - edges.latch,
      last.commandEnd + (matched ? t.t25FC : t.T23A) - command,
      last.command + afterCommand - command,
      last.dataEnd + (write ? edges.dataSetup : 0) - command,
    );
  }

  /** Drives the address and status, no earlier than `wantedTicks`. `offered` leaves a matched memory cycle open. */
  begin(cycle: Cycle, wantedTicks: number, offered: boolean): void {
    const { port } = this;
    const { plan } = port;
    const edges = offered ? plan.declined : plan.basic;
    const inSetup = cycle.setupSlot === port.slot.slot;
    const start = Math.max(
      wantedTicks,
      port.nowTicks + (cycle.write ? Math.max(0, edges.dataSetup - edges.command) : 0),
      this.earliestStart(edges, cycle.write),
      offered ? this.earliestStart(plan.matched, cycle.write) : NEVER,
      inSetup ? this.current.commandEnd : NEVER,
    );
    const played = this.previous;
    this.previous = this.current;
    this.current = played;
    this.edges = edges;
    played.stage = 'playing';
    played.space = cycle.space;
    played.address = cycle.address;
    played.write = cycle.write;
    played.inSetup = inSetup;
    played.offered = offered;
    played.byDma = cycle.master.kind === 'dma' && cycle.kind !== 'refresh';
    played.ownTransfer = played.byDma && cycle.space === 'io' && cycle.master.slot === port.slot.slot;
    played.reserved = this.reservedStatus !== undefined;
    played.selected = false;
    played.start = start;
    played.status = start + edges.status;
    played.setup = start + edges.setup;
    played.terminalCount = played.notReady = played.ready = NEVER;
    played.lastCommandEnd = this.previous.commandEnd;

    port.showRequests(start);
    this.driveAddress(cycle, start);
    if (inSetup) port.drive(played.setup, PIN['-CD_SETUP'], 0);
    this.driveStatus(played.status, 0);
  }

  /** Drives all that does not depend on CD CHRDY. */
  command(cycle: Cycle, matched: boolean): void {
    const { port, current: played } = this;
    const { start } = played;
    const edges = matched ? port.plan.matched : this.edges;
    this.edges = edges;
    played.matched = matched;
    played.command = start + edges.command;
    played.statusEnd = start + edges.statusEnd;
    played.addressEnd = start + edges.addressEnd;
    played.commandEnd = played.command + (played.inSetup ? edges.extendedWidth : edges.width);
    if (!matched) port.drive(start + edges.latch, PIN['-ADL'], 0);
    if (cycle.write) this.driveData(cycle, played.command - edges.dataSetup);
    if (!matched) port.drive(start + edges.latchEnd, PIN['-ADL'], 1);
    port.drive(played.command, matched ? PIN['-MMC_CMD'] : PIN['-CMD'], 0);
    this.driveStatus(played.statusEnd, 1);
    if (played.inSetup) port.drive(start + edges.setupEnd, PIN['-CD_SETUP'], 1);
    if (played.inSetup) played.addressEnd = Math.max(played.addressEnd, start + edges.setupEnd + TIE_TICKS);
    this.releaseAddress(cycle, played.addressEnd);
  }

  pulseTerminalCount(atTicks: number): void {
    this.current.terminalCount = Math.max(atTicks, this.current.command, this.port.nowTicks);
    this.port.drive(this.current.terminalCount, PIN['-TC'], 0);
  }

  /** Drives the edges from the end of the command on. */
  end(cycle: Cycle): void {
    const { port, current: played } = this;
    const { commandEnd } = played;
    played.stage = 'ending';
    if (played.selected && !played.byDma && !played.inSetup) {
      this.answered = played.address;
      this.answeredSpace = played.space === 'memory' ? MEMORY : 0;
    }
    port.drive(commandEnd, played.matched ? PIN['-MMC_CMD'] : PIN['-CMD'], 1);
    played.dataEnd = commandEnd + LIMIT_TICKS.T22;
    if (played.terminalCount !== NEVER) port.drive(commandEnd + port.plan.ticks.T53 + TIE_TICKS, PIN['-TC'], 1);
    if (!played.write) return;
    const heldTicks = commandEnd + this.edges.dataHold;
    played.dataEnd = port.inCorner ? heldTicks + FILLER_TICKS : heldTicks;
    if (port.inCorner) this.fill(heldTicks, PIN.D, writeLevels(cycle));
    port.drive(played.dataEnd, PIN.D, 0, -1);
  }

  private driveAddress(cycle: Cycle, start: number): void {
    const { port, edges } = this;
    port.drive(start, PIN.A, cycle.address);
    port.drive(start, PIN['M/-IO'], cycle.space === 'memory' ? MEMORY : 0);
    port.drive(start, PIN.MADE24, isUnextended(cycle.address) ? 1 : 0);
    const offers = cycle.master.kind === 'processor' && cycle.master.width === 32 && port.plan.corner.matchedMemory;
    port.drive(start, PIN['-MMC'], offers ? 0 : 1);
    if (cycle.kind === 'refresh') port.drive(start, PIN['-REFRESH'], 0);
    this.driveLate(start, edges.highByte, PIN['-SBHE'], highByteEnable(cycle));
    if (cycle.channelWidth < 32) return;
    port.drive(start, PIN.TR32, cycle.master.width === 32 ? 0 : 1);
    this.driveLate(start, edges.byteEnables, PIN['-BE'], byteEnables(cycle));
  }

  private driveLate(start: number, delay: number, pin: number, value: number): void {
    if (delay > 0) this.fill(start, pin, value);
    this.port.drive(start + delay, pin, value);
  }

  private driveStatus(atTicks: number, level: number): void {
    const { port, reservedStatus } = this;
    if (reservedStatus === 'both high') return;
    if (reservedStatus || this.current.write) port.drive(atTicks, PIN['-S0'], level);
    if (reservedStatus || !this.current.write) port.drive(atTicks, PIN['-S1'], level);
  }

  private driveData(cycle: Cycle, atTicks: number): void {
    const { port } = this;
    const lanes = writeLanes(cycle);
    const levels = writeLevels(cycle);
    if (!port.inCorner) {
      port.drive(atTicks, PIN.D, levels, ~lanes);
      return;
    }
    const fillTicks = Math.max(atTicks - 4 * FILLER_TICKS, this.previous.dataEnd);
    if (fillTicks < atTicks) this.fill(fillTicks, PIN.D, levels);
    if (port.plan.corner.filler === 'unknown') port.drive(atTicks, PIN.D, levels | ~lanes, ~lanes);
    else port.drive(atTicks, PIN.D, levels | (~Math.imul(cycle.offeredData & 0xff, EVERY_LANE) & ~lanes));
  }

  /** T9: the next address may come early, so a card must have latched this one. */
  private releaseAddress(cycle: Cycle, atTicks: number): void {
    const { port } = this;
    let { filler } = port.plan.corner;
    if (filler === 'random' && this.nextRandom() & 0x100) filler = 'nearby';
    // A DMA slave may time -BURST by M/-IO (T55A).
    const keepsSpace = this.current.byDma;
    if (filler === 'nearby') {
      port.drive(atTicks, PIN.A, this.answered === cycle.address ? this.answered ^ 3 : this.answered);
      port.drive(atTicks, PIN.MADE24, isUnextended(this.answered) ? 1 : 0);
      if (!keepsSpace) port.drive(atTicks, PIN['M/-IO'], this.answeredSpace);
    } else {
      this.fill(atTicks, PIN.A, cycle.address);
      this.fill(atTicks, PIN.MADE24, isUnextended(cycle.address) ? 1 : 0);
      if (!keepsSpace) this.fill(atTicks, PIN['M/-IO'], cycle.space === 'memory' ? MEMORY : 0);
    }
    this.fill(atTicks, PIN['-SBHE'], highByteEnable(cycle));
    if (cycle.channelWidth === 32) this.fill(atTicks, PIN['-BE'], byteEnables(cycle));
    if (cycle.kind === 'refresh') port.drive(atTicks, PIN['-REFRESH'], 1);
  }

  /** Drives anything but the promised levels. */
  fill(atTicks: number, pin: number, promised: number): void {
    const { filler } = this.port.plan.corner;
    if (filler === 'unknown') this.port.drive(atTicks, pin, -1, -1);
    else this.port.drive(atTicks, pin, filler === 'random' ? this.nextRandom() >> 3 : ~promised);
  }

  private nextRandom(): number {
    this.random = nextRandom(this.random);
    return this.random;
  }
}
