/**
 * The kit's own cards are saved field by field, and not replayed as a user's model is. Their models may change from
 * one release to the next, and a disk or a memory card is asked far too much to log.
 */
import { type CardSaving, type Connector, posRegistersLayout } from '@mca-kit/mca-bus';
import {
  ALARM,
  anotherSystem,
  type Codec,
  checksum,
  eachOf,
  hexDigits,
  Layout,
  type Saved,
  type View,
} from '@mca-kit/sim';
import type { AdapterCard } from '../adapter/adapter-card.ts';
import type { Adapter, AdapterContext, CardModel } from '../adapter/api.ts';
import { defineAdapter } from '../adapter/define-adapter.ts';
import { InterruptLatches } from '../adapter/interrupt.ts';
import type { Part } from '../adapter/part.ts';
import { type PlainMemory, STORAGE } from '../adapter/plain-memory.ts';
import { GatedRequester } from '../adapter/requester.ts';
import { CardTimer } from '../adapter/timer.ts';

export interface StockState<Own> {
  /** Such as "the ESDI card". It is in saved states, and cannot change. */
  readonly kind: string;
  /** For what `build` returns. */
  readonly own?: Codec<Own>;
  /** Its ROM is the owner's, which is never saved. */
  readonly hasOwnersRom?: boolean;
}

/** The parts of one class, in the order in which the card declares them. */
function partsOf<T extends Part>(kind: new (...parameters: never[]) => T, codec: Codec<T>): View<AdapterCard> {
  const list = (card: AdapterCard): T[] => card['parts'].filter((part): part is T => part instanceof kind);
  return {
    of: (card, saving) => eachOf(codec).save(list(card), saving),
    into: (card, saved, restoring) => void eachOf(codec).restore(saved, list(card), restoring),
  };
}

function storages(hasOwnersRom: boolean): View<AdapterCard> {
  const list = (card: AdapterCard): PlainMemory[] =>
    card.regions.memory.flatMap((region) => (region['options'][STORAGE] as PlainMemory | undefined) ?? []);
  const of = (memory: PlainMemory): Saved =>
    hasOwnersRom && memory.readOnly ? { checksum: checksum(memory['bytes']) } : { bytes: memory['bytes'] };
  const describe = ({ checksum: sum }: Saved): string =>
    sum === undefined ? 'the built-in ROM' : `its owner's ROM with checksum ${hexDigits(sum >>> 0, 8)}`;
  return {
    of: (card) => list(card).map(of),
    into(card, saved): void {
      for (const [index, memory] of list(card).entries()) {
        const [then, now] = [describe(saved[index]), describe(of(memory))];
        if (then !== now) throw anotherSystem(`${then} in slot ${card.connector?.slot}`, now);
        if (saved[index].checksum === undefined) memory['bytes'].set(saved[index].bytes);
      }
    },
  };
}

const LATCHES = new Layout<InterruptLatches>({
  parts: { latches: eachOf(new Layout({ values: 'pending', unsaved: 'level' })) },
  unsaved: 'driven connector',
});

function savingOf<Own>(card: AdapterCard, own: Own, { kind, own: codec, hasOwnersRom }: StockState<Own>): CardSaving {
  const layout = new Layout<AdapterCard>({
    values: 'id',
    parts: {
      registers: posRegistersLayout(() => (card.connector as Connector).channelCheck),
      own: {
        of: (_, saving) => codec?.save(own, saving),
        into: (_, saved, restoring) => void codec?.restore(saved, own, restoring),
      },
      timers: partsOf(CardTimer, new Layout({ parts: { alarm: ALARM } })),
      interrupts: partsOf(InterruptLatches, LATCHES),
      requesters: partsOf(GatedRequester, new Layout({ values: 'requesting', unsaved: 'options mayCompete arbiter' })),
      storages: storages(hasOwnersRom ?? false),
    },
    unsaved: 'pins authorship regions readbacks resetCallbacks configureCallbacks endCallbacks connector parts saving',
    after: () => card['configureParts'](),
  });
  return {
    kind,
    save: (saving) => layout.save(card, saving),
    restore: (saved, restoring) => void layout.restore(saved, card, restoring),
  };
}

/** As `defineAdapter`, for a card whose state is in its parts and in what `build` returns. */
export function defineStockAdapter<Own>(state: StockState<Own>, build: (card: AdapterContext) => Own): Adapter {
  return {
    create(adf, options): CardModel {
      let own!: Own;
      const card = defineAdapter((context) => {
        own = build(context);
      }).create(adf, options) as AdapterCard;
      return Object.assign(card, { saving: savingOf(card, own, state) });
    },
  };
}
