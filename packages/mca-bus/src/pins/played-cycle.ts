import { describeAddress, NEVER, type Space } from '@mca-kit/sim';
import type { Width } from '../card.ts';

/** One cycle as a card's pins had it. The times are the card's own. The object is reused. */
export class PlayedCycle {
  /** How far the checks have got: the command is still on, or its end or what follows has yet to be judged. */
  stage: 'playing' | 'ending' | 'releasing' | 'judged' = 'judged';
  space: Space = 'io';
  address: number = 0;
  write: boolean = false;
  inSetup: boolean = false;
  matched: boolean = false;
  /** Whether -MMC offered a matched memory cycle. */
  offered: boolean = false;
  byDma: boolean = false;
  /** The I/O cycle of a DMA transfer for which the card has the grant. */
  ownTransfer: boolean = false;
  /** Its status is one of the reserved codes. */
  reserved: boolean = false;
  selected: boolean = false;
  width: Width = 8;
  /** The data lines that the master reads. */
  lanes: number = 0;

  start: number = NEVER;
  status: number = NEVER;
  setup: number = NEVER;
  command: number = NEVER;
  statusEnd: number = NEVER;
  addressEnd: number = NEVER;
  commandEnd: number = NEVER;
  /** When the data lines are free for the next cycle. */
  dataEnd: number = NEVER;
  /** NEVER without -TC. */
  terminalCount: number = NEVER;
  /** When CD CHRDY went inactive and came back. NEVER in a cycle that is not extended. */
  notReady: number = NEVER;
  ready: number = NEVER;
  /** The end of the command before, which this cycle's status may overlap. */
  lastCommandEnd: number = NEVER;

  describe(): string {
    const kind = this.inSetup ? 'setup ' : this.matched ? 'matched memory ' : this.byDma ? 'DMA ' : '';
    return `a ${kind}${this.write ? 'write to' : 'read of'} ${describeAddress(this.space, this.address)}`;
  }
}
