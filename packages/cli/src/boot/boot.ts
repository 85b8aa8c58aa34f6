import { constants } from 'node:os';
import { type ScriptStep, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { type Card, CardError } from '@mca-kit/mca-bus';
import { whyNotRunnable } from '@mca-kit/pos-sim';
import { LoadError, type LoadedSystem } from '@mca-kit/system';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';
import { createCards } from '../system/models.ts';
import { note, print, printable } from '../terminal.ts';
import { busReport, describeCardError } from '../trace/index.ts';
import { runHeadless } from './headless.ts';
import { Media } from './media.ts';
import { type BootOptions, DEFAULT_MAX_SECONDS } from './options.ts';
import { Recorders } from './recorders.ts';
import { describePos, describeRun, hasSucceeded } from './report.ts';
import { loadRom } from './rom-files.ts';
import { Run } from './run.ts';
import { catchingSignals } from './signals.ts';

const EXIT_SIGNAL_BASE: number = 128;

export async function boot(
  paths: readonly string[],
  steps: readonly ScriptStep[],
  options: BootOptions,
): Promise<void> {
  const loaded = await load(paths, options);
  const obstacle = whyNotRunnable(loaded.machine);
  if (obstacle)
    throw new UsageError(
      `${obstacle}. mca config takes this board; to try the cards, give --machine and no planar file`,
    );
  for (const { message } of loaded.notes) note(message);
  const faults = loaded.cards.flatMap(({ fault }) => fault ?? []);
  if (faults.length > 0) {
    printLines([...faults, 'The machine was not switched on: an ADF with an error cannot configure its card.']);
    process.exitCode = EXIT_FINDINGS;
    return;
  }
  const media = new Media(loaded, options);
  const cards = await createCards(loaded, media.disks);
  try {
    await powerOn(loaded, cards, media, steps, options);
  } catch (error) {
    if (!(error instanceof CardError)) throw error;
    process.stderr.write(`${describeCardError(error)}\n`);
    process.exitCode = EXIT_FINDINGS;
  } finally {
    for (const card of Object.values(cards)) card.close?.();
  }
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

async function powerOn(
  loaded: LoadedSystem,
  cards: Record<number, Card>,
  media: Media,
  steps: readonly ScriptStep[],
  options: BootOptions,
): Promise<void> {
  const system = new VirtualSystem({
    system: loaded,
    cards,
    cmos: media.cmos,
    diskettes: media.diskettes,
    rom: options.rom && loadRom(options.rom),
    startTime: options.date,
    checkpointPort: options.postPort,
    autoconfigure: options.autoconfig,
    solve: options.solve,
    exclusiveIrq: options.exclusiveIrq,
  });
  const { machine } = system;
  const recorders = new Recorders(machine, options, media.inputs);

  const atTerminal = process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  const isWatched = atTerminal && steps.length === 0 && !options.headless;
  const run = new Run(system, {
    steps,
    limitSeconds: options.maxSeconds ?? (isWatched ? Number.POSITIVE_INFINITY : DEFAULT_MAX_SECONDS),
    attended: isWatched && !options.debug,
    mayHang: loaded.cards.some(({ model }) => model.length > 0),
    flush: () => recorders.flush(),
  });

  // The process can also end at once, as when its terminal or the reader of its output goes away.
  const save = (): string[] => media.save(machine);
  let saved: string[];
  process.once('exit', save);
  try {
    await catchingSignals(
      (signal) => run.interrupt(signal),
      () => drive(run, isWatched, options),
    );
  } finally {
    process.off('exit', save);
    saved = save();
    await recorders.close();
    printLines(machine.vga.textScreen() ? machine.screenText().split('\n') : ['(The display is in a graphics mode.)']);
  }
  process.exitCode = exitCodeOf(run);
  printLines(['', ...describeRun(run), ...saved]);
  for (const line of busReport(machine.channel, options)) print(line);
  // Ctrl+C may have come in the middle of a cycle, after which the channel cannot be used.
  if (run.interruption.signal.reason !== 'SIGINT') printLines(describePos(system, loaded));
}

async function drive(run: Run, isWatched: boolean, { debug, turbo = false }: BootOptions): Promise<void> {
  if (debug) return (await import('./debug/debugger.ts')).runDebugger(run);
  if (isWatched) return (await import('./live/live.ts')).runLive(run, turbo);
  return runHeadless(run);
}

function exitCodeOf(run: Run): number {
  const signal: NodeJS.Signals | undefined = run.interruption.signal.reason;
  if (signal) return EXIT_SIGNAL_BASE + constants.signals[signal];
  return hasSucceeded(run) ? 0 : EXIT_FINDINGS;
}

function printLines(lines: readonly string[]): void {
  print(lines.map(printable).join('\n'));
}
