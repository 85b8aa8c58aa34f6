import { counted } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { fileReport } from '../analysis/client.ts';
import { askForNewName, chooseAndOpen, closeFile, newFile } from '../commands/files.tsx';
import { saveAll } from '../commands/save.tsx';
import { mountEditor, runEditorCommand } from '../monaco/editor.ts';
import { isOnDisk } from '../serving/disk.ts';
import { Button, Icon, SlotChip } from '../ui/controls.tsx';
import { type MenuItem, showMenu } from '../ui/menu.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import { baseName, isUnsaved, type WorkspaceFile } from '../workspace/file.ts';
import { activeFile, selectFile, workspace } from '../workspace/store.ts';
import { slotsHolding } from '../workspace/workspace.ts';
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
      {!file && (
        <div class="no-file stack">
          <p class="muted">Drop ADFs, a system.json or a diskette image anywhere on this page.</p>
          <div class="row">
            <Button label="Open files" look="primary" onClick={chooseAndOpen} />
            <Button label="Start a new ADF" look="outlined" onClick={newFile} />
          </div>
        </div>
      )}
    </section>
  );
}

function fileTab(file: WorkspaceFile): Tab<string> {
  const { name } = file;
  const isAmbiguous = workspace.value.files.some((other) => other !== file && baseName(other.name) === baseName(name));
  const summary = fileReport(name);
  const errors = summary?.diagnostics.filter(({ severity }) => severity === DiagnosticSeverity.Error).length ?? 0;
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
  return [
    command('Format', 'list-flat', 'editor.action.formatDocument'),
    command('Make all safe fixes', 'wand', 'editor.action.fixAll'),
    command('Go to an item', 'list-tree', 'editor.action.quickOutline'),
    command('All commands', 'terminal', 'editor.action.quickCommand'),
    { label: 'Save all', icon: 'save-all', apart: true, run: saveAll },
    { label: 'Rename', icon: 'edit', disabled: isOnDisk(file), run: () => askForNewName(file) },
    { label: 'Close', icon: 'close', disabled: isOnDisk(file), run: () => closeFile(file) },
  ];
}
