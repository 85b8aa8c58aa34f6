// Finds the files of a card by their usual names.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { type Adf, isAdapterName } from '@mca-kit/adf-parser';
import { attempted } from '@mca-kit/sim';
import { importScript } from '../modules/card-exports.ts';
import { SOURCE_EXTENSIONS } from '../modules/import-file.ts';
import type { VerifyScript } from '../verify/script.ts';
import { ModelError, shownPath } from './model-error.ts';
import { isFile, NODE_HOST } from './user-modules.ts';

/** Every path can be opened from the working folder. */
export interface CardFiles {
  readonly adf: string;
  readonly model: readonly string[];
  readonly pinMap?: string;
}

export interface IsaDesignFiles extends CardFiles {
  readonly pinMap: string;
}

const VERILOG_NAME = /\.s?v$/i;
const VHDL_NAME = /\.vhdl?$/i;

/**
 * The card in a folder that has no system.json: one ADF, and either Verilog or VHDL with a pins.json, or a model
 * named `card`, or else a design with a pins.isa.json. Gives nothing for a folder with no model.
 * Throws a ModelError for half a card, which must not pass for an ADF alone.
 */
export function findCardFiles(folder: string): CardFiles | undefined {
  const paths = pathsIn(folder);
  const pinMap = withExtension(join(folder, 'pins'), ['.json']);
  const card = withExtension(join(folder, 'card'), SOURCE_EXTENSIONS);
  const [plain, vhdl] = [VERILOG_NAME, VHDL_NAME].map((name) => paths.filter((path) => name.test(path)));
  const verilog = plain.length === 0 && pinMap ? vhdl : plain;
  const ownMap = pinMap ?? (card ? undefined : withExtension(join(folder, 'pins.isa'), ['.json']));
  if (!ownMap && !card && verilog.length === 0) return undefined;

  const refusal = (trouble: string): ModelError =>
    new ModelError(`${shownPath(folder)} has ${trouble}; name the card's files in a system.json there`);
  const adfs = paths.filter(isAdapterFile);
  if (adfs.length !== 1) throw refusal(`a model and ${adfs.length > 0 ? `${adfs.length} ADFs` : 'no ADF'}`);
  if (card && !(pinMap && verilog.length > 0)) return { adf: adfs[0], model: [card] };
  if (ownMap && isIsaMap(ownMap)) {
    const model = isaFilesOf(ownMap, []);
    if (model.length > 0) return { adf: adfs[0], model, pinMap: ownMap };
  }
  if (verilog.length === 0) throw refusal(`a ${basename(ownMap ?? 'pins.json')} and no Verilog file`);
  return { adf: adfs[0], model: verilog, pinMap };
}

/**
 * A card's ISA design, if it has one: its own pin map is for ISA; or NAME.isa.json lies beside the pin map NAME.json;
 * or pins.isa.json lies beside its model or its ADF, in a folder that has no other ADF.
 */
export function findIsaDesign({ adf, model, pinMap }: CardFiles): IsaDesignFiles | undefined {
  const folders = [...model.slice(0, 1), adf].map((file) => dirname(file));
  const stems = [
    ...(pinMap ? [`${pinMap.replace(/\.json$/i, '')}.isa`] : []),
    ...folders
      .filter((folder) => pathsIn(folder).filter(isAdapterFile).length < 2)
      .map((folder) => join(folder, 'pins.isa')),
  ];
  const found = pinMap && isIsaMap(pinMap) ? pinMap : stems.map((stem) => withExtension(stem, ['.json'])).find(Boolean);
  return found === undefined
    ? undefined
    : { adf, model: isaFilesOf(found, found === pinMap ? model : []), pinMap: found };
}

/** For a card with no ISA design of its own. A model can have jumpers in place of POS, and a design's pins cannot. */
export function refuseChannelDesign([file = '']: readonly string[], machine: string): void {
  if (!VERILOG_NAME.test(file) && !VHDL_NAME.test(file)) return;
  const cure = "give the card's ISA design a pins.isa.json beside its pin map";
  throw new ModelError(`${shownPath(file)} is a Micro Channel design, which does not fit the ${machine}; ${cure}`);
}

/** A map that cannot be read is reported when it is loaded. */
function peekAt(pinMap: string): { readonly bus?: unknown; readonly files?: unknown } {
  return attempted(() => JSON.parse(readFileSync(pinMap, 'utf8').replace(/^\ufeff/, ''))) ?? {};
}

function isIsaMap(pinMap: string): boolean {
  return /\.isa\.json$/i.test(pinMap) || peekAt(pinMap).bus === 'isa';
}

/** Those that the map names, or else those that the slot does, or else those beside the map. */
function isaFilesOf(pinMap: string, named: readonly string[]): readonly string[] {
  const { files } = peekAt(pinMap);
  if (Array.isArray(files)) return files.map((file) => join(dirname(pinMap), String(file).replaceAll('\\', '/')));
  const beside = [VERILOG_NAME, VHDL_NAME].map((name) => pathsIn(dirname(pinMap)).filter((path) => name.test(path)));
  return [named, ...beside].find(({ length }) => length > 0) ?? [];
}

function pathsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function isAdapterFile(path: string): boolean {
  return /\.adf$/i.test(path) && isAdapterName(basename(path));
}

/** NAME.verify.ts for the model NAME, or else verify.ts beside the pin map, the model or the ADF. On ISA, verify.isa.ts goes first. */
export function findScript(files: CardFiles, onIsa: boolean = false): string | undefined {
  const own = onIsa ? findCompanion(files, 'verify.isa', SOURCE_EXTENSIONS) : undefined;
  return own ?? findCompanion(files, 'verify', SOURCE_EXTENSIONS);
}

/** As the script is found. With no model, NAME is that of the ADF. */
export function findWaiverFile(files: CardFiles, onIsa: boolean = false): string | undefined {
  const own = onIsa ? findCompanion(files, 'waivers.isa', ['.json']) : undefined;
  // The findings on one bus are not those on the other, so only a card that is for ISA alone may use waivers.json there.
  const isForOtherBus = onIsa && !(files.pinMap && isIsaMap(files.pinMap));
  return own ?? (isForOtherBus ? undefined : findCompanion(files, 'waivers', ['.json']));
}

function findCompanion(
  { adf, model: [model = adf], pinMap }: CardFiles,
  name: string,
  extensions: readonly string[],
): string | undefined {
  const own = `${model.slice(0, -extname(model).length)}.${name}`;
  const shared = [pinMap ?? model, model, adf].map((file) => join(dirname(file), name));
  return [own, ...shared].map((stem) => withExtension(stem, extensions)).find(Boolean);
}

/** Throws a ModelError. */
export function loadScript(path: string, adf: Adf): Promise<VerifyScript> {
  return importScript(NODE_HOST, resolve(path), adf);
}

function withExtension(stem: string, extensions: readonly string[]): string | undefined {
  return extensions.map((extension) => stem + extension).find(isFile);
}
