// The user's files import this too.
import 'mca-kit';
import {
  type Adapter,
  adfOnlyAdapter,
  type CardModel,
  type Engine,
  type FixedDisk,
  STOCK_CARDS,
} from '@mca-kit/adapter-kit';
import { loadAdapter, ModelError } from '@mca-kit/adapter-kit/node';
import { resolveConditions } from '@mca-kit/adf-parser';
import { ISA_MACHINES } from '@mca-kit/machines';
import { attempted } from '@mca-kit/sim';
import { LoadError, type LoadedCard, type LoadedSystem } from '@mca-kit/system';
import type { ModelWatchdog } from '../watchdog/watchdog.ts';
import { requireNamedFile } from './load.ts';
import { loadOptionRom } from './rom-files.ts';

/** The model of each card that has an ADF, by slot, with the drives of the disk adapters. Call their `close` when the run is over. */
export async function createCards(
  system: LoadedSystem,
  disks: Readonly<Record<number, FixedDisk>> = {},
  watchdog?: ModelWatchdog,
  engine?: Engine,
): Promise<Record<number, CardModel>> {
  const cards: Record<number, CardModel> = {};
  try {
    for (const card of system.cards) {
      if (!card.adf) continue;
      const adf = resolveConditions(card.adf, system.machine.symbols);
      const create = async (): Promise<CardModel> =>
        (await adapterFor(card, system, disks[card.slot], engine)).create(adf, card.options);
      cards[card.slot] = await (watchdog ? watchdog.loading(card.slot, card.model[0], create) : create());
    }
    return cards;
  } catch (error) {
    closeQuietly(Object.values(cards));
    throw asLoadError(error);
  }
}

export async function adapterFor(
  { stock, model, pinMap, rom }: LoadedCard,
  system: LoadedSystem,
  disk?: FixedDisk,
  engine?: Engine,
): Promise<Adapter> {
  const { defaultMemoryMb } = system.isaMachine ? ISA_MACHINES[system.isaMachine] : system.machine;
  const boardMemoryMb = system.memoryMb ?? defaultMemoryMb;
  for (const path of rom ?? []) requireNamedFile(system, path);
  if (stock) return STOCK_CARDS[stock].adapter({ boardMemoryMb, disk, rom: rom && loadOptionRom(rom) });
  return model.length > 0 ? loadAdapter(model, pinMap, engine) : adfOnlyAdapter;
}

/** After a failure, which a card's own fault must not hide. */
export function closeQuietly(cards: readonly CardModel[]): void {
  for (const card of cards) attempted(() => card.close?.());
}

/** A model that cannot be loaded is input that cannot be opened. */
export function asLoadError(error: unknown): unknown {
  return error instanceof ModelError ? new LoadError(error.message) : error;
}
