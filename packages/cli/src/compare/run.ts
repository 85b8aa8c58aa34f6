import { ComparedRun, compareRuns, type Pair } from '@mca-kit/adapter-kit/compare';
import type { ScriptAction, ScriptStep } from '@mca-kit/adapter-kit/system';
import { resolveConditions } from '@mca-kit/adf-parser';
import { isIsaMachineName } from '@mca-kit/machines';
import { type PinnedChoices, uniqueNames } from '@mca-kit/pos-sim';
import { CardError } from '@mca-kit/sim';
import type { AnyMachineName, LoadedCard, LoadedSystem } from '@mca-kit/system';
import { endCard, outsideRun, reportCardError, simulatedCard } from '../boot/card-faults.ts';
import { plannedChanges } from '../boot/diskette-change.ts';
import { runHeadless } from '../boot/headless.ts';
import { Media } from '../boot/media.ts';
import { type BootOptions, usualSeconds } from '../boot/options.ts';
import { Run } from '../boot/run.ts';
import { loadRunnable } from '../boot/runnable.ts';
import type { GivenStep } from '../boot/script-options.ts';
import { makeTarget, type Target } from '../boot/target.ts';
import { EXIT_FINDINGS, exitCodeAfter, UsageError } from '../exit.ts';
import { note, print, printJson } from '../terminal.ts';
import { ModelWatchdog } from '../watchdog/watchdog.ts';
import { type CompareReport, hasPassed, type MachineRun, reportAsJson, summarise } from './report.ts';
import { reportAsText } from './text-report.ts';

export interface CompareOptions extends Omit<BootOptions, 'machine' | 'autoconfig'> {
  readonly machine?: readonly AnyMachineName[];
  readonly format: 'text' | 'json';
  readonly strict?: boolean;
}

/** A machine that has yet to run. */
interface Side {
  readonly loaded: LoadedSystem;
  readonly target: Target;
  readonly watched: ComparedRun;
  readonly steps: readonly (ScriptStep | ScriptAction)[];
}

export async function runCompare(
  paths: readonly string[],
  steps: readonly GivenStep[],
  options: CompareOptions,
): Promise<void> {
  const { machine: names = [] } = options;
  if (names.length !== 2 || names[0] === names[1]) {
    throw new UsageError('compare needs two machines, such as --machine ami-386xt --machine 8580-071');
  }
  if (steps.some((step) => 'screenshotPath' in step)) throw new UsageError('--screenshot-now is for mca boot');
  const optionsFor = (machine: AnyMachineName): BootOptions => ({ ...options, machine, autoconfig: true });
  const systems: LoadedSystem[] = [];
  for (const name of names) {
    const loaded = await loadRunnable(paths, steps, optionsFor(name));
    if (!loaded) return;
    // Each machine starts from a CMOS that suits it, and no file changes.
    systems.push({ ...loaded, cmosPath: undefined });
  }

  const watchdog = new ModelWatchdog(systems[0].cards.length > 0, options.modelTimeout);
  const sides: Side[] = [];
  try {
    // Jumpers allow less than POS does, so they are set first, and the other machine gets the same choices.
    const order = isIsaMachineName(names[0]) ? [0, 1] : [1, 0];
    for (const index of order) {
      const loaded = withChoicesOf(sides[order[0]]?.target, systems[index]);
      sides[index] = await assemble(loaded, steps, watchdog, optionsFor(names[index]));
    }
    const runs: MachineRun[] = [];
    for (const side of sides) {
      const run = await runSide(side, watchdog, options);
      const signal: NodeJS.Signals | undefined = run.interruption.signal.reason;
      if (signal) {
        process.exitCode = exitCodeAfter(signal);
        return;
      }
      side.watched.end();
      runs.push(summarise(run, side.watched));
      side.watched.tryCardEnable();
    }
    const watched: Pair<ComparedRun> = [sides[0].watched, sides[1].watched];
    const report: CompareReport = {
      runs: [runs[0], runs[1]],
      ...compareRuns(watched),
      isStrict: options.strict ?? false,
    };
    if (options.format === 'json') printJson(reportAsJson(report));
    else print(reportAsText(report));
    if (!hasPassed(report)) process.exitCode = EXIT_FINDINGS;
  } catch (error) {
    reportCardError(error);
  } finally {
    watchdog.watch(outsideRun(systems[0]));
    for (const card of sides.flatMap(({ target }) => target.models)) endCard(card);
  }
}

function withChoicesOf(other: Target | undefined, system: LoadedSystem): LoadedSystem {
  if (!other || !('jumpers' in other.system)) return system;
  const isa = other.system;
  // A stock memory card offers other addresses beside another board's memory.
  const offers = ({ adf }: LoadedCard, [prompt, choice]: readonly [string, string]): boolean => {
    const { items = [] } = adf ? resolveConditions(adf, system.machine.symbols) : {};
    const item = items[uniqueNames(items.map((each) => each.prompt)).indexOf(prompt)];
    return item !== undefined && uniqueNames(item.choices.map(({ name }) => name)).includes(choice);
  };
  const choicesFor = (card: LoadedCard): PinnedChoices | undefined => {
    const choices = Object.entries(isa.choicesOf(card.slot));
    const isSame = card.stock !== 'memory' && choices.length > 0 && choices.every((each) => offers(card, each));
    return isSame ? Object.fromEntries(choices) : card.choices;
  };
  return { ...system, cards: system.cards.map((card) => ({ ...card, choices: choicesFor(card) })) };
}

async function assemble(
  loaded: LoadedSystem,
  given: readonly GivenStep[],
  watchdog: ModelWatchdog,
  options: BootOptions,
): Promise<Side> {
  const media = new Media(loaded, options, given);
  const change = plannedChanges(media);
  const onLoaded = (): void => watchdog.watch(outsideRun(loaded));
  const target = await makeTarget({ loaded, media, watchdog, options, onLoaded });
  const watched = new ComparedRun(target.system, loaded.cards);
  // The screens are compared before each answer too, since the guest may go on to clear them.
  const steps = given.flatMap((step, index): (ScriptStep | ScriptAction)[] => {
    if ('screenshotPath' in step) return [];
    if ('image' in step) return [change(step.drive, step.image)];
    const isAnswer = 'type' in step && index > 0 && 'expect' in given[index - 1];
    return isAnswer ? [{ screenshot: () => watched.noteScreen() }, step] : [step];
  });
  return { loaded, target, watched, steps };
}

async function runSide(
  { loaded, target, watched, steps }: Side,
  watchdog: ModelWatchdog,
  options: CompareOptions,
): Promise<Run> {
  const run: Run = new Run(target, {
    steps,
    limitSeconds: options.maxSeconds ?? usualSeconds(steps),
    attended: false,
    flush(): void {
      if (watched.endlessLevel !== undefined) run.ending ??= 'endlessInterrupt';
    },
    changeDiskette: () => '',
  });
  watchdog.watch({
    progress: () => target.system.machine.seconds,
    suspect: simulatedCard(loaded),
    onSignal: (signal) => run.interrupt(signal),
    end({ hang }): number {
      if (hang) note(`On the ${watched.name}: ${hang}`);
      return EXIT_FINDINGS;
    },
  });
  watchdog.catchSignals();
  try {
    await runHeadless(run);
    if (run.ending === 'script') watched.settle();
    return run;
  } catch (error) {
    if (error instanceof CardError) note(`The run on the ${watched.name} was stopped.`);
    throw error;
  } finally {
    watchdog.watch(outsideRun(loaded));
  }
}
