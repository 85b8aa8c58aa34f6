// The user's files import this too.
import 'mca-kit';
import { dirname, join } from 'node:path';
import { allPass, type CardVerdict, jsonReport, type Tone, textReport } from '@mca-kit/adapter-kit/report';
import { EXIT_FINDINGS } from '../exit.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';
import type { LoadedCard, LoadedSystem, SystemOptions } from '../system/index.ts';
import { note, paint, print, printJson, type Style, safeText } from '../terminal.ts';
import type { VcdFormOptions } from '../trace/vcd-form.ts';
import type { EngineOptions, WatchdogOptions } from '../watchdog/option.ts';
import { ModelWatchdog } from '../watchdog/watchdog.ts';
import { judgeSystem } from './cards.ts';
import { junitReport } from './junit.ts';
import { Progress } from './progress.ts';
import { verifying } from './watch.ts';
import { updateWaveforms } from './waveforms.ts';

export interface VerifyCommandOptions extends SystemOptions, EngineOptions, WatchdogOptions, VcdFormOptions {
  readonly format: 'text' | 'json' | 'junit';
  readonly exhaustive?: boolean;
  readonly strict?: boolean;
  readonly waveforms?: string | false;
}

export async function runVerify(paths: readonly string[], options: VerifyCommandOptions): Promise<void> {
  const system = await loadSystemOrCard(paths, options);
  for (const { kind, message } of system.notes) if (kind !== 'board' || system.planarSource) note(message);
  const hasModels = system.cards.some(({ model }) => model.length > 0);
  const watchdog = new ModelWatchdog(hasModels, options.modelTimeout);
  const verdicts: CardVerdict[] = [];
  const progress = new Progress();
  // A signal, a hang or an error may end the run at any moment.
  process.on('exit', () => progress.clear());
  function finish(card: LoadedCard, verdict: CardVerdict): void {
    watchdog.watch(undefined);
    progress.clear();
    verdicts.push(withWaveforms(verdict, card, system, options));
  }
  await judgeSystem(system, {
    given: paths,
    engine: options.engine,
    exhaustive: options.exhaustive,
    guard: (slot, file, load) => watchdog.loading(slot, file, load),
    onStart: (card, run, verdictOf) =>
      watchdog.watch(
        verifying(run, card, watchdog.limitSeconds, (report) => {
          finish(card, verdictOf(report));
          printVerdicts(verdicts, options);
        }),
      ),
    onProgress: ({ slot }, doing, share) => progress.show(`Slot ${slot}`, doing, share),
    onVerdict: finish,
  }).finally(() => progress.clear());
  printVerdicts(verdicts, options);
}

function printVerdicts(verdicts: readonly CardVerdict[], { format, strict = false }: VerifyCommandOptions): void {
  if (format === 'json') printJson(jsonReport(verdicts, strict));
  else print(format === 'junit' ? junitReport(verdicts, strict) : terminalReport(verdicts, strict));
  if (!allPass(verdicts, strict)) process.exitCode = EXIT_FINDINGS;
}

function withWaveforms(
  verdict: CardVerdict,
  { model, file }: LoadedCard,
  system: LoadedSystem,
  { waveforms, vcdForm }: VerifyCommandOptions,
): CardVerdict {
  if (waveforms === false || !verdict.model) return verdict;
  const home = model.length > 0 ? dirname(file ?? model[0]) : dirname(system.path ?? '.');
  const folder = waveforms ?? join(home, 'waveforms');
  return { ...verdict, waveforms: updateWaveforms(verdict, { folder, isOurFolder: waveforms === undefined, vcdForm }) };
}

const STYLES: Record<Tone, Style> = { good: 'green', bad: 'red', caution: 'yellow', faint: 'dim', strong: 'bold' };

/** Sentences are broken only on a terminal, so that a log can be searched for them. */
function terminalReport(cards: readonly CardVerdict[], strict: boolean): string {
  const width = (process.stdout.isTTY && process.stdout.columns) || undefined;
  return textReport(cards, { strict, width })
    .map((line) => line.map(({ text, tone }) => (tone ? paint(STYLES[tone], safeText(text)) : safeText(text))).join(''))
    .join('\n');
}
