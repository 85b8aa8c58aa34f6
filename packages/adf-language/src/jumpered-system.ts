// Documents in the slots of an ISA or EISA board, with their jumpers set as `mca boot` sets them.
import { adfFileName } from '@mca-kit/adf-parser';
import { ISA_MACHINES, type IsaMachineDescription, type IsaMachineName, stockCardSlots } from '@mca-kit/machines';
import {
  type Claim,
  collideOnIsa,
  type FittedCard,
  givesWay,
  type JumperClash,
  type Jumpers,
  resolvePins,
  type SlotConfiguration,
  type StockClaim,
  type System,
  setJumpers,
  stockClaims,
  tidyName,
  whyNotOnIsa,
} from '@mca-kit/pos-sim';

/** The stock card whose image becomes an AT fixed disk. */
const ESDI = 'esdi';

export interface CardOnIsa extends FittedCard {
  readonly stock?: string;
  readonly image?: string;
}

/** Why the commands would not start the machine. */
export interface JumperRefusal {
  /** 0 if no one card is at fault. */
  readonly slot: number;
  readonly message: string;
  readonly claim?: Claim;
}

/** It knows the ADFs alone: neither the width of a model's DMA, nor which jumpers a pin map has. */
export class JumperedSystem {
  readonly machine: IsaMachineDescription;
  readonly slots: readonly SlotConfiguration[];
  readonly clashes: readonly JumperClash[];
  readonly refusals: JumperRefusal[] = [];
  /** What the board and its stock cards hold. */
  readonly stock: readonly StockClaim[];
  /** The titles of the stock cards. */
  readonly stockSlots: Map<number, string> = new Map();

  constructor(name: IsaMachineName, memoryMb: System['memoryMb'], all: readonly CardOnIsa[]) {
    this.machine = ISA_MACHINES[name];
    const hasFixedDisk = all.some(({ stock, image }) => stock === ESDI && image);
    const fitted = all.filter(({ stock, adf, fault }) => stock !== ESDI && adf && !fault);
    const { cards, clashes } = setJumpers(fitted, {
      machine: name,
      memoryMb,
      hasFixedDisk,
      onRefusal: ({ slot, message }, claim) => void this.refusals.push({ slot, message, claim }),
    });
    this.slots = all.map((card) =>
      this.slotOf(
        card,
        cards.find(({ slot }) => slot === card.slot),
      ),
    );
    this.clashes = clashes.filter(({ held }) => !givesWay(held));
    const moved = clashes.flatMap(({ held }) => ('holder' in held && givesWay(held) ? held.holder : []));
    this.stock = stockClaims(memoryMb ?? this.machine.defaultMemoryMb, hasFixedDisk).filter(
      ({ holder }) => !moved.includes(holder),
    );
    this.placeStockCards(cards);
  }

  /** A cause that follows "needs", if the card in that slot cannot have the claim at all. */
  whyNot(claim: Claim): string | undefined {
    const connector = this.machine.slots[claim.slot - 1];
    return connector && whyNotOnIsa(claim, this.machine, connector.width);
  }

  private slotOf(card: CardOnIsa, jumpers: Jumpers | undefined): SlotConfiguration {
    const { slot, id, file = adfFileName(id), choices = {} } = card;
    const { adf, selection = [], pos = [], claims = [] } = jumpers ?? {};
    const pins = adf && resolvePins(adf, choices, slot, file);
    const items = (adf?.items ?? []).map((item, index) => ({
      prompt: item.prompt,
      choiceIndex: selection[index],
      choice: item.choices[selection[index] ?? -1]?.name,
      pinned: pins?.has(index) ?? false,
      passedOver: [],
    }));
    const enabled = adf !== undefined && this.refusals.every((refusal) => refusal.slot !== slot);
    return {
      slot,
      id,
      name: tidyName(card.adf?.name ?? ''),
      file,
      adf,
      enabled,
      kept: false,
      pos,
      stored: pos,
      items,
      claims,
    };
  }

  /** A stock function is left out where a card has its ports. */
  private placeStockCards(cards: readonly Jumpers[]): void {
    const ports = cards.flatMap(({ claims }) => claims).filter(({ kind }) => kind === 'io');
    const isReplaced = (holder: StockClaim['holder']): boolean =>
      stockClaims(1, true).some((held) => held.holder === holder && ports.some((own) => collideOnIsa(own, held)));
    const needs = { video: isReplaced('video') ? undefined : 8, multiIo: isReplaced('fixed disk') ? 8 : 16 };
    const widths = this.machine.slots.map(({ width }) => width);
    const places = stockCardSlots(
      widths,
      cards.map(({ slot }) => slot),
      needs,
    );
    for (const [card, title] of [
      ['multiIo', 'multi-I/O card'],
      ['video', 'VGA card'],
    ] as const) {
      if (places[card]) this.stockSlots.set(places[card], title);
      else if (needs[card]) this.refusals.push({ slot: 0, message: `the cards leave no slot for the stock ${title}.` });
    }
  }
}
