import { adfFileName, formatId } from '@mca-kit/adf-parser';
import { runEditorCommand } from '../monaco/editor.ts';
import { closeDialog, showDialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/notices.tsx';
import { pickFiles } from '../ui/transfer.ts';
import { newCardText } from '../workspace/example.ts';
import { createFile, isUnsaved, type WorkspaceFile } from '../workspace/file.ts';
import { addCard, openFiles } from '../workspace/open.ts';
import { update, workspace } from '../workspace/store.ts';
import { findFile, freeName, removeFile, renameFile, slotsHolding } from '../workspace/workspace.ts';
import { takingOut } from './cards.tsx';
import { downloadFile } from './save.tsx';

const FIRST_NEW_ID = 0x6a00;

export async function chooseAndOpen(): Promise<void> {
  await openFiles(await pickFiles(true));
}

export function newFile(): void {
  const taken = new Set(workspace.peek().files.map(({ name }) => name.toUpperCase()));
  let id = FIRST_NEW_ID;
  while (taken.has(adfFileName(id))) id++;
  addCard(createFile(adfFileName(id), newCardText(formatId(id))));
  runEditorCommand('cursorTop');
}

export function closeFile(file: WorkspaceFile): void {
  const close = (): void => takingOut(slotsHolding(workspace.peek(), file.name), () => update(removeFile, file.name));
  const downloadAndClose = (): void => {
    downloadFile(file);
    close();
  };
  if (!isUnsaved(file)) {
    close();
    return;
  }
  showDialog({
    title: 'Close without saving?',
    body: <p>{file.name} has changes that are saved nowhere else.</p>,
    actions: [
      { label: 'Keep it open', run: () => {} },
      { label: 'Discard the changes', look: 'destructive', run: close },
      { label: 'Download and close', look: 'primary', run: () => attempt(downloadAndClose) },
    ],
  });
}

export function askForNewName({ name }: WorkspaceFile): void {
  let typed = name;
  const rename = (): void => {
    const wanted = typed.trim();
    if (wanted === '') throw new Error('A file needs a name.');
    if (wanted === name || !findFile(workspace.peek(), name)) return;
    update(renameFile, name, freeName(workspace.peek(), wanted));
  };
  const onInput = (event: InputEvent): void => {
    typed = (event.target as HTMLInputElement).value;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    closeDialog();
    attempt(rename);
  };
  showDialog({
    title: `Rename ${name}`,
    body: (
      <label class="stack">
        Set Configuration looks for @ and the adapter's ID, as in @6A10.ADF.
        <input
          class="field mono"
          defaultValue={name}
          autofocus
          onFocus={(event) => event.currentTarget.select()}
          onInput={onInput}
          onKeyDown={onKeyDown}
        />
      </label>
    ),
    actions: [{ label: 'Rename', look: 'primary', run: () => attempt(rename) }],
  });
}
