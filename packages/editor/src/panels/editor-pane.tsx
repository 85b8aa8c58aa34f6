import { counted } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { fileReport } from '../analysis/client.ts';
import { askForFolder, canSaveAsFolder } from '../commands/card-folder.ts';
import { askForNewSource, chooseAndOpen, closeFile } from '../commands/files.tsx';
import { showGallery } from '../commands/gallery.tsx';
import { newAdf, newCard } from '../commands/new-card.ts';
import { askForNewName, nameForId, renameAfterId } from '../commands/rename.ts';
import { saveAll } from '../commands/save.tsx';
import { mountEditor, runEditorCommand } from '../monaco/editor.ts';
import { isOnDisk } from '../serving/disk.ts';
import { Button, Icon, SlotChip } from '../ui/controls.tsx';
import { type MenuItem, showMenu } from '../ui/menu.tsx';
import { attempt } from '../ui/notices.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import { baseName, isUnsaved, type WorkspaceFile } from '../workspace/file.ts';
import { findings } from '../workspace/findings.ts';
import { activeFile, selectFile, update, workspace } from '../workspace/store.ts';
import { removeDataFile, slotsHolding } from '../workspace/workspace.ts';
import './editor-pane.css';

export function EditorPane(): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (host.current) mountEditor(host.current);
  }, []);
  const file = activeFile.value;

  return (
    <section class="editor-pane" aria-label="Editor">
      <Tabs label="Files" tabs={workspace.value.files.map(fileTab)} selected={file?.name} onSelect={selectFile}>
        {file && (
          <Button
            label="File actions"
            icon="ellipsis"
            look="icon-only"
            onClick={(event) => showMenu(event, actionsFor(file))}
          />
        )}
      </Tabs>
      {/* The context menu lies outside the editor, and finds its colours only in a monaco-component. */}
      <div class="monaco-host monaco-component" ref={host} hidden={!file} />
      {file && <RenameOffer file={file} />}
      {!file && (
        <div class="no-file stack">
          <p class="muted">Drop ADFs, a card's sources, a system.json or a diskette image anywhere on this page.</p>
          <div class="row">
            <Button label="Open files" look="primary" onClick={chooseAndOpen} />
            <Button label="Pick an example" look="outlined" onClick={() => attempt(showGallery)} />
            <Button label="Start a new card" look="outlined" onClick={() => attempt(newCard)} />
            <Button label="Start a new ADF" look="outlined" onClick={newAdf} />
          </div>
        </div>
      )}
    </section>
  );
}

/** It stands below the text, so that the line being typed does not move. */
function RenameOffer({ file }: { file: WorkspaceFile }): JSX.Element | null {
  const base = nameForId(file);
  if (!base) return null;
  return (
    <div class="rename-offer row" role="status">
      <span class="grow">Setup looks for this ID in {base}.</span>
      <Button
        label={`${isOnDisk(file) ? 'Save and rename' : 'Rename'} to ${base}`}
        look="outlined"
        onClick={() => attempt(() => renameAfterId(file, base))}
      />
    </div>
  );
}

function fileTab(file: WorkspaceFile): Tab<string> {
  const { name } = file;
  const isAmbiguous = workspace.value.files.some((other) => other !== file && baseName(other.name) === baseName(name));
  const summary = fileReport(name);
  const errors = [
    ...(summary?.diagnostics ?? []).filter(({ severity }) => severity === DiagnosticSeverity.Error),
    ...[...findings.value.values()].flat().filter((found) => found.file === name && found.severity === 'error'),
  ].length;
  const content = (
    <>
      {slotsHolding(workspace.value, name).map((slot) => (
        <SlotChip slot={slot} />
      ))}
      <span class="clip">{isAmbiguous ? name : baseName(name)}</span>
      {errors > 0 && (
        <span class="errors row" role="img" aria-label={counted(errors, 'error')} title={counted(errors, 'error')}>
          <Icon name="error" />
          {errors}
        </span>
      )}
      {isUnsaved(file) && <span class="unsaved" role="img" aria-label="unsaved" title="Unsaved" />}
    </>
  );
  const after = !isOnDisk(file) && name === workspace.value.activeFile && (
    <Button label={`Close ${name}`} icon="close" look="icon-only" onClick={() => closeFile(file)} />
  );
  return { id: name, content, after, title: summary?.cardName };
}

function actionsFor(file: WorkspaceFile): MenuItem[] {
  const command = (label: string, icon: string, id: string): MenuItem => ({
    label,
    icon,
    run: () => runEditorCommand(id),
  });
  // A data file has no tab by which to close it.
  const looseData = (workspace.peek().dataFiles ?? []).filter(({ revision }) => revision === undefined);
  return [
    command('Format', 'list-flat', 'editor.action.formatDocument'),
    ...(file.isSource ? [] : [command('Make all safe fixes', 'wand', 'editor.action.fixAll')]),
    command('Go to an item', 'list-tree', 'editor.action.quickOutline'),
    command('All commands', 'terminal', 'editor.action.quickCommand'),
    { label: 'Save all', icon: 'save-all', apart: true, run: saveAll },
    ...(canSaveAsFolder() ? [{ label: 'Save as a card folder', icon: 'new-folder', run: askForFolder }] : []),
    { label: 'Rename', icon: 'edit', run: () => askForNewName(file) },
    { label: 'Close', icon: 'close', disabled: isOnDisk(file), run: () => closeFile(file) },
    ...looseData.map(({ name }) => ({
      label: `Close ${name}`,
      icon: 'close',
      run: () => update(removeDataFile, name),
    })),
    { label: 'New ADF in this machine', icon: 'new-file', apart: true, run: newAdf },
    { label: 'New source file', icon: 'file-code', run: askForNewSource },
  ];
}
