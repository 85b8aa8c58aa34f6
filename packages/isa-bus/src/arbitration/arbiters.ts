// Who has the bus next. The DMA controller chooses among its own channels.
import { lowestSlotIn } from '@mca-kit/sim';

export interface IsaRequests {
  readonly dma: boolean;
  readonly refresh: boolean;
  readonly processor: boolean;
  /** The EISA masters. Bit 0 is slot 1. */
  readonly masters: number;
}

/** A number is the slot of an EISA master. */
export type IsaGrant = 'dma' | 'refresh' | 'processor' | number;

export interface IsaArbiter {
  /** Picks one of those who ask. At least one does. */
  choose(requests: IsaRequests): IsaGrant;
  reset(): void;
}

/** The AT: refresh comes first, and the processor has one cycle between two holds for DMA. */
export class AtArbiter implements IsaArbiter {
  private wasHeld: boolean = false;

  choose({ dma, refresh, processor, masters }: IsaRequests): IsaGrant {
    if (refresh) return 'refresh';
    this.wasHeld = (dma || masters !== 0) && !(processor && this.wasHeld);
    if (!this.wasHeld) return 'processor';
    return dma ? 'dma' : lowestSlotIn(masters);
  }

  reset(): void {
    this.wasHeld = false;
  }
}

const ROTATION = ['dma', 'refresh', 'masters'] as const;

/**
 * EISA's 82357 and the 82378: DMA, refresh and the masters take turns. Among the masters the processor and the cards
 * alternate, and the cards rotate. Source: AMI Enterprise manual, 4.11.1; 82378IB data sheet, 5.4.5.
 */
export class RotatingArbiter implements IsaArbiter {
  /** While this holds, DMA loses its turn to a processor that asks. */
  isNmiPending: () => boolean = () => false;
  private first: number = 0;
  private isCardsTurn: boolean = false;
  private lastSlot: number = 0;

  choose({ dma, refresh, processor, masters }: IsaRequests): IsaGrant {
    const asking = { dma: dma && !(processor && this.isNmiPending()), refresh, masters: processor || masters !== 0 };
    let place = this.first;
    for (let passed = 0; passed < 2 && !asking[ROTATION[place]]; passed++) place = (place + 1) % ROTATION.length;
    this.first = (place + 1) % ROTATION.length;
    const party = ROTATION[place];
    if (party !== 'masters') return party;
    this.isCardsTurn = masters === 0 || (processor && !this.isCardsTurn);
    if (this.isCardsTurn) return 'processor';
    this.lastSlot = lowestSlotIn(masters & (-1 << this.lastSlot) || masters);
    return this.lastSlot;
  }

  reset(): void {
    this.first = this.lastSlot = 0;
    this.isCardsTurn = false;
  }
}
