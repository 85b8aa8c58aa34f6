import { adfFileName, classifyFileName, formatId } from '@mca-kit/adf-parser';
import { joined } from '@mca-kit/sim';
import { fileReport } from '../analysis/client.ts';
import { diskChanges, isOnDisk, renameOnDisk } from '../serving/disk.ts';
import { languageOf, withBaseName } from '../serving/names.ts';
import { notify } from '../ui/notices.tsx';
import { modelledCards } from '../workspace/card-files.ts';
import { baseName, isUnsaved, type WorkspaceFile } from '../workspace/file.ts';
import { renameFile } from '../workspace/renaming.ts';
import { update, workspace } from '../workspace/store.ts';
import { changeFile, findFile, freeName } from '../workspace/workspace.ts';
import { askForName } from './name-dialog.tsx';
import { saveFile } from './save.tsx';

/** The name by which Setup would look for an ADF, if the file is named after another ID. The extension keeps its case. */
export function nameForId({ name }: WorkspaceFile): string | undefined {
  const summary = fileReport(name);
  const base = baseName(name);
  const mismatch = summary?.diagnostics.find(({ code }) => code === 'id-mismatch');
  if (!summary || !mismatch || classifyFileName(base)?.id === summary.id) return undefined;
  // An ID that lacks its h is a slip, and has a Quick Fix.
  const wanted = adfFileName(summary.id);
  return mismatch.message.includes(wanted) ? wanted.slice(0, -'ADF'.length) + base.slice(-'ADF'.length) : undefined;
}

/** On disk the new ID is saved too, since the file would otherwise hold the old one under the new name. */
export async function renameAfterId(file: WorkspaceFile, base: string): Promise<void> {
  if (diskChanges.peek().has(file.name)) throw new Error(`${file.name} has changed on disk. Choose a version first.`);
  const name = await rename(file, base);
  const current = findFile(workspace.peek(), name);
  if (current && isOnDisk(current) && isUnsaved(current)) await saveFile(current);
  mentionOldId(name, classifyFileName(baseName(file.name))?.id);
}

/** A card's logic has its ID too, and would now answer with the wrong one. */
function mentionOldId(adf: string, id: number | undefined): void {
  if (id === undefined) return;
  const literal = new RegExp(`(0x|'h)0*${id.toString(16)}\\b`, 'i');
  const models = modelledCards(workspace.peek()).flatMap((card) => (card.adf === adf ? card.model : []));
  const places = [...new Set(models)].flatMap((model) => {
    const lines = findFile(workspace.peek(), model)?.text.split('\n') ?? [];
    return lines.flatMap((line, index) => (literal.test(line) ? `${model}:${index + 1}` : []));
  });
  if (places.length > 0) notify('warning', `The model still has the old ID, ${formatId(id)}h, at ${joined(places)}.`);
}

export function askForNewName(file: WorkspaceFile): void {
  askForName({
    title: `Rename ${file.name}`,
    label: file.isSource
      ? 'The slots follow the new name. Imports and includes do not.'
      : "Set Configuration looks for @ and the adapter's ID, as in @6A10.ADF.",
    initial: baseName(file.name),
    verb: 'Rename',
    run: (base) => rename(file, base),
  });
}

/** Gives the new name. */
async function rename(file: WorkspaceFile, base: string): Promise<string> {
  const { name, isSource } = file;
  if (base === '') throw new Error('A file needs a name.');
  const wanted = withBaseName(name, base);
  if (wanted === name || !findFile(workspace.peek(), name)) return name;
  if (isSource && languageOf(base) !== languageOf(name)) throw new Error(`${base} is a name for another kind of file.`);
  if ((isSource || isOnDisk(file)) && findFile(workspace.peek(), wanted)) throw new Error(`${wanted} is open already.`);
  if (isOnDisk(file)) {
    await renameOnDisk(name, base);
    notify('good', `Renamed ${name} to ${base} on disk.`);
    return wanted;
  }
  // It is no longer the file on a diskette, or on the disk of another mca edit command.
  const newName = isSource ? wanted : freeName(workspace.peek(), base);
  update(renameFile, name, newName);
  update(changeFile, newName, { revision: undefined });
  return newName;
}
