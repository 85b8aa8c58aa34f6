import type { Encoding } from '@mca-kit/adf-parser';
import { joined } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { monaco } from '../monaco/api.ts';
import { LOOK } from '../monaco/editor.ts';
import { LANGUAGE } from '../monaco/grammar.ts';
import {
  createDataOnDisk,
  createOnDisk,
  type DiskChange,
  diskChanges,
  isNewToDisk,
  isOnDisk,
  saveToDisk,
  servedListing,
  systemOnDisk,
  takeDiskVersion,
} from '../serving/disk.ts';
import { languageOf } from '../serving/names.ts';
import { type DialogAction, showDialog } from '../ui/dialog.tsx';
import { attempt, notify } from '../ui/notices.tsx';
import { download } from '../ui/transfer.ts';
import { baseName, bytesToSave, isUnsaved, textToSave, type WorkspaceFile, withEncoding } from '../workspace/file.ts';
import { changedImages } from '../workspace/images.ts';
import { activeFile, editedUnseen, update, workspace } from '../workspace/store.ts';
import { allFiles, namesOffDisk } from '../workspace/system-file.ts';
import { cardsOf, findFile, markSaved, sourcesOf } from '../workspace/workspace.ts';
import { askForFolder, canSaveAsFolder } from './card-folder.ts';
import { ensureTrusted } from './consent.tsx';
import './save.css';

/** A later save outdates what an earlier one said. */
const SAVE_TOPIC = 'save';

/** Saves to disk what `mca edit` serves or its folder can take, and downloads anything else. */
export function saveFile(file: WorkspaceFile, encoding: Encoding = file.form.encoding): Promise<void> {
  return saveFiles([withEncoding(file, encoding)]);
}

/** With it go the changes that have no tab in sight: a Quick Fix's to another file, and the slots. */
export function saveActiveFile(): Promise<void> {
  if (isCardOffDisk()) return attempt(askForFolder);
  const file = activeFile.peek();
  const fixed = workspace.peek().files.filter((other) => other !== file && editedUnseen.has(other.name));
  // The system.json must not name a file that its folder lacks.
  const named = cardsOf(workspace.peek()).flatMap(([, card]) => [card.file, card.model, card.pins].flat());
  const added = workspace
    .peek()
    .files.filter((other) => other !== file && isNewToDisk(other) && named.includes(other.name));
  const others = [...new Set([...fixed, ...added, systemOnDisk.peek() ?? []].flat())].filter(needsSaving);
  return saveFiles(file && (needsSaving(file) || others.length === 0) ? [file, ...others] : others);
}

export function saveAll(): Promise<void> {
  return isCardOffDisk() ? attempt(askForFolder) : saveFiles(allFiles(workspace.peek()).filter(needsSaving));
}

function needsSaving(file: WorkspaceFile): boolean {
  return isUnsaved(file) || isNewToDisk(file);
}

/** A card with a model is several files, which belong in one folder. An empty served folder takes any card. */
export function isCardOffDisk(): boolean {
  return canSaveAsFolder() && (sourcesOf(workspace.value).length > 0 || servedListing()?.folder?.isHomeEmpty === true);
}

/** For when there is no server to write them. They stay unsaved, since the files on disk are as they were. */
export async function downloadUnsaved(): Promise<void> {
  for (const file of allFiles(workspace.peek()).filter(isUnsaved)) await attempt(() => downloadFile(file));
}

export function downloadFile(file: WorkspaceFile): void {
  download(baseName(file.name), bytesToSave(file));
}

async function saveFiles(files: readonly WorkspaceFile[], over?: DiskChange): Promise<void> {
  const written: string[] = [];
  const downloaded: string[] = [];
  for (const file of files) {
    await attempt(async () => {
      if (isNewToDisk(file)) {
        if (languageOf(file.name) && !(await ensureTrusted(workspace.peek(), 'save'))) return;
        await createOnDisk(file);
        written.push(file.name);
      } else if (!isOnDisk(file)) downloaded.push(saveByDownload(file));
      else if (await writeToDisk(file, over)) written.push(file.name);
      else return;
      editedUnseen.delete(file.name);
    });
  }
  // They have no tab, and so go with the first source that is saved.
  const hasSource = written.some((name) => findFile(workspace.peek(), name)?.isSource);
  for (const file of hasSource ? (workspace.peek().dataFiles ?? []).filter(isNewToDisk) : []) {
    await attempt(async () => {
      await createDataOnDisk(file);
      written.push(file.name);
    });
  }
  announce(written, downloaded);
}

