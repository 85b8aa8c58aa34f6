// Finds the files of a card by their usual names.
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { type Adf, isAdapterName } from '@mca-kit/adf-parser';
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

/**
 * The card in a folder that has no system.json: one ADF, and either Verilog or VHDL with a pins.json, or a model
 * named `card`. Gives nothing for a folder with no model.
 * Throws a ModelError for half a card, which must not pass for an ADF alone.
 */
export function findCardFiles(folder: string): CardFiles | undefined {
  const paths = pathsIn(folder);
  const pinMap = withExtension(join(folder, 'pins'), ['.json']);
  const card = withExtension(join(folder, 'card'), SOURCE_EXTENSIONS);
  const [plain, vhdl] = [/\.s?v$/i, /\.vhdl?$/i].map((name) => paths.filter((path) => name.test(path)));
  const verilog = plain.length === 0 && pinMap ? vhdl : plain;
  if (!pinMap && !card && verilog.length === 0) return undefined;

  const refusal = (trouble: string): ModelError =>
    new ModelError(`${shownPath(folder)} has ${trouble}; name the card's files in a system.json there`);
  const adfs = paths.filter(isAdapterFile);
  if (adfs.length !== 1) throw refusal(`a model and ${adfs.length > 0 ? `${adfs.length} ADFs` : 'no ADF'}`);
  if (card && !(pinMap && verilog.length > 0)) return { adf: adfs[0], model: [card] };
  if (verilog.length === 0) throw refusal('a pins.json and no Verilog file');
  return { adf: adfs[0], model: verilog, pinMap };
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

/** NAME.verify.ts for the model NAME, or else verify.ts beside the pin map, the model or the ADF. */
export function findScript(files: CardFiles): string | undefined {
  return findCompanion(files, 'verify', SOURCE_EXTENSIONS);
}

/** As the script is found. With no model, NAME is that of the ADF. */
export function findWaiverFile(files: CardFiles): string | undefined {
  return findCompanion(files, 'waivers', ['.json']);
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
