// The SYSTEM of a command that switches a machine on.
import { STOCK_CARDS } from '@mca-kit/adapter-kit';
import { parse } from '@mca-kit/adf-parser';
import { mistakesIn, whyNotRunnable } from '@mca-kit/pos-sim';
import { LoadError, type LoadedSystem } from '@mca-kit/system';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';
import { note } from '../terminal.ts';
import { printLines } from './closing.ts';
import type { BootOptions } from './options.ts';
import type { GivenStep } from './script-options.ts';

/** Gives nothing if an ADF has an error, which it has then printed. */
export async function loadRunnable(
  paths: readonly string[],
  steps: readonly GivenStep[],
  options: BootOptions,
): Promise<LoadedSystem | undefined> {
  const loaded = (options.fixedDisk ?? []).reduce(withFixedDisk, await load(paths, options));
  const obstacle = whyNotRunnable(loaded.machine);
  if (obstacle) {
    throw new UsageError(
      `${obstacle}. mca config takes this board; to try the cards, give --machine and no planar file`,
    );
  }
  if (loaded.isaMachine && steps.some((step) => 'mouse' in step)) {
    throw new UsageError(`--mouse is only for a PS/2: the ${loaded.isaMachine} has no mouse port`);
  }
  for (const { message } of loaded.notes) note(message);
  const faults = loaded.cards.flatMap((card) => card.fault ?? mistakesIn(card));
  if (faults.length === 0) return loaded;
  printLines([...faults, 'The machine was not switched on: an ADF with an error cannot configure its card.']);
  process.exitCode = EXIT_FINDINGS;
  return undefined;
}

/** An image in the place of SYSTEM is read for its ADFs, which is seldom what someone with a boot diskette meant. */
async function load(paths: readonly string[], options: BootOptions): Promise<LoadedSystem> {
  try {
    return await loadSystemOrCard(paths, options);
  } catch (error) {
    const image = paths.find((path) => /\.im[ag]$/i.test(path));
    if (!(error instanceof LoadError && image && error.message.includes(image))) throw error;
    throw new UsageError(`${error.message}\nTo boot from it, give --diskette ${image}`);
  }
}

/** As an ESDI card in the first free slot, which an ISA machine turns into an AT drive. */
function withFixedDisk(system: LoadedSystem, image: string): LoadedSystem {
  const slot = system.machine.slots.findIndex((_, index) => system.cards.every((card) => card.slot !== index + 1)) + 1;
  if (slot === 0) throw new UsageError(`no slot is free for the adapter of --fixed-disk ${image}`);
  const adf = parse(STOCK_CARDS.esdi.adfText({})).model;
  const card = { slot, id: adf.id, adf, stock: 'esdi', image, model: [], options: {} };
  return { ...system, cards: [...system.cards, card].sort((a, b) => a.slot - b.slot) };
}
