// Decides what the page opens with: a link, the files of `mca edit` or of an exported site, their gallery,
// this browser's last workspace, or the example.
import { showGallery, showWhatToTry } from './commands/gallery.tsx';
import { chosenCard, commandServer, type ServerClient, wasJustPicked } from './serving/client.ts';
import { watchDisk } from './serving/disk.ts';
import { type FileListing, SITE_INDEX } from './serving/protocol.ts';
import { exportedCards, type SiteCard, siteCard } from './serving/site.ts';
import { attempt, notify } from './ui/notices.tsx';
import { followBootSector } from './workspace/boot-sector.ts';
import { EXAMPLE } from './workspace/example.ts';
import { isUnsaved } from './workspace/file.ts';
import { currentId, openAsNew, setSlotsAside, shelf, startKeeping, switchTo } from './workspace/keeper.ts';
import { LINK_PREFIX, unpackLink } from './workspace/link.ts';
import { withServedModel } from './workspace/models.ts';
import { insertFirstDiskette } from './workspace/open.ts';
import { otherPortsWithWork } from './workspace/other-ports.ts';
import { update, workspace } from './workspace/store.ts';
import { allFiles, withLayout } from './workspace/system-file.ts';
import { EMPTY_WORKSPACE, inSlotOrder, sourcesOf } from './workspace/workspace.ts';

export async function openFirstWorkspace(): Promise<void> {
  const client = commandServer();
  const listing = await client?.list().catch((error: Error) => void notify('error', error.message));
  const exported = client ? [] : await exportedCards().catch((error: Error) => notify('error', error.message));
  const isChosen = new URLSearchParams(location.search).has('card');
  const offersGallery = !isChosen && (listing ? listing.isGallery : exported?.some(({ name }) => name));
  const served = listing?.files.length && !offersGallery ? listing : undefined;
  const site = exported?.length && !offersGallery ? await exportedCard() : undefined;

  const key = served?.key ?? site?.key;
  const isPicked = wasJustPicked();
  const last = startKeeping(key, isPicked);
  // A folder that has no card yet is no place for the example.
  const first = key || listing?.folder || offersGallery ? (site?.workspace ?? EMPTY_WORKSPACE) : EXAMPLE;
  if (last?.workspace && (key || first === EXAMPLE || last.isThisTabs)) switchTo(last.workspace, last.id);
  else switchTo(key ? { ...first, served: { key } } : first);
  followBootSector();
  await site?.load();
  if (client && listing) await attempt(() => (served ? followCommandLine(client, served) : watchDisk(client, listing)));
  if (served || offersGallery || !last) mentionOtherWork(listing);
  if (client) mentionOtherPorts(served);
  if (isPicked) showWhatToTry((listing?.gallery ?? exported)?.find(({ name }) => name === chosenCard())?.description);
  const isBlank = workspace.peek().files.length === 0 && !location.hash.startsWith(LINK_PREFIX);
  if (offersGallery && isBlank) await attempt(showGallery);

  addEventListener('hashchange', () => attempt(openLink));
  await attempt(openLink);
}

function exportedCard(): Promise<SiteCard | undefined> {
  return siteCard(SITE_INDEX, chosenCard() ?? '').catch((error: Error) => void notify('error', error.message));
}

/** Cards that the user has moved stay where they are, until the command line or its system.json says something new. */
async function followCommandLine(client: ServerClient, listing: FileListing): Promise<void> {
  const sourcesBefore = sourcesOf(workspace.peek()).length;
  await watchDisk(client, listing);
  const { key, system } = listing;
  const served = { key, system: JSON.stringify(system ?? {}) };
  const current = workspace.peek();
  if (current.served?.key !== key) return;
  if (current.served.system !== served.system) {
    if (system) setSlotsAside();
    update(() => ({ ...inSlotOrder(system ? withLayout(current, system) : current), served }));
  }
  // An earlier release kept this workspace without its model, or without the way to it.
  const isFirstLook = sourcesBefore === 0 || current.served.system !== served.system;
  if (isFirstLook) update(withServedModel, listing.card);
  if (current.system && listing.paths)
    update((now) => ({ ...now, system: now.system && { ...now.system, paths: listing.paths ?? [] } }));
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
  openAsNew(await unpackLink(fragment), 'The link');
}
