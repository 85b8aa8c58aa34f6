import { type Adf, BOARD_MEMORY, BOARD_PORTS } from '@mca-kit/adf-parser';
import type { Slave } from '@mca-kit/mca-bus';
import { contains, type Space } from '@mca-kit/sim';
import type { Adapter, CardModel } from '../adapter/api.ts';
import { mostClaims } from '../adapter/claims.ts';
import { defineStockAdapter } from '../state/stock-card.ts';

/** By port, since every cycle asks. */
const IS_BOARD_PORT: Uint8Array = new Uint8Array(0x10000);
for (const { start, end } of BOARD_PORTS) IS_BOARD_PORT.fill(1, start, end + 1);

function belongsToBoard(space: Space, address: number): boolean {
  return space === 'io' ? IS_BOARD_PORT[address] === 1 : BOARD_MEMORY.some((range) => contains(range, address));
}

function createCard(adf: Adf): CardModel {
  const model = defineStockAdapter({ kind: 'a card with no model' }, (card) => {
    for (let index = 0; index < mostClaims(adf, 'io'); index++) card.ports({ index });
    for (let index = 0; index < mostClaims(adf, 'mem'); index++) card.memory({ index });
  }).create(adf);
  const decodeClaims = model.decode.bind(model);
  model.decode = (space, address): Slave | undefined =>
    belongsToBoard(space, address) ? undefined : decodeClaims(space, address);
  return model;
}

/**
 * The card for a slot that has an ADF and no model. It gives its ID, latches its POS registers and returns feedback in
 * the ranges that they select. It drives no data, so POST finds neither an option ROM nor RAM there. It keeps off the
 * system board's addresses: real ADFs claim some, by a slip or to reserve them, but no working card answers there.
 */
export const adfOnlyAdapter: Adapter = { create: createCard };
