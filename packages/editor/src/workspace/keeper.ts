// Keeps the open workspace on the shelf as it changes, so that no reload, link or second tab loses any of it.
import { type Signal, signal } from '@preact/signals';
import { notify } from '../ui/notices.tsx';
import { isUnsaved } from './file.ts';
import { clearFindings } from './findings.ts';
import { changedImages } from './images.ts';
import { notePort } from './other-ports.ts';
import { type Safety, Shelf, type ShelvedWorkspace, type StorageSource, tryStorage } from './shelf.ts';
import { editedUnseen, workspace } from './store.ts';
import { toBase64 } from './stored.ts';
import { allFiles, systemFileOf } from './system-file.ts';
import { EMPTY_WORKSPACE, hasSettings, type Workspace } from './workspace.ts';

const KEEP_EVERY_MS = 250;
const ID_BYTES = 9;

const perTab: StorageSource = () => sessionStorage;

export const shelf: Shelf = new Shelf(() => localStorage, perTab);
export const safety: Signal<Safety> = signal('kept');
export const currentId: Signal<string> = signal(newId());

/** Where this tab notes which record it shows. Each `mca edit` command line has a note of its own. */
let bookmarkKey: string = '';
let lastKept: Workspace = EMPTY_WORKSPACE;
/** Reading the whole shelf at each key would be slow. */
let notedState: string = '';

/** Starts keeping, and gives the workspace to go on with: the tab's own after a reload, otherwise the newest. */
export function startKeeping(
  servedKey: string | undefined,
  isPicked: boolean,
): (ShelvedWorkspace & { readonly isThisTabs?: boolean }) | undefined {
  bookmarkKey = `mca-kit.current.${servedKey ?? 'site'}`;
  setInterval(keepIfChanged, KEEP_EVERY_MS);
  addEventListener('pagehide', keep);
  document.addEventListener('visibilitychange', keep);
  addEventListener('storage', partFromOtherTab);
  addEventListener('beforeunload', (event) => {
    keep();
    if (wouldLeavingLoseWork()) event.preventDefault();
  });

  const bookmark = tryStorage(perTab, (storage) => storage.getItem(bookmarkKey));
  const readable = shelf.list().filter((record) => record.workspace);
  const own = readable.find(({ id }) => id === bookmark && !isPicked);
  return own ? { ...own, isThisTabs: true } : readable.find((record) => record.workspace?.served?.key === servedKey);
}

/** Changed texts, changes in Setup, or settings that no system.json holds. */
export function hasUnsavedWork(kept: Workspace): boolean {
  return allFiles(kept).some(isUnsaved) || kept.setupChanges !== undefined || (!kept.system && hasSettings(kept));
}

function wouldLeavingLoseWork(): boolean {
  if (changedImages.peek().length > 0) return true;
  if (safety.peek() === 'nowhere' && hasUnsavedWork(workspace.peek())) return true;
  return shelf.list().some(({ id, workspace: kept }) => kept && shelf.isOnlyInTab(id) && hasUnsavedWork(kept));
}

/** For when a system.json or a command line is about to replace the slots. What would be lost stays on the shelf. */
export function setSlotsAside(): void {
  const current = workspace.peek();
  const system = systemFileOf(current);
  if (!(system ? isUnsaved(system) : hasSettings(current))) return;
  if (shelf.put(newId(), current) === 'nowhere') {
    throw new Error("This browser's storage is full, so the slots' settings would be lost. Download them first.");
  }
  notify('info', 'The earlier slots and settings were not saved. They are under Workspaces.');
}

/** Shows another workspace; the present one stays on the shelf. A new one is stored once it changes. */
export function switchTo(next: Workspace, id: string = newId()): void {
  keep();
  if (safety.peek() === 'nowhere' && hasUnsavedWork(workspace.peek())) {
    throw new Error("This browser's storage is full, so the open files would be lost. Save them first.");
  }
  adopt(id);
  lastKept = next;
  editedUnseen.clear();
  clearFindings();
  // Passing through an empty workspace drops the undo history of files that happen to share a name.
  workspace.value = EMPTY_WORKSPACE;
  workspace.value = next;
  if (shelf.isOnlyInTab(id)) keepNow();
}

/** `what` is where it came from, such as `The link`. */
export function openAsNew(next: Workspace, what: string): void {
  const hadWork = hasUnsavedWork(workspace.peek());
  switchTo(next);
  keepNow();
  if (hadWork) notify('info', `${what} has opened as a new workspace. Your unsaved work is under Workspaces.`);
}

/** Stores the workspace now, changed or not. */
export function keepNow(): void {
  // Another tab's version is never overwritten: the two go on as separate workspaces.
  if (shelf.wasChangedElsewhere(currentId.peek())) adopt(newId());
  lastKept = workspace.peek();
  safety.value = shelf.put(currentId.peek(), lastKept);
  const state = `${currentId.peek()} ${hasUnsavedWork(lastKept)}`;
  if (state !== notedState) noteUnsavedWork();
  notedState = state;
}

export function deleteWorkspace(id: string): void {
  shelf.remove(id);
  keepNow();
  noteUnsavedWork();
}

function noteUnsavedWork(): void {
  notePort(shelf.list().flatMap(({ workspace: kept }) => (kept && hasUnsavedWork(kept) ? [kept.served?.key] : [])));
}

function keepIfChanged(): void {
  if (workspace.peek() !== lastKept) keepNow();
}

/** At a moment of danger, a full storage is tried again too. */
function keep(): void {
  if (safety.peek() === 'kept') keepIfChanged();
  else keepNow();
}

function partFromOtherTab(): void {
  if (!shelf.wasChangedElsewhere(currentId.peek()) || !hasUnsavedWork(workspace.peek())) return;
  keepNow();
  notify('info', 'Another tab has changed this workspace. This tab goes on with its own copy; Workspaces lists both.');
}

function adopt(id: string): void {
  currentId.value = id;
  shelf.claim(id);
  tryStorage(perTab, (storage) => storage.setItem(bookmarkKey, id));
}

function newId(): string {
  return toBase64(crypto.getRandomValues(new Uint8Array(ID_BYTES)));
}
