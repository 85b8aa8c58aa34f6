// Finds the files of each design in a system, and has it judged. The command and the library share this.

import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  type CardModel,
  type Engine,
  FixedDisk,
  type RunningVerification,
  STOCK_CARDS,
  type VerifyReport,
} from '@mca-kit/adapter-kit';
import {
  describeThrown,
  findDesignNotRun,
  findIsaDesign,
  findLogicNotRun,
  findScript,
  findWaiverFile,
  type IsaDesignFiles,
  kindOfFile,
  loadIsaDesign,
  loadScript,
  refuseChannelDesign,
} from '@mca-kit/adapter-kit/node';
import {
  type CardVerdict,
  type JudgeOptions,
  judgeAdfAlone,
  judgeCard,
  judgeIsaCard,
  parseWaivers,
  subjectOfDesign,
  subjectOfModel,
  type UntestedFiles,
  type Verdict,
  type Waiver,
} from '@mca-kit/adapter-kit/report';
import {
  type Adf,
  adfFileName,
  check,
  formatId,
  hasErrors,
  MAX_FILE_BYTES,
  resolveConditions,
} from '@mca-kit/adf-parser';
import { tidyName } from '@mca-kit/pos-sim';
import { groupBy } from '@mca-kit/sim';
import { LoadError, type LoadedCard, type LoadedSystem } from '@mca-kit/system';
import { readFile } from '../files.ts';
import { loading } from '../system/disk-access.ts';
import { adapterFor, asLoadError } from '../system/models.ts';
import type { EngineOptions } from '../watchdog/option.ts';

/** A disk adapter is given a blank drive, never the system's image. */
const SCRATCH_DISK_BYTES = 0x100000;

export interface JudgeSystemOptions extends EngineOptions {
  /** The paths that named the system. */
  readonly given: readonly string[];
  readonly exhaustive?: boolean;
  /** Runs the loading of a user's file, as under a time limit. */
  guard?<T>(slot: number, file: string | undefined, load: () => Promise<T>): Promise<T>;
  /** `verdictOf` is for a run that must be abandoned. */
  onStart?(card: LoadedCard, run: RunningVerification, verdictOf: (report: VerifyReport) => CardVerdict): void;
  onProgress?(card: LoadedCard, doing: string, share: number): void;
  onVerdict?(card: LoadedCard, verdict: CardVerdict): void;
}

/** The slots that hold one design, which is verified once. */
interface Design {
  readonly card: LoadedCard;
  readonly slots: readonly number[];
  readonly waiverFile?: string;
  /** On an ISA board, its own design is tested in place of the slot's model. */
  readonly isaFiles?: IsaDesignFiles;
}

/** Throws a LoadError. */
export async function judgeSystem(system: LoadedSystem, options: JudgeSystemOptions): Promise<CardVerdict[]> {
  if (system.cards.length === 0) throw new LoadError(`${system.path ?? options.given[0]} has no card to verify`);
  const verdicts: CardVerdict[] = [];
  for (const design of designsOf(system)) {
    const verdict = await judgeDesign(design, system, options).catch((error) => {
      throw asLoadError(error);
    });
    options.onVerdict?.(design.card, verdict);
    verdicts.push(verdict);
  }
  return verdicts;
}

function designsOf({ cards, isaMachine }: LoadedSystem): Design[] {
  const groups = groupBy(cards, (card) =>
    JSON.stringify([card.id, card.file, card.stock, card.model, card.pinMap, card.options]),
  );
  const designs = [...groups.values()].map((twins): Design => {
    const [card] = twins;
    const adf = card.stock ? undefined : card.file;
    const isaFiles = adf && isaMachine ? findIsaDesign({ ...card, adf }) : undefined;
    const waiverFile = adf && findWaiverFile({ ...card, adf }, isaMachine !== undefined);
    return { card, slots: twins.map(({ slot }) => slot), waiverFile, isaFiles };
  });
  for (const { card, waiverFile } of designs) {
    const other = designs.find((each) => waiverFile && each.waiverFile === waiverFile && !isSameCard(each.card, card));
    if (!other) continue;
    const cure = 'name it NAME.waivers.json, after the model that it is for, or after the ADF if there is no model';
    throw new LoadError(
      `${waiverFile} would serve the different cards of slots ${card.slot} and ${other.card.slot}; ${cure}`,
    );
  }
  return designs;
}

function isSameCard(a: LoadedCard, b: LoadedCard): boolean {
  return a.file === b.file && a.model.join() === b.model.join();
}

