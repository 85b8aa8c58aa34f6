// The user's files import this too.
import 'mca-kit';
import { dirname, join } from 'node:path';
import {
  FixedDisk,
  STOCK_CARDS,
  type VerifyReport,
  type VerifyScript,
  verifyAdf,
  verifyCard,
} from '@mca-kit/adapter-kit';
import { describeThrown, findScript, loadScript } from '@mca-kit/adapter-kit/node';
import { type Adf, adfFileName, check, formatId, hasErrors, resolveConditions } from '@mca-kit/adf-parser';
import { tidyName } from '@mca-kit/pos-sim';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';
import type { LoadedCard, LoadedSystem, SystemOptions } from '../system/index.ts';
import { adapterFor, asLoadError } from '../system/models.ts';
import { note, print, printJson } from '../terminal.ts';
import type { WatchdogOptions } from '../watchdog/option.ts';
import { Watchdog } from '../watchdog/watchdog.ts';
import { jsonReport } from './json.ts';
import { junitReport } from './junit.ts';
import { type CardResult, isOk } from './result.ts';
import { textReport } from './text.ts';
import { verifying } from './watch.ts';
import { saveWaveforms } from './waveforms.ts';

export interface VerifyCommandOptions extends SystemOptions, WatchdogOptions {
  readonly format: 'text' | 'json' | 'junit';
  readonly exhaustive?: boolean;
  readonly strict?: boolean;
  readonly waveforms?: string | false;
}

/** A disk adapter is given a blank drive, never the system's image. */
const SCRATCH_DISK_BYTES: number = 0x100000;

export async function runVerify(paths: readonly string[], options: VerifyCommandOptions): Promise<void> {
  const system = await loadSystemOrCard(paths, options);
  for (const { kind, message } of system.notes) if (kind !== 'board' || system.planarSource) note(message);
  if (system.cards.length === 0) throw new UsageError(`${system.path ?? paths[0]} has no card to verify`);
  const results: CardResult[] = [];
  const hasModels = system.cards.some(({ model }) => model.length > 0);
  const watchdog = new Watchdog(hasModels, options.modelTimeout);
  for (const twins of groupTwins(system.cards)) {
    const resultOf = (report: VerifyReport): CardResult => cardResult(twins, report, system, options);
    const onHang = (report: VerifyReport): void => printResults([...results, resultOf(report)], options);
    const report = await verifyOne(twins[0], system, options, watchdog, onHang).catch((error) => {
      throw asLoadError(error);
    });
    watchdog.watch(undefined);
    results.push(resultOf(report));
  }
  printResults(results, options);
}

function printResults(results: readonly CardResult[], options: VerifyCommandOptions): void {
  const strict = options.strict ?? false;
  if (options.format === 'json') printJson(jsonReport(results, strict));
  else print(options.format === 'junit' ? junitReport(results, strict) : textReport(results));
  if (!isOk(results, strict)) process.exitCode = EXIT_FINDINGS;
}

/** Slots that hold the same design are verified once. */
function groupTwins(cards: readonly LoadedCard[]): LoadedCard[][] {
  const groups = new Map<string, LoadedCard[]>();
  for (const card of cards) {
    const key = JSON.stringify([card.id, card.file, card.stock, card.model, card.pinMap, card.options]);
    groups.set(key, [...(groups.get(key) ?? []), card]);
  }
  return [...groups.values()];
}

function cardResult(
  twins: readonly LoadedCard[],
  report: VerifyReport,
  system: LoadedSystem,
  options: VerifyCommandOptions,
): CardResult {
  const [card] = twins;
  const id = formatId(card.id);
  const home = card.model.length > 0 ? dirname(card.file ?? card.model[0]) : dirname(system.path ?? '.');
  const folder = options.waveforms ?? join(home, 'waveforms');
  return {
    slots: twins.map(({ slot }) => slot),
    id,
    name: tidyName(card.adf?.name ?? ''),
    adf: card.file ?? adfFileName(card.id),
    report,
    waveforms: folder === false ? new Map() : saveWaveforms(report, folder, `slot${card.slot}-${id}`),
  };
}

async function verifyOne(
  card: LoadedCard,
  system: LoadedSystem,
  { exhaustive }: VerifyCommandOptions,
  watchdog: Watchdog,
  onHang: (report: VerifyReport) => void,
): Promise<VerifyReport> {
  if (!card.adf) throw new UsageError(`cannot verify slot ${card.slot}: ${adfFileName(card.id)} was not found`);
  const adf = resolveConditions(card.adf, system.machine.symbols);
  const { source, model, stock } = card;
  const diagnostics = source && check(source.parsed, { fileName: source.name });
  if (source && hasErrors(source.parsed.diagnostics)) return verifyAdf(diagnostics ?? []);
  const disk = new FixedDisk(new Uint8Array(SCRATCH_DISK_BYTES));
  const adapter = await watchdog.loading(card.slot, model[0], () => adapterFor(card, system, disk));
  return verifyCard(adf, () => adapter.create(adf, card.options), {
    script: await scriptFor(card, adf, watchdog),
    onStart: (run) => watchdog.watch(verifying(run, card, watchdog.limitSeconds, onHang)),
    diagnostics,
    exhaustive,
    adfOnly: !stock && model.length === 0,
    describeError: describeThrown,
  });
}

async function scriptFor(
  { slot, stock, file, model, pinMap }: LoadedCard,
  adf: Adf,
  watchdog: Watchdog,
): Promise<VerifyScript | undefined> {
  if (stock) return STOCK_CARDS[stock].script;
  const path = model.length > 0 ? findScript({ adf: file ?? model[0], model, pinMap }) : undefined;
  return path === undefined ? undefined : watchdog.loading(slot, path, () => loadScript(path, adf));
}
