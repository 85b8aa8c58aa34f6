// What `mca boot` loads and what `mca verify` finds, for a program.

import { type CardModel, FixedDisk, MAX_DISK_BYTES, STOCK_CARDS } from '@mca-kit/adapter-kit';
import { jsonReport, type VerifyResult } from '@mca-kit/adapter-kit/report';
import {
  type AnyMachineName,
  type FileAccess,
  type LoadedSystem,
  resolveSystem,
  type SystemOptions,
} from '@mca-kit/system';
import { readFile } from './files.ts';
import { loadSystemOrCard } from './system/card-folder.ts';
import { loading } from './system/disk-access.ts';
import { requireNamedFile } from './system/load.ts';
import { createCards } from './system/models.ts';
import { judgeSystem } from './verify/cards.ts';
import type { EngineOptions } from './watchdog/option.ts';

/** Takes the SYSTEM of the commands: a system.json, a folder, or ADFs in slot order. Throws a LoadError. */
export function loadSystem(
  paths: string | readonly string[],
  options: SystemOptions<AnyMachineName> = {},
): Promise<LoadedSystem> {
  return loadSystemOrCard([paths].flat(), { ...options, modelledOnly: false });
}

/** The same for a system file that is not on disk. `files` gives the ADFs that it names. */
export function loadSystemFrom(
  bytes: Uint8Array,
  path: string,
  files: FileAccess,
  options: SystemOptions<AnyMachineName> = {},
): Promise<LoadedSystem> {
  return resolveSystem(bytes, path, files, { ...options, stockCards: async () => STOCK_CARDS });
}

/** The model of each card, by slot. A disk adapter works on a copy of its image. Call their `close` at the end. */
export async function loadCards(
  system: LoadedSystem,
  { engine }: EngineOptions = {},
): Promise<Record<number, CardModel>> {
  const disks: Record<number, FixedDisk> = {};
  for (const { slot, image } of system.cards) {
    if (image === undefined) continue;
    requireNamedFile(system, image);
    disks[slot] = new FixedDisk(loading(() => readFile(image, MAX_DISK_BYTES)));
  }
  return createCards(system, disks, undefined, engine);
}

/** What `mca verify --format json` gives, waivers included. It writes no file. Throws a LoadError. */
export async function verify(
  paths: string | readonly string[],
  options: SystemOptions<AnyMachineName> &
    EngineOptions & { readonly strict?: boolean; readonly exhaustive?: boolean } = {},
): Promise<VerifyResult> {
  const given = [paths].flat();
  const cards = await judgeSystem(await loadSystemOrCard(given, options), {
    given,
    exhaustive: options.exhaustive,
    engine: options.engine,
  });
  return jsonReport(cards, options.strict ?? false);
}