async function judgeDesign(design: Design, system: LoadedSystem, options: JudgeSystemOptions): Promise<CardVerdict> {
  const { card, slots, waiverFile, isaFiles } = design;
  const { slot, source, stock } = card;
  const { model, pinMap } = isaFiles ?? card;
  const { isaMachine: machine } = system;
  if (!card.adf) throw new LoadError(`cannot verify slot ${slot}: ${adfFileName(card.id)} was not found`);
  const path = card.file ?? adfFileName(card.id);
  const subject = {
    slots,
    id: formatId(card.id),
    name: tidyName(card.adf.name),
    adf: path,
    waiverFile:
      waiverFile ??
      (stock || source?.image ? undefined : join(dirname(path), machine ? 'waivers.isa.json' : 'waivers.json')),
  };
  const evidence = {
    diagnostics: source && check(source.parsed, { fileName: source.name }),
    waivers: await readWaivers(waiverFile),
  };
  if (!stock && !isaFiles && model.length === 0) {
    const untested = filesNotRun(card, system, options.given);
    return { ...subject, untested, ...judgeAdfAlone('there is no model, so only the ADF was checked', evidence) };
  }
  if (source && hasErrors(source.parsed.diagnostics)) {
    const files = model.map((file) => ({ path: file, kind: kindOfFile(file) ?? 'model' }));
    return { ...subject, untested: { files, advice: [] }, ...judgeAdfAlone('the ADF cannot be read', evidence) };
  }

  const { guard = (_slot, _file, load) => load() } = options;
  const adf = resolveConditions(card.adf, system.machine.symbols);
  const judge = await guard(slot, model[0], () => loadJudge(design, adf, system, options.engine));
  const scriptPath = stock ? undefined : findScript({ adf: path, model, pinMap }, machine !== undefined);
  const script = scriptPath ? await guard(slot, scriptPath, () => loadScript(scriptPath, adf)) : undefined;
  const tested = stock
    ? { kind: 'stock card', files: [stock] }
    : { kind: kindOfFile(model[0]) ?? 'model', files: model, pinMap, script: scriptPath };
  const untested = stock || pinMap ? undefined : filesNotRun(card, system, options.given);
  const whole = (verdict: Verdict): CardVerdict => ({ ...subject, model: tested, untested, ...verdict });
  return whole(
    judge({
      ...evidence,
      script: stock ? STOCK_CARDS[stock].script : script,
      exhaustive: options.exhaustive,
      describeError: describeThrown,
      onProgress: (doing, share) => options.onProgress?.(card, doing, share),
      onStart: (run, weigh) => options.onStart?.(card, run, (report) => whole(weigh(report))),
    }),
  );
}

/** Loads the model for the system's bus, and gives what runs that bus's experiments on it. */
async function loadJudge(
  { card, isaFiles }: Design,
  adf: Adf,
  system: LoadedSystem,
  engine: Engine | undefined,
): Promise<(options: JudgeOptions) => Verdict> {
  const { isaMachine: machine } = system;
  if (machine && isaFiles) {
    const subject = subjectOfDesign(await loadIsaDesign(isaFiles, engine), adf, machine, card.options);
    return (options) => judgeIsaCard(adf, subject, options);
  }
  if (machine) refuseChannelDesign(card.model, machine);
  const adapter = await adapterFor(card, system, new FixedDisk(new Uint8Array(SCRATCH_DISK_BYTES)), engine);
  const create = (): CardModel => adapter.create(adf, card.options);
  if (machine) return (options) => judgeIsaCard(adf, subjectOfModel(create, adf, machine), options);
  return (options) => judgeCard(adf, create, options);
}

async function readWaivers(file: string | undefined): Promise<Waiver[]> {
  if (!file) return [];
  return parseWaivers(new TextDecoder().decode(loading(() => readFile(file, MAX_FILE_BYTES))), file);
}

function filesNotRun(
  { file = '', source, model }: LoadedCard,
  system: LoadedSystem,
  given: readonly string[],
): UntestedFiles {
  const folders = given.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  const near = [dirname(source?.image ?? file), ...(system.path ? [dirname(system.path)] : folders)];
  const roots = [...new Set(near.map((folder) => resolve(folder)))];
  // A card's ISA design is for another run.
  const isaFiles = findIsaDesign({ adf: file, model });
  const used = [...system.cards, ...(isaFiles && model.length > 0 ? [isaFiles] : [])].flatMap((card) =>
    card.model.concat(card.pinMap ?? []),
  );
  return model.length > 0 ? findLogicNotRun(roots, used) : findDesignNotRun(file, roots, used, system.path);
}
