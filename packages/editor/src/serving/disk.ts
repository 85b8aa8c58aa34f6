// Keeps the workspace in step with the files that `mca edit` serves.

import { messageOf } from '@mca-kit/sim';
import { computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { attempt, notify } from '../ui/notices.tsx';
import { sectorsOf } from '../workspace/containers.ts';
import { bytesToSave, isUnsaved, openFile, textToSave, type WorkspaceFile } from '../workspace/file.ts';
import { addImage } from '../workspace/images.ts';
import { addFilesOfImage, checkSystemFile } from '../workspace/open.ts';
import { update, workspace } from '../workspace/store.ts';
import { allFiles, systemFileOf, withSystemFile } from '../workspace/system-file.ts';
import { changeFile, markSaved } from '../workspace/workspace.ts';
import type { ServerClient } from './client.ts';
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
const imageRevisions: Map<string, string> = new Map();

export function servedKey(): string | undefined {
  return connection.value?.key;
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

export function takeDiskVersion(file: WorkspaceFile): void {
  if (isSystemFile(file.name)) update(withSystemFile, file, connection.peek()?.paths);
  else update(changeFile, file.name, file);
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
    const { files } = await client.list();
    for (const served of files) await (isText(served.kind) ? followText : followImage)(client, served);
    serverFault.value = undefined;
  } catch (error) {
    serverFault.value = messageOf(error);
  }
}

async function followText(client: ServerClient, { name, revision }: ServedFile): Promise<void> {
  if (mineOf(name)?.revision === revision) return noteChange(name, undefined);
  if (diskChanges.peek().get(name)?.revision === revision) return;
  const change = await readChange(client, name, revision);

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

async function readChange(client: ServerClient, name: string, revision: string): Promise<DiskChange> {
  if (revision === MISSING) return { revision, description: `${name} is no longer on disk, or cannot be read.` };
  try {
    const read = await client.read(name);
    if (isSystemFile(name)) await checkSystemFile(name, read.bytes, connection.peek()?.paths);
    const file = openFile(
      name,
      read.bytes,
      read.revision,
      isSystemFile(name) ? undefined : connection.peek()?.encoding,
    );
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
