// What a file that was dropped or picked is, apart from disk images.
import { classifyFileName } from '@mca-kit/adf-parser';
import { isDataName, languageOf, pathsNamedIn } from '../serving/names.ts';
import { baseName, type WorkspaceFile } from './file.ts';
import { sourcesOf, type Workspace } from './workspace.ts';

/** The largest option ROM. A longer .bin may be a diskette. */
const MAX_ROM_BYTES = 128 * 1024;

/** The path by which an open source names a file. A dropped file has lost its folder, and this gives it back. */
export function namedAs(workspace: Workspace, name: string): { from: string; path: string } | undefined {
  return sourcesOf(workspace)
    .flatMap((source) => pathsNamedIn(source.name, source.text).map((path) => ({ from: source.name, path })))
    .find(({ path }) => baseName(path) === name);
}

/** Any other JSON file is taken for a system.json. */
export function isSourceFile(workspace: Workspace, name: string): boolean {
  if (languageOf(name) !== 'json') return languageOf(name) !== undefined;
  return /(^|\.)(pins|waivers)\./i.test(name) || (!/system/i.test(name) && namedAs(workspace, name) !== undefined);
}

export function isDataFile(workspace: Workspace, name: string, sizeBytes: number): boolean {
  if (/\.(adf|img)$/i.test(name)) return false;
  return (isDataName(name) && sizeBytes <= MAX_ROM_BYTES) || namedAs(workspace, name) !== undefined;
}

/** An ADF with faults is still one, and so is an empty file that is about to be written. */
export function holdsAdf({ name, text }: WorkspaceFile): boolean {
  return (
    classifyFileName(baseName(name)) !== undefined ||
    (/^\s*(AdapterId|AdapterName|NumBytes|NamedItem)\b/im.test(text) && !/\.(md|html?)$/i.test(name))
  );
}