function saveByDownload(file: WorkspaceFile): string {
  downloadFile(file);
  // One with a revision belongs to another mca edit command, which must still find that the disk lacks the change.
  if (file.revision === undefined) update(markSaved, file.name, { savedText: textToSave(file), form: file.form });
  return file.name;
}

async function writeToDisk(file: WorkspaceFile, over?: DiskChange): Promise<boolean> {
  if (await saveToDisk(file.name, file.form, over)) return true;
  const change = diskChanges.peek().get(file.name);
  if (change) askAboutChange(file, change);
  else notify('warning', `${file.name} changed on disk while it was being saved. Save it again.`);
  return false;
}

/** Never says "Saved" without naming all that is not. */
function announce(written: readonly string[], downloaded: readonly string[]): void {
  const current = workspace.peek();
  const done = [
    written.length > 0 && `Saved ${joined(written)}.`,
    downloaded.length > 0 && `Downloaded ${joined(downloaded)}.`,
  ].filter(Boolean);
  const system = current.system?.file.name ?? '';
  const needed = written.includes(system)
    ? namesOffDisk(current).filter((name) => !findFile(current, name)?.revision)
    : [];
  const unsaved = allFiles(current).flatMap((file) => (isUnsaved(file) ? [file.name] : []));
  const changed = changedImages.peek().map(({ name }) => name);
  const left = [
    needed.length > 0 && `${system} needs ${joined(needed)} in its folder: use Download.`,
    done.length > 0 && unsaved.length > 0 && `Not saved yet: ${joined(unsaved)}.`,
    current.setupChanges && 'The changes in Setup are not saved: press F10 there.',
    changed.length > 0 && `What the guest wrote to ${joined(changed)} is not saved: download it in the Machine view.`,
  ].filter(Boolean);
  if (left.length > 0) notify('warning', [...done, ...left].join('\n'), SAVE_TOPIC);
  else if (done.length > 0) notify('good', done.join('\n'), SAVE_TOPIC);
}

/** Shows both versions, and lets the user say which one goes on. */
export function askAboutChange(mine: WorkspaceFile, change: DiskChange): void {
  const theirs = change.file;
  const isSystem = mine.name === workspace.peek().system?.file.name;
  const actions: DialogAction[] = [
    { label: 'Decide later', run: () => {} },
    { label: 'Save mine over it', look: 'destructive', run: () => saveFiles([mine], change) },
    ...(theirs
      ? [{ label: 'Take the version on disk', look: 'destructive' as const, run: () => takeDiskVersion(theirs) }]
      : []),
  ];
  const body = (
    <>
      <p>{change.description}</p>
      <p class="muted">Nothing has been overwritten.</p>
      {theirs && (
        <Comparison
          left={theirs.text}
          right={mine.text}
          language={isSystem || mine.isSource ? 'plaintext' : LANGUAGE}
        />
      )}
    </>
  );
  showDialog({ title: 'Changed on disk', body, actions });
}

function Comparison({ left, right, language }: { left: string; right: string; language: string }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!host.current) return undefined;
    const [original, modified] = [left, right].map((text) => monaco.editor.createModel(text, language));
    const options = { ...LOOK, readOnly: true, useInlineViewWhenSpaceIsLimited: false, renderOverviewRuler: false };
    const view = monaco.editor.createDiffEditor(host.current, options);
    const comparison = view.createViewModel({ original, modified });
    view.setModel(comparison);
    // Monaco forgets the labels that it is given at the start.
    const labelled = { ...options, originalAriaLabel: 'On disk', modifiedAriaLabel: 'Mine' };
    view.updateOptions(labelled);
    view.revealFirstDiff();
    // Monaco throws if a text goes away while its worker is still comparing.
    return async () => {
      await comparison.waitForDiff();
      for (const part of [view, comparison, original, modified]) part.dispose();
    };
  }, [left, right, language]);

  return (
    <div class="comparison">
      <h3 class="heading">On disk</h3>
      <h3 class="heading">Mine</h3>
      <div class="monaco-host monaco-component" ref={host} />
    </div>
  );
}
