import type { ScriptAction, ScriptStep } from '@mca-kit/adapter-kit/system';
import { CardError } from '@mca-kit/mca-bus';
import type { LoadedSystem } from '@mca-kit/system';
import { UsageError } from '../exit.ts';
import { note } from '../terminal.ts';
import { ModelWatchdog } from '../watchdog/watchdog.ts';
import { endCard, outsideRun, reportCardError, simulatedCard } from './card-faults.ts';
import { Closing, printLines } from './closing.ts';
import type { Debugging } from './debug/debugging.ts';
import { changeDiskette, plannedChanges } from './diskette-change.ts';
import { runHeadless } from './headless.ts';
import { Media } from './media.ts';
import { type BootOptions, usualSeconds } from './options.ts';
import { Recorders } from './recorders.ts';
import { Run } from './run.ts';
import { loadRunnable } from './runnable.ts';
import type { GivenStep } from './script-options.ts';
import { makeTarget, type Target } from './target.ts';

/** A machine that has yet to run. */
interface Assembly {
  readonly target: Target;
  readonly media: Media;
  readonly steps: readonly (ScriptStep | ScriptAction | { readonly screenshotPath: string })[];
}

export async function boot(paths: readonly string[], steps: readonly GivenStep[], options: BootOptions): Promise<void> {
  if (options.symbols && !isDebugged(options)) throw new UsageError('--symbols needs --debug or --gdb');
  const loaded = await loadRunnable(paths, steps, options);
  if (loaded) await bootSystem(loaded, steps, options);
}

function isDebugged({ debug, gdb }: BootOptions): boolean {
  return debug || gdb !== undefined;
}

async function bootSystem(loaded: LoadedSystem, steps: readonly GivenStep[], options: BootOptions): Promise<void> {
  const modelled = loaded.cards.filter(({ model }) => model.length > 0);
  const watchdog = new ModelWatchdog(modelled.length > 0, options.modelTimeout);
  const models: Target['models'][number][] = [];
  async function assemble(loadState: string | undefined, script: readonly GivenStep[]): Promise<Assembly> {
    const media = new Media(loaded, options, steps);
    const change = plannedChanges(media);
    const opened = script.map((step) => ('image' in step ? change(step.drive, step.image) : step));
    const onLoaded = (): void => watchdog.watch(outsideRun(loaded));
    const target = await makeTarget({ loaded, media, watchdog, options: { ...options, loadState }, onLoaded });
    models.push(...target.models);
    return { target, media, steps: opened };
  }
  let debugging: Debugging | undefined;
  try {
    const waiting = [await assemble(options.loadState, steps)];
    // The debugger's `load` ends the run only once the next machine stands.
    const restore = async (path: string): Promise<void> => {
      waiting.push(await watchdog.during(() => assemble(path, [])));
    };
    if (isDebugged(options)) debugging = await (await import('./debug/debugging.ts')).startDebugging(options, restore);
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

async function powerOn(
  loaded: LoadedSystem,
  { target, media, steps }: Assembly,
  watchdog: ModelWatchdog,
  options: BootOptions,
  debugging: Debugging | undefined,
): Promise<void> {
  const { machine } = target.system;
  for (const message of target.notes) note(message);
  const stateFiles = [options.loadState, options.saveState].filter((path) => path !== undefined);
  const screenshots = steps.flatMap((step) => ('screenshotPath' in step ? step.screenshotPath : []));
  const inputs = [...media.inputs, ...stateFiles, ...(options.symbols ?? [])];
  const recorders = new Recorders(target, options, inputs, screenshots);
  await recorders.prepare();

  const atTerminal = process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  const isWatched = atTerminal && steps.length === 0 && !options.headless && options.gdb === undefined;
  const run = new Run(target, {
    steps: steps.map((step) =>
      'screenshotPath' in step ? { screenshot: (frame) => recorders.saveFrame(step.screenshotPath, frame) } : step,
    ),
    limitSeconds:
      machine.seconds + (options.maxSeconds ?? (isWatched ? Number.POSITIVE_INFINITY : usualSeconds(steps))),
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
  printLines(target.describeCards());
}

async function drive(run: Run, isWatched: boolean, { turbo = false }: BootOptions): Promise<void> {
  if (isWatched) return (await import('./live/live.ts')).runLive(run, turbo);
  return runHeadless(run);
}
