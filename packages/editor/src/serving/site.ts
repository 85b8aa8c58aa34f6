// The cards that the site itself holds: the kit's examples, and those that `mca edit --export` has added.
import { attempt } from '../ui/notices.tsx';
import { sectorsOf } from '../workspace/containers.ts';
import { addImage, driveA } from '../workspace/images.ts';
import type { Snapshot } from '../workspace/snapshot.ts';
import { forSharing, fromBase64, fromStored } from '../workspace/stored.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { exportedNetlists } from './netlist.ts';
import { type GalleryEntry, SITE_INDEX, SITE_MARK, snapshotPath } from './protocol.ts';

export const SITE_KEY_PREFIX = 'site-';

export interface SiteCard {
  /** None of its code is trusted. */
  readonly workspace: Workspace;
  /** Changes with the content. */
  readonly key: string;
  /** Puts its disk images and netlists in the page, which keeps neither. */
  load(): Promise<void>;
}

export async function fetchJson<Content>(path: string): Promise<Content> {
  const response = await fetch(path.split('/').map(encodeURIComponent).join('/'), { cache: 'no-cache' }).catch(
    () => undefined,
  );
  if (!response?.ok) throw new Error(`${path} could not be loaded. Is the server still running?`);
  return response.json();
}

export function siteGallery(index: string): Promise<readonly GalleryEntry[]> {
  return fetchJson(index);
}

/** None, unless this is an exported site. */
export async function exportedCards(): Promise<readonly GalleryEntry[]> {
  return document.querySelector(`meta[name="${SITE_MARK}"]`) ? siteGallery(SITE_INDEX) : [];
}

export async function siteCard(index: string, name: string): Promise<SiteCard> {
  const snapshot = await fetchJson<Snapshot>(snapshotPath(index, name));
  const load = async (): Promise<void> => {
    for (const [request, card] of snapshot.netlists) exportedNetlists.set(request, card);
    for (const [image, base64] of snapshot.images) {
      await attempt(() => {
        const sectors = sectorsOf(image, fromBase64(base64));
        if (sectors) addImage(image, sectors);
      });
    }
    if (snapshot.driveA) driveA.value = snapshot.driveA;
  };
  return { workspace: forSharing(fromStored(snapshot.workspace)), key: SITE_KEY_PREFIX + snapshot.hash, load };
}
