import type { Adf } from '@mca-kit/adf-parser';
import type { ClaimKind } from './claims.ts';

/** One region, interrupt or requester of a card. */
export interface DeclaredPart {
  readonly kind: ClaimKind;
  /** Its address or level is whatever the ADF says. */
  readonly followsAdf: boolean;
  /** It says how many addresses it decodes. */
  readonly hasSize: boolean;
  /** Of a DMA slave, in bits. */
  readonly dmaWidth?: 8 | 16;
}

/** Where a model can replace what the kit does for it. */
export type OwnLogic = 'id' | 'wait' | 'readback' | 'fairness' | 'bus-master';

/** What the author of a `defineAdapter` card wrote, and what was left to the kit or the ADF. Only the first can be tested. */
export class Authorship {
  readonly parts: DeclaredPart[] = [];
  readonly own: Set<OwnLogic> = new Set();
  /** The items whose bits the ADF has decoded for the model, through `card.choice`. */
  readonly askedItems: Set<Adf['items'][number]> = new Set();
  private hasReadId: boolean = false;

  noteIdRead(): void {
    this.hasReadId = true;
  }

  /** A model that has read the ID may only be putting it back after a spell of 0000. */
  noteIdSet(id: number): void {
    if (id !== 0 && !this.hasReadId) this.own.add('id');
  }
}
