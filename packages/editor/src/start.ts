// Decides what the page opens with: a link, the files of `mca edit`, this browser's last workspace, or the example.
import { commandServer, type ServerClient } from './serving/client.ts';
import { watchDisk } from './serving/disk.ts';
import type { FileListing } from './serving/protocol.ts';
import { attempt, notify } from './ui/notices.tsx';
import { EXAMPLE } from './workspace/example.ts';
import { isUnsaved } from './workspace/file.ts';
import {
  currentId,
  hasUnsavedWork,
  keepNow,
  setSlotsAside,
  shelf,
  startKeeping,
  switchTo,
} from './workspace/keeper.ts';
import { LINK_PREFIX, unpackLink } from './workspace/link.ts';
import { insertFirstDiskette } from './workspace/open.ts';
import { otherPortsWithWork } from './workspace/other-ports.ts';
import { update, workspace } from './workspace/store.ts';
import { allFiles, withLayout } from './workspace/system-file.ts';
import { EMPTY_WORKSPACE, inSlotOrder } from './workspace/workspace.ts';

export async function openFirstWorkspace(): Promise<void> {
  const client = commandServer();
  const listing = await client?.list().catch((error: Error) => notify('error', error.message));
  const served = listing?.files.length ? listing : undefined;

  const last = startKeeping(served?.key);
  if (last?.workspace) switchTo(last.workspace, last.id);
  else switchTo(served ? { ...EMPTY_WORKSPACE, served: { key: served.key } } : EXAMPLE);
  if (client && served) await attempt(() => followCommandLine(client, served));
  if (served || !last) mentionOtherWork(served);
  if (client) mentionOtherPorts(served);

  addEventListener('hashchange', () => attempt(openLink));
  await attempt(openLink);
}

/** Cards that the user has moved stay where they are, until the command line or its system.json says something new. */
async function followCommandLine(client: ServerClient, listing: FileListing): Promise<void> {
  await watchDisk(client, listing);
  const { key, system } = listing;
  const served = { key, system: JSON.stringify(system ?? {}) };
  const current = workspace.peek();
  if (current.served?.key !== key) return;
  if (current.served.system !== served.system) {
    if (system) setSlotsAside();
    update(() => ({ ...inSlotOrder(system ? withLayout(current, system) : current), served }));
  }
  insertFirstDiskette(system ?? JSON.parse(current.system?.file.text ?? '{}'));
}

/** The same file may have unsaved changes from another tab or command line, or in a record that cannot be read here. */
function mentionOtherWork(served: FileListing | undefined): void {
  const isServed = (name: string): boolean => served?.files.some((file) => file.name === name) ?? false;
  for (const { id, workspace: other, fault } of shelf.list()) {
    if (fault) notify('warning', `A workspace in this browser was not opened, because ${fault}. It is left as it is.`);
    if (other?.served && id !== currentId.peek()) {
      if (allFiles(other).some((file) => isServed(file.name) && isUnsaved(file)))
        notify('info', 'Other unsaved changes to these files are under Workspaces.');
    }
  }
}

function mentionOtherPorts(served: FileListing | undefined): void {
  for (const port of otherPortsWithWork(served?.key)) {
    const way = `To go on with them, run the same mca edit command with --port ${port}.`;
    notify(
      'warning',
      `This browser has unsaved changes from a run on port ${port}, which only that port can open. ${way}`,
    );
  }
}

async function openLink(): Promise<void> {
  if (!location.hash.startsWith(LINK_PREFIX)) return;
  const fragment = location.hash;
  // From here on the workspace lives in this browser; a reload must not open the link over it again.
  history.replaceState(null, '', location.pathname + location.search);
  const linked = await unpackLink(fragment);
  const hadWork = hasUnsavedWork(workspace.peek());
  switchTo(linked);
  keepNow();
  if (hadWork) notify('info', 'The link has opened as a new workspace. Your unsaved work is under Workspaces.');
}
