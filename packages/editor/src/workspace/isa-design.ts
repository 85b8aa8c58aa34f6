// A card's ISA design among a workspace's files, found as `mca boot` finds it on disk.
import { isAdapterName } from '@mca-kit/adf-parser';
import { attempted } from '@mca-kit/sim';
import { languageOf, nameFrom } from '../serving/names.ts';
import { baseName } from './file.ts';
import { adfsOf, findFile, sourcesOf, type Workspace } from './workspace.ts';

export interface DesignNames {
  readonly model: readonly string[];
  readonly pinMap?: string;
}

/** Its own pin map is for ISA; or NAME.isa.json lies beside NAME.json; or pins.isa.json lies beside it, and no other ADF. */
export function isaDesignOf(
  workspace: Workspace,
  own: DesignNames & { readonly adf: string },
): DesignNames | undefined {
  const peekAt = (name: string): { readonly bus?: unknown; readonly files?: unknown } =>
    attempted(() => JSON.parse(findFile(workspace, name)?.text ?? '')) ?? {};
  const isBeside = (name: string, other: string): boolean => nameFrom(other, baseName(name)) === name;
  const hasOneAdf = (file: string): boolean =>
    adfsOf(workspace).filter(({ name }) => isAdapterName(baseName(name)) && isBeside(name, file)).length < 2;

  const isOwn = own.pinMap !== undefined && (/\.isa\.json$/i.test(own.pinMap) || peekAt(own.pinMap).bus === 'isa');
  const candidates = [
    ...(own.pinMap ? [own.pinMap.replace(/(\.json)?$/i, '.isa.json')] : []),
    ...[...own.model.slice(0, 1), own.adf].filter(hasOneAdf).map((file) => nameFrom(file, 'pins.isa.json')),
  ];
  const pinMap = isOwn ? own.pinMap : candidates.find((name) => findFile(workspace, name));
  if (pinMap === undefined) return undefined;

  const { files } = peekAt(pinMap);
  if (Array.isArray(files)) return { pinMap, model: files.map((file) => nameFrom(pinMap, String(file))) };
  if (isOwn) return { pinMap, model: own.model };
  const beside = sourcesOf(workspace)
    .flatMap(({ name }) => (isBeside(name, pinMap) ? name : []))
    .sort();
  const kinds = [beside.filter((name) => /\.s?v$/i.test(name)), beside.filter((name) => languageOf(name) === 'vhdl')];
  return { pinMap, model: kinds.find(({ length }) => length > 0) ?? [] };
}
