import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Adf, DecodeError, decode, parse, resolveConditions } from '@mca-kit/adf-parser';
import { ISA_MACHINES, type IsaMachineName, isIsaMachineName } from '@mca-kit/machines';
import { DEFAULT_MACHINE, MACHINES } from '@mca-kit/pos-sim';
import { joined } from '@mca-kit/sim';
import { parseSystemFile, type SystemFile } from '@mca-kit/system';
import type { Adapter, CardModel, CardOptions } from '../adapter/api.ts';
import type { Bench } from '../bench/api.ts';
import { CardBench } from '../bench/card-bench.ts';
import type { IsaSubject } from '../bench/isa-bench.ts';
import type { Engine } from '../verilog/model.ts';
import { type CardFiles, findCardFiles, findIsaDesign, refuseChannelDesign } from './card-folder.ts';
import { loadAdapter, loadIsaDesign } from './load-adapter.ts';
import { ModelError, shownPath } from './model-error.ts';
import { isFile } from './user-modules.ts';

export interface OpenBench extends Bench {
  /** Writes `waveform()` to a VCD file. */
  saveWaveform(path: string | URL): void;
  /** Ends a Verilog card's simulator, or calls a TypeScript card's `onEnd`. */
  close(): void;
}

export interface BenchOptions {
  /** Which slot of the system.json; the first with a model unless given. */
  readonly slot?: number;
  /** Used in place of the model file, so that the test runner's watch mode and coverage see the card. */
  readonly adapter?: Adapter;
  /** Used in place of the slot's `options`. */
  readonly options?: CardOptions;
  /** For a Verilog card. Without it the netlist engine runs, unless the design needs Icarus. */
  readonly engine?: Engine;
  /** Makes the bench that ISA or EISA board's. For a card that has only an ISA design it is `ami-386xt` unless given. */
  readonly machine?: IsaMachineName;
}

class FileBench extends CardBench implements OpenBench {
  saveWaveform(path: string | URL): void {
    writeFileSync(path, this.waveform());
  }

  close(): void {
    this.card.close?.();
  }
}

/**
 * Puts a card on the test bench, disabled, as after power-on. `path` is a system.json, or a folder that holds one or
 * that holds one ADF and a card.ts. With `adapter`, it may be the ADF itself.
 * On an ISA board the card is live at once, with its jumpers at the first choices that it can have.
 */
export async function openBench(path: string | URL, options: BenchOptions = {}): Promise<OpenBench> {
  const files = await locateCard(path instanceof URL || /^file:/.test(path) ? fileURLToPath(path) : path, options);
  const adf = readAdf(files.adf);
  const cardOptions = options.options ?? files.options;
  const isaFiles = options.adapter ? undefined : findIsaDesign(files);
  const { machine = isaFiles && isaFiles.pinMap === files.pinMap ? 'ami-386xt' : undefined } = options;
  if (machine !== undefined && !isIsaMachineName(machine)) {
    throw new RangeError(`the machine is ${joined(Object.keys(ISA_MACHINES), 'or')}, not ${JSON.stringify(machine)}`);
  }
  if (machine && isaFiles) {
    const design = await loadIsaDesign(isaFiles, options.engine);
    return onIsa(adf, ({ subjectOfDesign }) => subjectOfDesign(design, adf, machine, cardOptions));
  }
  if (machine && !options.adapter) refuseChannelDesign(files.model, machine);
  const adapter = options.adapter ?? (await loadAdapter(files.model, files.pinMap, options.engine));
  const create = (): CardModel => adapter.create(adf, cardOptions);
  return machine
    ? onIsa(adf, ({ subjectOfModel }) => subjectOfModel(create, adf, machine))
    : new FileBench(adf, create());
}

type IsaBenchModule = typeof import('../bench/isa-bench.ts');

/** Every card imports this file, so the ISA bus is loaded only when it is wanted. */
async function onIsa(adf: Adf, subjectFrom: (module: IsaBenchModule) => IsaSubject): Promise<OpenBench> {
  const module = await import('../bench/isa-bench.ts');
  const bench = new module.IsaBench(adf, subjectFrom(module));
  bench.configure();
  return Object.assign(bench, { saveWaveform: (path: string | URL): void => writeFileSync(path, bench.waveform()) });
}

type SlotFiles = CardFiles & { readonly options?: CardOptions };

async function locateCard(path: string, { slot, adapter }: BenchOptions): Promise<SlotFiles> {
  if (adapter && /\.adf$/i.test(path)) return { adf: path, model: [] };
  const systemFile = /\.json$/i.test(path) ? path : join(path, 'system.json');
  const files = isFile(systemFile) ? await slotFiles(systemFile, slot) : findCardFiles(path);
  if (files) return files;
  throw new ModelError(`${shownPath(path)}: found no slot with an "adf" and a "model", and no card.ts beside one ADF`);
}

async function slotFiles(systemFile: string, slot: number | undefined): Promise<SlotFiles | undefined> {
  const { slots = {} } = (await parseSystemFile(readText(systemFile), shownPath(systemFile))).value as SystemFile;
  const entry = slot === undefined ? Object.values(slots).find(({ model }) => model) : slots[slot];
  if (!entry?.adf || !entry.model) return undefined;
  const inFolder = (file: string): string => resolve(dirname(systemFile), file.replaceAll('\\', '/'));
  const model = [entry.model].flat().map(inFolder);
  return { adf: inFolder(entry.adf), model, pinMap: entry.pins && inFolder(entry.pins), options: entry.options };
}

function readAdf(path: string): Adf {
  const { model, diagnostics } = parse(readText(path));
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new ModelError(`${shownPath(path)}:${error.source.line}:${error.source.column}: ${error.message}`);
  return resolveConditions(model, MACHINES[DEFAULT_MACHINE].symbols);
}

function readText(path: string): string {
  try {
    return decode(readFileSync(path)).text;
  } catch (error) {
    throw error instanceof DecodeError ? new ModelError(`cannot read ${shownPath(path)}: ${error.message}`) : error;
  }
}
