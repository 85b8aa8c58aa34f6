// Opening what the user picks or drops: ADFs, the files of their models, a system.json and disk images, in any mixture.
import { classifyFileName, type Encoding, isAdapterName, MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import { MAX_IMAGE_BYTES, MAX_ZIP_BYTES } from '@mca-kit/diskette';
import { messageOf } from '@mca-kit/sim';
import { isPlanarFile, type SystemFile } from '@mca-kit/system';
import { analyser } from '../analysis/client.ts';
import { openImage } from '../commands/images.tsx';
import { isSavedState, restoreFromFile } from '../commands/machine.tsx';
import { languageOf, nameFrom } from '../serving/names.ts';
import { isImage, MAX_IMAGE_FILE_BYTES, type PathNames } from '../serving/protocol.ts';
import { sideTab } from '../ui/layout.ts';
import { attempt, notify } from '../ui/notices.tsx';
import { openVcd } from '../waveform/opened-file.ts';
import { untrustedFiles, withTrust } from './card-files.ts';
import { filesOf, holdsFiles, isDownload, sectorsOf } from './containers.ts';
import { holdsAdf, isDataFile, isSourceFile, namedAs } from './dropped.ts';
import { EXAMPLE } from './example.ts';
import { baseName, isAdfPath, openFile, openSource, type WorkspaceFile } from './file.ts';
import { driveA } from './images.ts';
import { setSlotsAside, switchTo } from './keeper.ts';
import { withModelBeside } from './models.ts';
import { isAlike, matchName } from './slot-entries.ts';
import { selectFile, update, workspace } from './store.ts';
import { forSharing } from './stored.ts';
import { cardToInsert, nameAt, withSystemFile } from './system-file.ts';
import {
  addFile,
  adfsOf,
  cardsOf,
  EMPTY_WORKSPACE,
  freeName,
  freeSlots,
  insertCard,
  setCard,
  setDataFile,
  setPlanar,
  sourcesOf,
} from './workspace.ts';

export async function openFiles(files: readonly File[]): Promise<void> {
  // Code comes first, since it tells which files are its data. A system.json comes last, when those that it names are open.
  const isJson = ({ name }: File): boolean => languageOf(name) === 'json';
  const rank = (file: File): number => (isJson(file) ? 2 : languageOf(file.name) ? 0 : 1);
  const systems: File[] = [];
  const before = workspace.peek();
  for (const file of files.toSorted((a, b) => rank(a) - rank(b))) {
    const current = workspace.peek();
    if (isSourceFile(current, file.name)) await attempt(() => openSourceFile(file));
    else if (isJson(file)) systems.push(file);
    else await attempt(() => (isDataFile(current, file.name, file.size) ? openDataFile(file) : openAdfOrImage(file)));
  }
  const hasGained = sourcesOf(workspace.peek()).length > 0 && workspace.peek().files !== before.files;
  if (systems.length === 0 && hasGained) update(withModelBeside);
  for (const file of systems) await attempt(() => openSystemFile(file));
}

/** Where the open sources expect a file of this name. */
function placeFor(name: string): string {
  const named = namedAs(workspace.peek(), name);
  return named ? nameFrom(named.from, named.path) : name;
}

async function openSourceFile(file: File): Promise<void> {
  const bytes = await bytesOf(file, MAX_FILE_BYTES);
  const opened = openSource(file.name, bytes);
  leaveExample();
  const name = placeFor(file.name);
  if (addUnlessOpen({ ...opened, name }) === undefined) selectFile(name);
}

async function openDataFile(file: File): Promise<void> {
  const bytes = await bytesOf(file, MAX_FILE_BYTES);
  if (bytes.length > MAX_FILE_BYTES) throw new Error(`Cannot open ${file.name}: a card's data file is at most 1 MB.`);
  const name = placeFor(file.name);
  const { files, dataFiles } = workspace.peek();
  if (files.some((open) => open.name === name) || dataFiles?.some((open) => open.name === name && open.revision)) {
    throw new Error(`${name} was not opened: the workspace has one already. If that is on disk, replace it there.`);
  }
  leaveExample();
  update(setDataFile, { name, bytes });
  notify('good', `A model can now read ${name}.`);
}

async function openAdfOrImage(file: File): Promise<void> {
  const { name, size } = file;
  if (/\.vcd$/i.test(name)) return openVcd(file);
  if (await isSavedState(file)) return restoreFromFile(file);
  if (classifyFileName(name)?.kind === 'program') throw new Error(`Cannot open ${name}: it is machine code, not text.`);
  const content = isImage(name, size) ? undefined : await bytesOf(file, MAX_ZIP_BYTES);
  if (content && !isDownload(name, content)) {
    const opened = openFile(name, content);
    const isCard = holdsAdf(opened) || cardsOf(workspace.peek()).some(([, card]) => isAlike(card.file ?? '', name));
    if (!isCard && !/\.adf$/i.test(name))
      throw new Error(`${name} was not opened: it is no ADF, and no part of a card.`);
    leaveExample();
    if (isCard) return addCard(opened);
    addUnlessOpen(opened);
    return notify('warning', `${name} does not describe an adapter, so it is in no slot.`);
  }

  const bytes = await insertImage(file);
  // Beside the machine, a diskette is meant for its drive alone.
  if (sideTab.peek() === 'machine' || !holdsFiles(bytes)) return;
  const added = addFilesOfImage(name, bytes, leaveExample);
  const isForBoard = offerBoard(added) && cardsOf(workspace.peek()).length > 0;
  const cards = added.filter(isAdapter);
  // A Reference Diskette has dozens, and nobody has them all in one machine.
  if (!isForBoard && cards.length <= freeSlots(workspace.peek()).length) cards.forEach(seat);
}

/** Keeps an image for the machine. A diskette goes into drive A. */
export async function insertImage(file: File): Promise<Uint8Array> {
  if (file.size > MAX_IMAGE_FILE_BYTES)
    throw new Error(`Cannot open ${file.name}: it is over ${MAX_IMAGE_FILE_BYTES >> 20} MB.`);
  const bytes = await bytesOf(file, MAX_IMAGE_FILE_BYTES);
  const sectors = sectorsOf(file.name, bytes);
  if (!sectors || !openImage(file.name, sectors, sectors.length <= MAX_IMAGE_BYTES)) return bytes;
  notify(
    'good',
    sectors.length <= MAX_IMAGE_BYTES
      ? `${file.name} is in drive A.`
      : `${file.name} is ready for an ESDI adapter: see its slot's menu.`,
  );
  return bytes;
}

async function openSystemFile(file: File): Promise<void> {
  const bytes = await bytesOf(file, MAX_FILE_BYTES);
  const content = await checkSystemFile(file.name, bytes);
  leaveExample();
  const given = workspace.peek().system?.file;
  if (given?.revision) {
    // A save would otherwise put another system in the place of the one on disk.
    const current = workspace.peek();
    const foreign = untrustedFiles(current);
    const copy = forSharing(current);
    switchTo(
      withTrust(
        copy,
        untrustedFiles(copy).filter((name) => !foreign.includes(name)),
      ),
    );
    notify('info', `${file.name} has opened as a new workspace. The files on disk are under Workspaces.`);
  } else setSlotsAside();
  update(withSystemFile, openFile(file.name, bytes));
  insertFirstDiskette(content);
}

/** Throws an error that names the place and the cause, unless the file describes a system. */
export async function checkSystemFile(name: string, bytes: Uint8Array, paths?: PathNames): Promise<SystemFile> {
  const current = workspace.peek();
  const files = current.files === EXAMPLE.files ? [] : adfsOf(current);
  // A file on disk is judged beside the ADFs on disk, and no file beside the example's.
  const adfs = files.map((file) => [file.name, paths ? file.savedText : file.text] as const);
  return analyser.readSystemFile(bytes, name, new Map(adfs), paths);
}

/** A workspace does not hold what is in drive A. */
export function insertFirstDiskette({ diskettes = [] }: SystemFile): void {
  if (diskettes.length > 0) driveA.value = nameAt(workspace.peek(), diskettes[0]);
}

/** One byte more than the limit, so that the reader can say that the file is too large. */
async function bytesOf(file: File, maxBytes: number): Promise<Uint8Array> {
  const content = await file
    .slice(0, maxBytes + 1)
    .arrayBuffer()
    .catch(() => {
      throw new Error(`Cannot read ${file.name}. If it is a folder, open the files inside it.`);
    });
  return new Uint8Array(content);
}

/** Someone's own cards should not have to compete with the example's. */
function leaveExample(): void {
  if (workspace.peek().files === EXAMPLE.files) switchTo(EMPTY_WORKSPACE);
}

/** Opens the ADFs of a diskette, and gives the names of those that were not open yet. */
export function addFilesOfImage(
  image: string,
  bytes: Uint8Array,
  beforeFirst?: () => void,
  encoding?: Encoding,
): string[] {
  try {
    return filesOf(image, bytes).flatMap(({ path, bytes: content }) => {
      const file = isAdfPath(path) ? tryOpen(`${image}/${path}`, content, encoding) : undefined;
      if (file) beforeFirst?.();
      return (file && addUnlessOpen(file)) ?? [];
    });
  } catch (error) {
    throw new Error(`Cannot read the files of ${image}: ${messageOf(error)}.`);
  }
}

function tryOpen(name: string, bytes: Uint8Array, encoding?: Encoding): WorkspaceFile | undefined {
  try {
    return openFile(name, bytes, undefined, encoding);
  } catch (error) {
    notify('warning', messageOf(error));
    return undefined;
  }
}

/** Opens a file in a tab, and puts its card in a slot. */
export function addCard(file: WorkspaceFile): void {
  const name = addUnlessOpen(file);
  if (name === undefined) selectFile(file.name);
  else if (isAdapter(name)) seat(name);
  else offerBoard([name]);
}

/** A lone planar file becomes the board, unless another is. False if none of the files is a planar file. */
function offerBoard(names: readonly string[]): boolean {
  const planars = names.filter((name) => isPlanarFile({ name: baseName(name) }));
  if (planars.length === 1 && !workspace.peek().board) update(setPlanar, planars[0]);
  else if (planars.length > 0) notify('info', 'Choose the planar file for the board in the list above the slots.');
  return planars.length > 0;
}

/** An open file is never replaced: another version of it opens beside it. */
function addUnlessOpen(file: WorkspaceFile): string | undefined {
  const isSame = ({ name, savedText }: WorkspaceFile): boolean =>
    baseName(name) === baseName(file.name) && savedText === file.savedText && savedText !== '';
  if (workspace.peek().files.some(isSame)) return undefined;
  const name = freeName(workspace.peek(), file.name);
  update(addFile, { ...file, name });
  return name;
}

function isAdapter(name: string): boolean {
  return isAdapterName(baseName(name));
}

/** Into the slots that have been waiting for this file, or else into the first free one. */
function seat(name: string): void {
  const current = workspace.peek();
  const names = adfsOf(current).map((file) => file.name);
  const waiting = cardsOf(current).filter(([, { file }]) => file && matchName(file, names) === name);
  for (const [slot, card] of waiting) update(setCard, slot, { ...card, file: name });
  const [free] = freeSlots(current);
  if (waiting.length === 0 && free) update(insertCard, free, cardToInsert(current, { file: name }));
}
