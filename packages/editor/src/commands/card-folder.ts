// A workspace as a folder that `mca boot` and `mca verify` take: written into the served folder, or downloaded.
import { formatId } from '@mca-kit/adf-parser';
import { fileReport } from '../analysis/client.ts';
import { commandServer, goToCard } from '../serving/client.ts';
import { servedListing } from '../serving/disk.ts';
import { nameFrom } from '../serving/names.ts';
import { attempt } from '../ui/notices.tsx';
import { download } from '../ui/transfer.ts';
import { bytesToSave } from '../workspace/file.ts';
import { currentId, deleteWorkspace, switchTo } from '../workspace/keeper.ts';
import { workspace } from '../workspace/store.ts';
import { forSharing, toBase64 } from '../workspace/stored.ts';
import { newSystemText } from '../workspace/system-file.ts';
import { adfsOf, EMPTY_WORKSPACE, type Workspace } from '../workspace/workspace.ts';
import { ensureTrusted } from './consent.tsx';
import { askForName } from './name-dialog.tsx';

function folderFiles(about: Workspace): (readonly [name: string, bytes: Uint8Array])[] {
  return [
    ...about.files.map((file) => [file.name, bytesToSave(file)] as const),
    ...(about.dataFiles ?? []).map(({ name, bytes }) => [name, bytes] as const),
    ['system.json', new TextEncoder().encode(newSystemText(forSharing(about), undefined))],
  ];
}

function folderName(about: Workspace): string {
  const id = fileReport(adfsOf(about)[0]?.name)?.id;
  return id === undefined ? 'card' : `card-${formatId(id).toLowerCase()}`;
}

export async function downloadCardFolder(): Promise<void> {
  const about = workspace.peek();
  const files = folderFiles(about);
  const { zipSync } = await import('fflate/browser');
  // A module above the card's folder must still unpack inside the ZIP's own.
  const levels = Math.max(...files.map(([name]) => nameFrom('', name).split('../').length));
  const home = `${folderName(about)}/`.repeat(levels);
  const zip = zipSync(Object.fromEntries(files.map(([name, bytes]) => [nameFrom(home, `./${name}`), bytes])));
  download(`${folderName(about)}.zip`, zip);
}

/** For a workspace that came from no disk, in a page whose `mca edit` has a folder. */
export function canSaveAsFolder(): boolean {
  const { served, files } = workspace.value;
  const listing = servedListing();
  return listing?.folder !== undefined && served?.key !== listing.key && files.length > 0;
}

export function askForFolder(): void {
  const { home = '', isHomeEmpty } = servedListing()?.folder ?? {};
  askForName({
    title: 'Save this card',
    label: isHomeEmpty
      ? `Its files and a system.json go into the folder "${home}". To give it a folder of its own there, name one.`
      : `Its files and a system.json go into a new folder of this name, inside "${home}".`,
    initial: isHomeEmpty ? '' : folderName(workspace.peek()),
    verb: 'Save to disk',
    otherActions: [{ label: 'Download instead', run: () => attempt(downloadCardFolder) }],
    run: (name) => saveAsFolder(name || undefined),
  });
}

/** The page then opens the files on disk. */
async function saveAsFolder(name: string | undefined): Promise<void> {
  if (!(await ensureTrusted(workspace.peek(), 'save'))) return;
  const [saved, id] = [workspace.peek(), currentId.peek()];
  await commandServer()?.createCard(
    name,
    folderFiles(saved).map(([file, bytes]) => [file, toBase64(bytes)]),
  );
  // The copy in this browser goes, unless it has changed in the meantime.
  if (workspace.peek() === saved) {
    switchTo(EMPTY_WORKSPACE);
    deleteWorkspace(id);
  }
  goToCard(name);
}
