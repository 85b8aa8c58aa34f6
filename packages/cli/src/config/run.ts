import {
  advise,
  automaticConfiguration,
  type CmosImage,
  type Configuration,
  decide,
  isModelled,
  machineName,
  readBack,
  recordedSystem,
  SetConfiguration,
  type System,
  writeConfiguration,
} from '@mca-kit/pos-sim';
import { AdfLibrary, cardFromAdf } from '@mca-kit/system';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { diskAccess } from '../system/disk-access.ts';
import { type LoadedSystem, loadCommandSystem } from '../system/index.ts';
import { print, printJson } from '../terminal.ts';
import { reportAsJson } from './json-report.ts';
import { type ConfigOptions, refuseIsaMachine } from './options.ts';
import type { ConfigReport } from './report.ts';
import { CmosStore, readIntactCmos } from './store.ts';
import { reportAsText } from './text-report.ts';

/** Enough to say whether a solution exists in all but the hardest systems, and soon spent in those. */
const OUTLOOK_BUDGET = 1e8;

async function openScreen(screen: SetConfiguration, onSave?: (configuration: Configuration) => string): Promise<void> {
  await (await import('./interactive.ts')).runScreen(screen, onSave);
}

/** Adds the cards that the CMOS records and the system does not describe, where their ADFs can be found. */
function withAdfsFor(cmos: CmosImage, system: LoadedSystem, library: AdfLibrary): System {
  const found = recordedSystem(system, cmos).cards.flatMap(({ slot, id, adf }) => {
    const source = adf ? undefined : library.find(id, slot);
    return source ? { ...cardFromAdf(source), slot, id } : [];
  });
  return { ...system, cards: [...system.cards, ...found] };
}

async function view(system: LoadedSystem, store: CmosStore, options: ConfigOptions): Promise<ConfigReport> {
  if (store.path === undefined)
    throw new UsageError('--view needs a saved CMOS: give --cmos FILE, or a system.json with "cmos"');
  const cmos = readIntactCmos(store.path);
  const disk = diskAccess(options.encoding);
  const library = new AdfLibrary(system.adfPaths.map(disk.search), disk, system.path ?? '.');
  const recorded = recordedSystem(withAdfsFor(cmos, system, library), cmos);
  const configuration = readBack(recorded, cmos, options);
  store.backUp();
  store.exportRaw(cmos);
  if (options.interactive) {
    await openScreen(new SetConfiguration(recorded, configuration, { ...options, viewOnly: true }));
  }
  const mismatches = system.cards.length > 0 ? automaticConfiguration(system, cmos).mismatches : [];
  return {
    cards: recorded.cards,
    configuration,
    mismatches,
    written: store.written,
    loadNotes: [...system.notes, ...library.notes],
  };
}

async function configure(system: LoadedSystem, store: CmosStore, options: ConfigOptions): Promise<ConfigReport> {
  const result = automaticConfiguration(system, store.start(), options);
  const { solution } = result;
  let { configuration } = result;
  const isUsable = !solution || solution.status === 'solved';
  if (options.interactive) {
    await openScreen(new SetConfiguration(system, configuration, options), (chosen) => {
      configuration = chosen;
      store.save(writeConfiguration(result.cmos, chosen, result.equipment));
      if (!isModelled(system.machine)) return 'No file is written: the CMOS layout of this board is not known.';
      return store.path === undefined || options.dryRun
        ? 'No file is written: that takes --cmos FILE, without --dry-run.'
        : `The CMOS is in ${store.path}.`;
    });
  } else if (isUsable) {
    store.save(result.cmos);
  }
  store.backUp();

  const hasCmos = store.path !== undefined || options.restore !== undefined;
  const mismatches = hasCmos && !options.reset ? result.mismatches : [];
  const report = { cards: system.cards, configuration, mismatches, written: store.written, loadNotes: system.notes };
  if (solution?.configuration === configuration) {
    return { ...report, solver: { solution, advice: advise(system, solution, options) } };
  }
  const mayHelp = configuration.notes.some(({ kind }) => kind === 'unnoticed-conflict' || kind === 'card-off');
  if (configuration.conflicts.length === 0 && !mayHelp) return report;
  return { ...report, outlook: decide(system, { ...options, budget: options.budget ?? OUTLOOK_BUDGET }) };
}

function hasFindings({ configuration, solver }: ConfigReport): boolean {
  const { ok, conflicts, notes } = configuration;
  const unsolved = solver !== undefined && solver.solution.status !== 'solved';
  return !ok || unsolved || conflicts.length > 0 || notes.some(({ kind }) => kind === 'faulty-adf');
}

/** The first flag that reads or writes a CMOS. */
function cmosFlag({ cmos, view, backup, restore, exportRaw }: ConfigOptions): string | undefined {
  const flags = { '--cmos': cmos, '--view': view, '--backup': backup, '--restore': restore, '--export-raw': exportRaw };
  return Object.entries(flags).find(([, value]) => value !== undefined)?.[0];
}

/** Boards keep their configuration in different places, and a planar file does not say where. */
function refuseUnknownCmos({ machine, cmosPath }: LoadedSystem, options: ConfigOptions): void {
  const use = cmosFlag(options) ?? (cmosPath && '"cmos"');
  if (isModelled(machine) || !use) return;
  throw new UsageError(
    `the CMOS layout of ${machineName(machine)} is not known, so none can be read or written; leave out ${use}, and set the choices with the machine's own Reference Diskette`,
  );
}

export async function runConfig(paths: readonly string[], options: ConfigOptions): Promise<void> {
  refuseIsaMachine(options.machine);
  if (paths.length === 0 && !options.view) {
    throw new UsageError('config needs a SYSTEM: a system.json, or ADFs that fill slots 1, 2, ...');
  }
  const system = await loadCommandSystem(paths, { ...options, modelledOnly: cmosFlag(options) !== undefined });
  refuseIsaMachine(system.isaMachine);
  refuseUnknownCmos(system, options);
  const store = new CmosStore(options.cmos ?? system.cmosPath, options);
  const report = await (options.view ? view : configure)(system, store, options);
  if (options.format === 'json') printJson(reportAsJson(report));
  else print(reportAsText(report, options.explain ?? false));
  if (hasFindings(report)) process.exitCode = EXIT_FINDINGS;
}
