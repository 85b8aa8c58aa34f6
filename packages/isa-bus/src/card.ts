import type { AddressRange, Alarm, Line, MasterPort, PortDevice, Space, StoragePlace, Width } from '@mca-kit/sim';
import type { IsaCycle } from './cycles/cycle.ts';
import type { IsaRuleName } from './monitor/rules.ts';
import type { IsaTimings } from './spec.ts';

/**
 * One data port. The bus splits an access so that no cycle crosses the slave's width. Values are little-endian, with
 * the byte at `address` lowest. The bus reads `waitNs` after the transfer, so a transfer may change it.
 */
export interface IsaSlave {
  /** 16 drives -IOCS16 or -MEMCS16, and 32 EISA's -EX32. A narrower slot narrows it. */
  readonly width: Width;
  /** How long it holds IOCHRDY low, from the start of the command. A wait that ends within the command adds nothing. */
  readonly waitNs?: number;
  /** Drives -0WS. IOCHRDY overrides it, and a 16-bit port ignores it. */
  readonly zeroWait?: boolean;
  /** Of 32-bit memory: drives EISA's -SLBURST, as the board's own does. */
  readonly bursts?: boolean;
  read(address: number, bytes: number): number;
  write(address: number, value: number, bytes: number): void;
}

/** An ISA or EISA adapter, cycle by cycle. What any method throws reaches the caller as a `CardError`. */
export interface IsaCard {
  /** How many of SA0-SA15 it decodes for ports: 10 if absent. It is given only those, so it answers at every alias. */
  readonly ioAddressBits?: number;
  /** 20, if absent, uses -SMEMR and -SMEMW, which come only below 1 MB. 24 uses -MEMR, -MEMW and LA17-LA23. 32 is EISA. */
  readonly memoryAddressBits?: 20 | 24 | 32;
  /** A fault: in a DMA transfer the card takes the memory address for a port. */
  readonly ignoresAen?: boolean;
  /** Called once, when the card goes into its slot. `reset` follows. */
  connect?(connector: IsaConnector): void;
  /** RESET DRV. The card must lower its own IRQ lines; the bus lowers its DRQ lines. */
  reset(): void;
  /** The slave at this address, if any. It must have no side effects and should not allocate. */
  decode(space: Space, address: number): IsaSlave | undefined;
  /**
   * Whether it drives -MEMCS16 for a memory address that it does not answer. If absent, it does so throughout each
   * 128 KB block in which a range given to `narrowDecode` has a 16-bit slave, as LA17-LA23 can tell no more.
   */
  drivesMemcs16?(address: number): boolean;
  /**
   * @internal Promises, until the next `narrowDecode`, that one slave answers all of this memory, always with the same
   * wait, and does nothing but read and write storage.
   */
  storageAt?(start: number, length: number): StoragePlace | undefined;
  /** @internal The memory decode again, if its slaves are 8 bits wide, always wait alike, and use no clock or line. */
  readonly directMemory?: (address: number) => PortDevice | undefined;
}

/** A card's driver on IRQ or DRQ. It drives both levels, so two on one line fight, and the low one wins. */
export interface IsaLine extends Line {
  /** False turns the driver off, as OUT2 does on a serial card, so that another card can have the line. It starts on. */
  setDriven(driven: boolean): void;
}

/** A card's side of its slot. */
export interface IsaConnector {
  readonly slot: number;
  /** 8 lacks the second connector, and 32 is EISA. */
  readonly width: Width;
  readonly nowNs: number;
  /** This card's driver on -IOCHCK. */
  readonly channelCheck: Line;
  /** This card's active-high driver on an IRQ line. IRQ 2 means IRQ 9. Throws if the slot has no such line. */
  irq(level: number): IsaLine;
  /** EISA's kind of driver: open collector and active low, for a line that the board has made level-triggered. */
  sharedIrq(level: number): Line;
  alarm(callback: () => void): Alarm;
  /** Holds the card's sound output at a level from -1 to 1. ISA has no such line: this is the card's own jack. */
  driveAudio(level: number): void;
  /** Joins a slave to a channel's -DACK, and gives its DRQ. While that is not driven, the slave ignores -DACK. */
  dmaSlave(channel: number, slave: IsaDmaSlave): IsaLine;
  /** The same for a card that drives -MASTER. Software must put the channel in cascade mode, and unmask it. */
  busMaster(channel: number, master: IsaBusMaster): IsaLine;
  /** Gives the slot's own -MREQ, for a 32-bit master. Throws unless the slot is EISA. */
  eisaMaster(master: IsaBusMaster): Line;
  /**
   * For speed: promises that `decode` answers nowhere but in these ranges, until the next call. Ports are as the card
   * decodes them, without their aliases. A card that never calls this is asked about every cycle.
   */
  narrowDecode(io: readonly AddressRange[], memory: readonly AddressRange[]): void;
  /** @internal */
  readonly timings: IsaTimings;
  /** @internal For a fault that only the card's own model can see. */
  report(rule: IsaRuleName, message: string, subject: string): void;
  /** @internal Makes the card see every cycle, its own or not. */
  follow(follower: IsaFollower): void;
}

/** The I/O side of a DMA transfer. -DACK selects it, and it has no address. */
export interface IsaDmaSlave {
  /** The data lines that it uses. If absent, as many as the channel moves. */
  readonly width?: Width;
  /** How long it holds IOCHRDY low. */
  readonly waitNs?: number;
  /** True after a transfer drives T/C, which ends the block where the board lets T/C be an input. */
  readonly endOfProcess?: boolean;
  /** -IOR: gives what is bound for memory. */
  read?(bytes: number): number;
  /** -IOW: takes what came from memory. */
  write?(value: number, bytes: number): void;
  /** A transfer of a verify operation, which has no command. */
  verify?(): void;
  /** T/C: called after the last transfer of the block. */
  terminalCount?(): void;
  /** -DACK has changed. */
  acknowledge?(active: boolean): void;
}

/** The bus as a master has it. */
export interface IsaMasterPort extends MasterPort {
  /** Whether the arbiter has taken -MAK from an EISA master. An ISA master is never told. */
  readonly preempted: boolean;
  /** Drives -REFRESH for one cycle. An ISA master must, every 15 us. */
  refresh(): void;
}

export interface IsaBusMaster {
  /** Drives EISA's -MSBURST. After the first, each transfer in one direction and one 1 KB row of memory takes one BCLK. */
  readonly bursts?: boolean;
  /** Called again and again while the card has the bus, which is until it lowers its request. Move an item or a few. */
  transfer(bus: IsaMasterPort): void;
  /** -DACK or -MAK has changed. */
  acknowledge?(active: boolean): void;
}

/** @internal A card that sees every cycle on its pins. */
export interface IsaFollower {
  /** Before any card is asked to decode. The cycle has its start, master, address, direction, and a master's data. */
  beginCycle?(cycle: IsaCycle): void;
  /** The cycle is complete, and the clock is still at its start. */
  endCycle?(cycle: IsaCycle): void;
  /** RESET DRV has fallen. */
  endReset?(): void;
}
