import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { servedKey } from '../serving/disk.ts';
import { SITE_KEY_PREFIX } from '../serving/site.ts';
import { Button } from '../ui/controls.tsx';
import { closeDialog, showDialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/notices.tsx';
import { EXAMPLE } from '../workspace/example.ts';
import { currentId, deleteWorkspace, hasUnsavedWork, keepNow, shelf, switchTo } from '../workspace/keeper.ts';
import type { ShelvedWorkspace } from '../workspace/shelf.ts';
import { EMPTY_WORKSPACE } from '../workspace/workspace.ts';
import './workspaces.css';

export function showWorkspaces(): void {
  keepNow();
  showDialog({
    title: 'Workspaces in this browser',
    body: <WorkspaceList />,
    actions: [
      { label: 'Open the example', run: () => attempt(() => switchTo(EXAMPLE)) },
      { label: 'Start an empty one', run: () => attempt(() => switchTo(EMPTY_WORKSPACE)) },
    ],
  });
}

function WorkspaceList(): JSX.Element {
  const [records, setRecords] = useState(() => shelf.list());
  const remove = (id: string): void => {
    deleteWorkspace(id);
    setRecords(shelf.list());
  };
  return (
    <ul class="workspaces plain-list">
      {records.map((record) => (
        <Entry key={record.id} record={record} onRemove={() => remove(record.id)} />
      ))}
    </ul>
  );
}

function Entry({ record, onRemove }: { record: ShelvedWorkspace; onRemove: () => void }): JSX.Element {
  const [isSure, setSure] = useState(false);
  const { id, workspace, fault } = record;
  const open = (): void => {
    closeDialog();
    if (workspace) attempt(() => switchTo(workspace, id));
  };
  const names = workspace?.files.map(({ name }) => name).join(', ');
  return (
    <li class="row">
      <div class="grow">
        <div class="clip">{workspace ? names || 'No files' : `Cannot be opened: ${fault}`}</div>
        <div class="muted">{describe(record)}</div>
      </div>
      {id === currentId.value ? (
        <span class="muted">Open now</span>
      ) : (
        <>
          <Button label="Open" look="outlined" disabled={!workspace} onClick={open} />
          <Button label={isSure ? 'Delete for good' : 'Delete'} onClick={isSure ? onRemove : () => setSure(true)} />
        </>
      )}
    </li>
  );
}

function describe({ workspace, changedAt }: ShelvedWorkspace): string {
  if (!workspace) return 'It is left as it is.';
  const key = workspace.served?.key;
  const other = key?.startsWith(SITE_KEY_PREFIX) ? 'from an exported site' : 'from another mca edit command';
  const source = key === servedKey() ? 'the files on disk' : other;
  return [
    new Date(changedAt).toLocaleString(),
    ...(workspace.served ? [source] : []),
    ...(hasUnsavedWork(workspace) ? ['unsaved changes'] : []),
  ].join(' · ');
}
