// Keeps the workspace in step with the files that `mca edit` serves.

import { messageOf } from '@mca-kit/sim';
import { batch, computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { attempt, notify } from '../ui/notices.tsx';
import { sectorsOf } from '../workspace/containers.ts';
import {
  baseName,
  bytesToSave,
  type DataFile,
  isUnsaved,
  openFile,
  openSource,
  textToSave,
  type WorkspaceFile,
} from '../workspace/file.ts';
import { addImage } from '../workspace/images.ts';
import { addFilesOfImage, checkSystemFile } from '../workspace/open.ts';
import { renameFile } from '../workspace/renaming.ts';
import { update, workspace } from '../workspace/store.ts';
import { allFiles, systemFileOf, withSystemFile } from '../workspace/system-file.ts';
import {
  changeFile,
  markSaved,
  removeFile,
  setDataFile,
  slotsHolding,
  type Workspace,
} from '../workspace/workspace.ts';
import type { ServerClient } from './client.ts';
import { isCardFileName, withBaseName } from './names.ts';
import { type FileListing, isText, MISSING, type ServedFile } from './protocol.ts';

const LOOK_EVERY_MS = 1000;

/** A file has changed on disk, and taking the change would lose something. */
export interface DiskChange {
  readonly revision: string;
  /** The version on disk, unless it is gone or is not text. */
  readonly file?: WorkspaceFile;
  readonly description: string;
}

export const diskChanges: Signal<ReadonlyMap<string, DiskChange>> = signal(new Map());

/** Why the server cannot be reached, if it cannot. */
export const serverFault: Signal<string | undefined> = signal();

/** The system.json that `mca edit` was given, with the text that a save would write. */
export const systemOnDisk: ReadonlySignal<WorkspaceFile | undefined> = computed(() => {
  const file = systemFileOf(workspace.value);
  return file && isOnDisk(file) ? file : undefined;
});

const connection: Signal<(FileListing & { readonly client: ServerClient }) | undefined> = signal();
let queue: Promise<unknown> = Promise.resolve();
/** So that the user hears only once of a file that cannot be read. */
const unreadData: Map<string, string> = new Map();
const imageRevisions: Map<string, string> = new Map();

export function servedKey(): string | undefined {
  return connection.value?.key;
}

/** What the server last said, if this page has one. */
export function servedListing(): FileListing | undefined {
  return connection.value;
}

/** Whether this file is not on disk yet, and Save can create it in the served folder. */
export function isNewToDisk({ name, revision }: WorkspaceFile | DataFile): boolean {
  const server = connection.value;
  const isServed = server?.folder !== undefined && workspace.value.served?.key === server.key;
  return isServed && revision === undefined && !name.includes('/') && isCardFileName(name);
}

export function isOnDisk(file: WorkspaceFile): boolean {
  const server = connection.value;
  return file.revision !== undefined && server !== undefined && workspace.value.served?.key === server.key;
}

/** Resolves once the files have been read for the first time. */
export async function watchDisk(client: ServerClient, listing: FileListing): Promise<void> {
  connection.value = { ...listing, client };
  await inTurn(lookAtDisk);
  addEventListener('focus', () => inTurn(lookAtDisk));
  const lookLater = (): unknown =>
    setTimeout(async () => {
      if (!document.hidden && !serverFault.peek()) await inTurn(lookAtDisk);
      lookLater();
    }, LOOK_EVERY_MS);
  lookLater();
}

/**
 * Saves a file in the given form. False if it has changed on disk, unless `over` is that change.
 * It looks first, so the server refuses only a change that comes in the same instant.
 */
export function saveToDisk(name: string, form: WorkspaceFile['form'], over?: DiskChange): Promise<boolean> {
  return inTurn(async () => {
    await lookAtDisk();
    const [server, current] = [connection.peek(), mineOf(name)];
    if (serverFault.peek()) throw new Error(`${name} was not saved. ${serverFault.peek()}`);
    const change = diskChanges.peek().get(name);
    if (!server || !current?.revision || !isOnDisk(current) || (change && change.revision !== over?.revision))
      return false;

    const file = { ...current, form };
    const revision = await server.client.write(name, bytesToSave(file), change?.revision ?? current.revision);
    // The user may have gone on to another workspace, with a file of the same name.
    if (revision && mineOf(name)?.revision === current.revision)
      update(markSaved, name, { savedText: textToSave(file), form, revision });
    await lookAtDisk();
    return revision !== undefined;
  });
}

/** Throws if the folder has a file of that name. */
export function createOnDisk(file: WorkspaceFile): Promise<void> {
  return inTurn(async () => {
    const server = connection.peek();
    if (!server) return;
    const revision = await server.client.create(file.name, bytesToSave(file));
    changeServed(markSaved, file.name, { savedText: textToSave(file), form: file.form, revision });
    await lookAtDisk();
  });
}

export function createDataOnDisk(file: DataFile): Promise<void> {
  return inTurn(async () => {
    const revision = await connection.peek()?.client.create(file.name, file.bytes);
    changeServed(setDataFile, { ...file, revision });
  });
}

/** Renames a served file, and rewrites the system.json on disk that names it. Either both are done, or neither. */
export function renameOnDisk(name: string, base: string): Promise<void> {
  return inTurn(async () => {
    await lookAtDisk();
    const [server, before] = [connection.peek(), workspace.peek()];
    if (serverFault.peek() || !server) throw new Error(`${name} was not renamed. ${serverFault.peek()}`);
    const newName = withBaseName(name, base);
    const system = renameFile(before, name, newName).system?.file;
    const isRewritten = system?.revision !== undefined && system.savedText !== before.system?.file.savedText;
    const listing = await server.client.rename(name, base);
    let revision = system?.revision;
    try {
      if (isRewritten) revision = await server.client.write(system.name, bytesToSave(system), system.revision);
      if (isRewritten && !revision) throw new Error(`${system.name} has changed on disk.`);
    } catch (error) {
      await server.client.rename(newName, baseName(name));
      throw new Error(`${name} was not renamed. ${messageOf(error)}`);
    }
    changeServed(renameFile, name, newName);
    if (system) changeServed(markSaved, system.name, { revision });
    noteChange(name, undefined);
    followListing(listing);
  });
}

/** The user may have gone on to another workspace, with files of the same names, while the server worked. */
function changeServed<Rest extends unknown[]>(
  change: (current: Workspace, ...rest: Rest) => Workspace,
  ...rest: Rest
): void {
  if (workspace.peek().served?.key === connection.peek()?.key) update(change, ...rest);
}

/** A new or renamed ADF changes the key, by which the next run finds this workspace. */
function followListing(listing: FileListing): void {
  const server = connection.peek();
  const summary = ({ key, paths, system, files }: FileListing): string =>
    JSON.stringify([key, paths, system, files.map(({ name }) => name)]);
  if (!server || summary(server) === summary(listing)) return;
  const served = { key: listing.key, system: JSON.stringify(listing.system ?? {}) };
  batch(() => {
    changeServed((current) => ({ ...current, served }));
    connection.value = { ...listing, client: server.client };
  });
}

/** A file that an earlier run served, or that another tab has renamed. Only unsaved changes keep it open. */
function forgetUnlisted({ files }: FileListing): void {
  for (const file of workspace.peek().files) {
    if (file.revision === undefined || files.some(({ name }) => name === file.name)) continue;
    const isKept = isUnsaved(file) || slotsHolding(workspace.peek(), file.name).length > 0;
    if (isKept) changeServed(changeFile, file.name, { revision: undefined });
    else changeServed(removeFile, file.name);
  }
}

export function takeDiskVersion(file: WorkspaceFile): void {
  if (isSystemFile(file.name)) update(withSystemFile, file, connection.peek()?.paths);
  // Code that the user has not agreed to gains nothing by a round trip to the disk.
  else update(changeFile, file.name, { ...file, isTrusted: file.isTrusted && mineOf(file.name)?.isTrusted });
  noteChange(file.name, undefined);
}

function isSystemFile(name: string): boolean {
  return connection.peek()?.files.some((file) => file.name === name && file.kind === 'system') ?? false;
}

function mineOf(name: string): WorkspaceFile | undefined {
  return allFiles(workspace.peek()).find((file) => file.name === name);
}

/** A look that overlapped a save would take the page's own writing for someone else's. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = queue.then(work);
  queue = result.catch(() => undefined);
  return result;
}

async function lookAtDisk(): Promise<void> {
  const server = connection.peek();
  if (!server || workspace.peek().served?.key !== server.key) return;
  const { client } = server;
  try {
    const listing = await client.list();
    followListing(listing);
    forgetUnlisted(listing);
    for (const served of listing.files) {
      if (workspace.peek().served?.key !== listing.key) return;
      await (isText(served.kind) ? followText : served.kind === 'data' ? followData : followImage)(client, served);
    }
    serverFault.value = undefined;
  } catch (error) {
    serverFault.value = messageOf(error);
  }
}

async function followText(client: ServerClient, served: ServedFile): Promise<void> {
  const { name, revision } = served;
  if (mineOf(name)?.revision === revision) return noteChange(name, undefined);
  if (diskChanges.peek().get(name)?.revision === revision) return;
  const change = await readChange(client, served);
  if (workspace.peek().served?.key !== connection.peek()?.key) return;

  // Read only now: the user may have typed while the bytes were on their way.
  const mine = mineOf(name);
  const theirs = change.file;
  if (!theirs) return noteChange(name, change);
  if (!mine && isSystemFile(name)) return takeDiskVersion(theirs);
  if (!mine) return update((current) => ({ ...current, files: [...current.files, theirs] }));
  if (isUnsaved(mine) && mine.text !== theirs.text) return noteChange(name, change);
  if (mine.text !== theirs.text) notify('good', `${name} changed on disk, and has been read again.`);
  takeDiskVersion(theirs);
}

async function readChange(client: ServerClient, { name, kind, revision }: ServedFile): Promise<DiskChange> {
  if (revision === MISSING) return { revision, description: `${name} is no longer on disk, or cannot be read.` };
  try {
    const read = await client.read(name);
    if (isSystemFile(name)) await checkSystemFile(name, read.bytes, connection.peek()?.paths);
    const file =
      kind === 'source'
        ? { ...openSource(name, read.bytes, read.revision), isTrusted: true }
        : openFile(name, read.bytes, read.revision, kind === 'system' ? undefined : connection.peek()?.encoding);
    return { revision: read.revision, file, description: `${name} has changed on disk, and you have changed it here.` };
  } catch (error) {
    const [firstFault] = messageOf(error).split('\n');
    return { revision, description: `${name} has changed on disk, and cannot be used. ${firstFault}` };
  }
}

function noteChange(name: string, change: DiskChange | undefined): void {
  if (diskChanges.peek().get(name) === change) return;
  const changes = new Map(diskChanges.peek());
  if (change) changes.set(name, change);
  else changes.delete(name);
  diskChanges.value = changes;
}

async function followData(client: ServerClient, { name, revision }: ServedFile): Promise<void> {
  const mine = workspace.peek().dataFiles?.find((file) => file.name === name);
  if (revision === MISSING || mine?.revision === revision || unreadData.get(name) === revision) return;
  unreadData.set(name, revision);
  await attempt(async () => {
    changeServed(setDataFile, { name, ...(await client.read(name)), isTrusted: true });
    unreadData.delete(name);
  });
}

async function followImage(client: ServerClient, { name, kind, revision }: ServedFile): Promise<void> {
  if (revision === MISSING || imageRevisions.get(name) === revision) return;
  imageRevisions.set(name, revision);
  await attempt(async () => {
    const { bytes } = await client.read(name);
    const sectors = sectorsOf(name, bytes);
    if (sectors) addImage(name, sectors);
    if (kind === 'adf-image') addFilesOfImage(name, bytes, undefined, connection.peek()?.encoding);
  });
}
