import type { CardModel } from '@mca-kit/adapter-kit';
import { type ScriptAction, type ScriptStep, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { CardError } from '@mca-kit/mca-bus';
import { mistakesIn, whyNotRunnable } from '@mca-kit/pos-sim';
import { LoadError, type LoadedSystem } from '@mca-kit/system';
import { EXIT_FINDINGS, failWithFindings, UsageError } from '../exit.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';
import { createCards } from '../system/models.ts';
import { loadRom } from '../system/rom-files.ts';
import { note } from '../terminal.ts';
import { describeCardError } from '../trace/index.ts';
import { type Activity, ModelWatchdog, OUTSIDE_RUN } from '../watchdog/watchdog.ts';
import { Closing, printLines } from './closing.ts';
import type { Debugging } from './debug/debugging.ts';
import { changeDiskette, plannedChanges } from './diskette-change.ts';
import { runHeadless } from './headless.ts';
import { Media } from './media.ts';
import { type BootOptions, DEFAULT_MAX_SECONDS } from './options.ts';
import { Recorders } from './recorders.ts';
import { describePos, describeWrongRom } from './report.ts';
import { Run } from './run.ts';
import { withState } from './saved-state.ts';
import type { GivenStep } from './script-options.ts';

/** A machine that has yet to run. */
interface Assembly {
  readonly system: VirtualSystem;
  readonly media: Media;
  readonly steps: readonly (ScriptStep | ScriptAction | { readonly screenshotPath: string })[];
}

export async function boot(paths: readonly string[], steps: readonly GivenStep[], options: BootOptions): Promise<void> {
  const isDebugged = options.debug || options.gdb !== undefined;
  if (options.symbols && !isDebugged) throw new UsageError('--symbols needs --debug or --gdb');
  const loaded = await load(paths, options);
  const obstacle = whyNotRunnable(loaded.machine);
  if (obstacle)
    throw new UsageError(
      `${obstacle}. mca config takes this board; to try the cards, give --machine and no planar file`,
    );
  for (const { message } of loaded.notes) note(message);
  const faults = loaded.cards.flatMap((card) => card.fault ?? mistakesIn(card));
  if (faults.length > 0) {
    printLines([...faults, 'The machine was not switched on: an ADF with an error cannot configure its card.']);
    process.exitCode = EXIT_FINDINGS;
    return;
  }
  const modelled = loaded.cards.filter(({ model }) => model.length > 0);
  const watchdog = new ModelWatchdog(modelled.length > 0, options.modelTimeout);
  const models: CardModel[] = [];
  async function assemble(loadState: string | undefined, script: readonly GivenStep[]): Promise<Assembly> {
    const media = new Media(loaded, options, steps);
    const change = plannedChanges(media);
    const opened = script.map((step) => ('image' in step ? change(step.drive, step.image) : step));
    const cards = await createCards(loaded, media.disks, watchdog, options.engine);
    watchdog.watch(outsideRun(loaded));
    try {
      const system = makeSystem(loaded, cards, media, { ...options, loadState });
      models.push(...Object.values(cards));
      return { system, media, steps: opened };
    } catch (error) {
      // After a refused `load` the run goes on, and its own cards must be the last to write their files.
      Object.values(cards).forEach(endCard);
      throw error;
    }
  }
  let debugging: Debugging | undefined;
  try {
    const waiting = [await assemble(options.loadState, steps)];
    // The debugger's `load` ends the run only once the next machine stands.
    const restore = async (path: string): Promise<void> => {
      waiting.push(await watchdog.during(() => assemble(path, [])));
    };
    if (isDebugged) debugging = await (await import('./debug/debugging.ts')).startDebugging(options, restore);
    for (let next = waiting.pop(); next; next = waiting.pop())
      await powerOn(loaded, next, watchdog, options, debugging);
  } catch (error) {
    reportCardError(error);
  } finally {
    debugging?.close?.();
    watchdog.watch(outsideRun(loaded));
    for (const card of models) endCard(card);
  }
}

/** One card's fault does not keep the others from ending. */
function endCard(card: CardModel): void {
  try {
    card.close?.();
  } catch (error) {
    reportCardError(error);
  }
}

function reportCardError(error: unknown): void {
  if (!(error instanceof CardError)) throw error;
  process.stderr.write(`${describeCardError(error)}\n`);
  failWithFindings();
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

function makeSystem(
  loaded: LoadedSystem,
  cards: Record<number, CardModel>,
  media: Media,
  options: BootOptions,
): VirtualSystem {
  const system = withState(
    options,
    (state) =>
      new VirtualSystem({
        ...state,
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
        setup: options.setup,
      }),
  );
  if (options.loadState !== undefined) media.cmosAtStart = system.machine.cmos;
  return system;
}

async function powerOn(
  loaded: LoadedSystem,
  { system, media, steps }: Assembly,
  watchdog: ModelWatchdog,
  options: BootOptions,
  debugging: Debugging | undefined,
): Promise<void> {
  const { machine } = system;
  for (const message of [...describeWrongRom(machine), ...machine.state.notes]) note(message);
  const stateFiles = [options.loadState, options.saveState].filter((path) => path !== undefined);
  const screenshots = steps.flatMap((step) => ('screenshotPath' in step ? step.screenshotPath : []));
  const inputs = [...media.inputs, ...stateFiles, ...(options.symbols ?? [])];
  const recorders = new Recorders(machine, options, inputs, screenshots);
  await recorders.prepare();

  const atTerminal = process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  const isWatched = atTerminal && steps.length === 0 && !options.headless && options.gdb === undefined;
  const usualSeconds = steps.reduce(
    (sum, step) => sum + ('waitSeconds' in step ? step.waitSeconds : 0),
    DEFAULT_MAX_SECONDS,
  );
  const run = new Run(system, {
    steps: steps.map((step) =>
      'screenshotPath' in step ? { screenshot: (frame) => recorders.saveFrame(step.screenshotPath, frame) } : step,
    ),
    limitSeconds: machine.seconds + (options.maxSeconds ?? (isWatched ? Number.POSITIVE_INFINITY : usualSeconds)),
    attended: isWatched && !options.debug,
    flush: () => recorders.flush(),
    changeDiskette: (drive, path) => changeDiskette(media, machine, drive, path),
  });

  const closing = new Closing(run, media, recorders, options);
  watchdog.watch({
    progress: () => machine.seconds,
    suspect: simulatedCard(loaded),
    onSignal: (signal) => run.interrupt(signal),
    end: (stop) => closing.cutShort(stop),
  });
  watchdog.readsKeys = options.debug ? process.stdin.isTTY && process.stdout.isTTY : isWatched;
  watchdog.catchSignals();
  try {
    await (debugging ? debugging.take(run) : drive(run, isWatched, options));
  } catch (error) {
    run.ending = error instanceof CardError ? 'cardFault' : 'quit';
    throw error;
  } finally {
    watchdog.readsKeys = false;
    watchdog.watch(undefined);
    process.exitCode = closing.finish();
  }
  if (run.ending === 'replaced') return;
  watchdog.watch(outsideRun(loaded));
  printLines(describePos(system, loaded));
}

/** The cards are also called before the run, to be reset, and after it, when all is saved. */
function outsideRun(loaded: LoadedSystem): Activity {
  return { ...OUTSIDE_RUN, suspect: simulatedCard(loaded) };
}

/** A simulator has no frames on our stack. */
function simulatedCard({ cards }: LoadedSystem): Activity['suspect'] {
  const simulated = cards.filter(({ model }) => /\.(s?v|vhdl?)$/i.test(model[0] ?? ''));
  return simulated.length === 1 ? { slot: simulated[0].slot, place: simulated[0].model[0] } : undefined;
}

async function drive(run: Run, isWatched: boolean, { turbo = false }: BootOptions): Promise<void> {
  if (isWatched) return (await import('./live/live.ts')).runLive(run, turbo);
  return runHeadless(run);
}
