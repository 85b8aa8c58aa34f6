import { AdapterCard } from './adapter-card.ts';
import type { Adapter, AdapterContext, CardModel } from './api.ts';
import { createAdapterContext } from './context.ts';

/**
 * Defines a card. `build` runs once for each slot that holds it: it keeps the card's state in its own variables and
 * declares the card's parts. The kit supplies the ID, the POS registers and card enable.
 */
export function defineAdapter(build: (card: AdapterContext) => void): Adapter {
  if (typeof build !== 'function')
    throw new TypeError('defineAdapter takes a function: defineAdapter((card) => {...})');
  return {
    create(adf, options = {}): CardModel {
      const card = new AdapterCard(adf);
      const result: unknown = build(createAdapterContext(card, adf, options));
      if (result instanceof Promise) {
        // Whatever it does after its first await would be too late, and would fail in its turn.
        result.catch(() => {});
        throw new TypeError('the function given to defineAdapter must not be async; await at the top of the file');
      }
      return card;
    },
  };
}
