import type {
  AddressRange,
  Alarm,
  Line,
  MasterPort,
  Restoring,
  Saved,
  Saving,
  Space,
  StoragePlace,
  Width,
} from '@mca-kit/sim';

export type { Width };

/** How a slave answers a cycle. The channel reads `waitNs` after the transfer, so a transfer may change it. */
export interface SlaveTraits {
  /** A 32-bit slave in a 16-bit slot works as a 16-bit one. */
  readonly width: Width;
  /**
   * How long the slave holds CD CHRDY inactive. Absent or 0 gives a default cycle, up to 80 a synchronous extended
   * cycle, and more an asynchronous one. In a matched memory cycle, up to 145 gives one wait state.
   */
  readonly waitNs?: number;
  /** Drives -MMCR. */
  readonly matchedMemory?: boolean;
  /** False leaves -CD SFDBK inactive, which is a fault in a card. */
  readonly feedback?: boolean;
}

/**
 * One data port. The channel splits an access so that no cycle crosses the slave's width: `bytes` is always 1 for an
 * 8-bit slave, and 1 to 4 for a 32-bit one. Values are little-endian, with the byte at `address` lowest.
 */
export interface Slave extends SlaveTraits {
  read(address: number, bytes: number): number;
  write(address: number, value: number, bytes: number): void;
}

/** What answers setup cycles. Registers 0 to 7 are ports 100h to 107h. */
export interface SetupTarget {
  readPos(register: number): number;
  writePos(register: number, value: number): void;
  /** How long it holds CD CHRDY inactive in a setup cycle. */
  readonly setupWaitNs?: number;
}

/**
 * An adapter, cycle by cycle. The channel does not silence a disabled card: like real logic the card must do that
 * itself, and the monitor reports it if it does not. What any method throws reaches the caller as a `CardError`.
 */
export interface Card extends SetupTarget {
  /** Called once, when the card goes into its slot. `reset` follows. */
  connect?(connector: Connector): void;
  /** CHRESET: clear card enable, and release every line. */
  reset(): void;
  /**
   * The unlatched address decode: the slave at this address, if any. It must have no side effects and should not
   * allocate. A memory address has all 32 bits; one of 1000000h or more means that MADE 24 is inactive.
   */
  decode(space: Space, address: number): Slave | undefined;
  /**
   * @internal Promises, until the next `narrowDecode`, that one slave answers all of this memory, always with the same
   * wait, and does nothing but read and write storage.
   */
  storageAt?(start: number, length: number): StoragePlace | undefined;
  /** @internal Without it, the card is restored by replaying what it was asked. */
  readonly saving?: CardSaving;
}

/** @internal How a card goes into a saved state, and comes back into a machine that has just been made. */
export interface CardSaving {
  /** What sort of card it is, as a message would say. Only a card of the same kind can take its state. */
  readonly kind: string;
  /** Why it can be neither saved nor restored. It follows "the card in slot 1". */
  readonly obstacle?: string;
  /** Is called at power-on, if a state may be saved later. */
  record?(): void;
  save(saving: Saving): Saved;
  restore(saved: Saved, restoring: Restoring): void;
}

/** A card's side of its slot. */
export interface Connector {
  readonly slot: number;
  readonly width: 16 | 32;
  readonly nowNs: number;
  /** This card's driver on -CHCK. */
  readonly channelCheck: Line;
  /** This card's driver on an IRQ line: 3-7, 9-12, 14 or 15. IRQ 2 means IRQ 9. Throws on any other level. */
  irq(level: number): Line;
  alarm(callback: () => void): Alarm;
  /** Holds this card's driver on the AUDIO line at a level from -1 to 1. Every slot of a `Channel` has one. */
  driveAudio?(level: number): void;
  /** Adds a local arbiter whose transfers the system's DMA controller runs. A card may have several arbiters. */
  dmaSlave(slave: DmaSlave): LocalArbiter;
  /** Adds a local arbiter for a card that runs its own cycles. */
  busMaster(master: BusMaster): LocalArbiter;
  /**
   * For speed: promises that `decode` answers nowhere but in these ranges, until the next call. A card that never
   * calls this is asked about every cycle.
   */
  narrowDecode(io: readonly AddressRange[], memory: readonly AddressRange[]): void;
}

/**
 * `on`: once preempted, the arbiter waits until -PREEMPT goes inactive. `off`: its configuration has turned that off.
 * `ignored`: it is configured on but does not wait, which is a fault.
 */
export type Fairness = 'on' | 'off' | 'ignored';

/** The logic that asks for the channel and competes for it. Set its fields at any time. */
export interface LocalArbiter {
  /** 0 to 14; the lowest wins. It starts at 14. */
  level: number;
  /** Whether it drives -BURST to keep the channel for as long as it is requesting. It starts false. */
  burst: boolean;
  /** It starts `on`. */
  fairness: Fairness;
  /** How long a burst goes on after -PREEMPT. It starts at 0; IBM's limit is 7800. */
  yieldAfterNs: number;
  readonly requesting: boolean;
  /** Asks for the channel, again and again, until `release` or a channel reset. */
  request(): void;
  /** Stops asking. Called within a transfer, it makes that transfer the last. */
  release(): void;
}

/** The I/O side of a DMA transfer. The grant selects it, whatever the I/O address. */
export interface DmaSlave extends SlaveTraits {
  /** Gives a byte or word that is bound for memory. Leave it out to be selected by `Card.decode` instead. */
  read?(port: number, bytes: number): number;
  /** Takes a byte or word from memory. Leave it out to be selected by `Card.decode` instead. */
  write?(port: number, value: number, bytes: number): void;
  /** A transfer of a verify operation, which has no I/O cycle. */
  verify?(): void;
  /** -TC: called after the last transfer of the block. The burst ends; the request stays until `release`. */
  terminalCount?(): void;
}

export interface BusMaster {
  /** A 16-bit master drives 24 address lines and leaves TR 32 active. */
  readonly width: 16 | 32;
  /**
   * Called when the card has won the channel, and again for as long as its burst lasts. Move one item, or a few, and
   * return: -PREEMPT is honoured between calls. `bus` works only during the call.
   */
  transfer(bus: MasterPort): void;
}
