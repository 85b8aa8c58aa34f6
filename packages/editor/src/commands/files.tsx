import { runEditorCommand } from '../monaco/editor.ts';
import { languageOf } from '../serving/names.ts';
import { showDialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/notices.tsx';
import { pickFiles } from '../ui/transfer.ts';
import { baseName, createSource, isUnsaved, type WorkspaceFile } from '../workspace/file.ts';
import { withModelBeside } from '../workspace/models.ts';
import { openFiles } from '../workspace/open.ts';
import { update, workspace } from '../workspace/store.ts';
import { allFiles } from '../workspace/system-file.ts';
import { addFile, removeFile, slotsHolding } from '../workspace/workspace.ts';
import { takingOut } from './cards.tsx';
import { askForName } from './name-dialog.tsx';
import { downloadFile } from './save.tsx';

export async function chooseAndOpen(): Promise<void> {
  await openFiles(await pickFiles(true));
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

/** A module, a verify script or any other part of a model. */
export function askForNewSource(): void {
  askForName({
    title: 'New source file',
    label: 'Its name, such as verify.ts, registers.ts, decoder.v or waivers.json.',
    initial: '',
    verb: 'Create',
    run(name: string): void {
      if (!languageOf(name) || name !== baseName(name)) throw new Error(`"${name}" is no name for a source file.`);
      if (allFiles(workspace.peek()).some((file) => file.name === name)) throw new Error(`${name} is open already.`);
      update(addFile, createSource(name, ''));
      update(withModelBeside);
      runEditorCommand('cursorTop');
    },
  });
}
