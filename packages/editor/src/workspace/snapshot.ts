// A card folder as a static site holds it. `mca edit --export` and the build make snapshots, and the page opens them.
import { readContainer } from '@mca-kit/diskette';
import { attempted } from '@mca-kit/sim';
import { nameFrom } from '../serving/names.ts';
import type { CompiledCard, FileListing, PackedFiles } from '../serving/protocol.ts';
import { isAdfPath, openFile, openSource } from './file.ts';
import { withServedModel } from './models.ts';
import { forSharing, toBase64, toStored } from './stored.ts';
import { nameAt, withLayout, withSystemFile } from './system-file.ts';
import { addFile, cardsOf, EMPTY_WORKSPACE, inSlotOrder, sourcesOf, type Workspace } from './workspace.ts';

export { modelledCards } from './card-files.ts';
export { designOf } from './design.ts';

/** Only the page that is written with it reads it. */
export interface Snapshot {
  /** In the stored form, and as a link would carry it. */
  readonly workspace: object;
  /** Of the workspace, so that a visitor's changes are not laid over a later export. */
  readonly hash: string;
  readonly images: PackedFiles;
  readonly driveA?: string;
  /** By the JSON of a DesignRequest. */
  readonly netlists: readonly (readonly [request: string, card: CompiledCard])[];
}

/** `contents` has the listed files by name. */
export function snapshotOf(
  listing: FileListing,
  contents: ReadonlyMap<string, Uint8Array>,
): { workspace: Workspace; snapshot: Omit<Snapshot, 'hash' | 'netlists'> } {
  const { encoding, paths, system } = listing;
  const images: [string, string][] = [];
  let read = EMPTY_WORKSPACE;
  for (const { name, kind } of listing.files.toSorted(
    (a, b) => Number(a.kind === 'system') - Number(b.kind === 'system'),
  )) {
    const bytes = contents.get(name);
    if (!bytes) continue;
    if (kind === 'adf') read = addFile(read, openFile(name, bytes, undefined, encoding));
    else if (kind === 'source') read = addFile(read, openSource(name, bytes));
    else if (kind === 'system') read = withSystemFile(read, openFile(name, bytes), paths);
    else if (kind === 'data') read = { ...read, dataFiles: [...(read.dataFiles ?? []), { name, bytes }] };
    else images.push([name, toBase64(bytes)]);
    for (const file of kind === 'adf-image' ? readContainer(bytes).files.filter(({ path }) => isAdfPath(path)) : []) {
      const opened = attempted(() => openFile(`${name}/${file.path}`, file.bytes, undefined, encoding));
      if (opened) read = addFile(read, opened);
    }
  }
  if (system) read = withServedModel(withLayout(read, system), listing.card);
  const [diskette] = (system ?? JSON.parse(read.system?.file.text ?? '{}')).diskettes ?? [];
  const workspace = inSlotOrder(withoutCommonFolder(forSharing(read)));
  return {
    workspace,
    snapshot: { workspace: toStored(workspace), images, driveA: diskette && nameAt(read, diskette) },
  };
}

/** A system.json may reach its models by a long way, which tells of its author's disk and of nothing else. */
function withoutCommonFolder(workspace: Workspace): Workspace {
  const names = [...sourcesOf(workspace), ...(workspace.dataFiles ?? [])].map(({ name }) => name);
  const parts = nameFrom(names[0] ?? '', '.').split('/');
  while (parts.length > 0 && !names.every((name) => name.startsWith(`${parts.join('/')}/`))) parts.pop();
  const short = (name: string): string => (names.includes(name) ? name.split('/').slice(parts.length).join('/') : name);
  const slots = cardsOf(workspace).map(([slot, card]) => [
    slot,
    { ...card, model: card.model?.map(short), pins: card.pins && short(card.pins) },
  ]);
  return {
    ...workspace,
    slots: Object.fromEntries(slots),
    files: workspace.files.map((file) => ({ ...file, name: short(file.name) })),
    dataFiles: workspace.dataFiles?.map((file) => ({ ...file, name: short(file.name) })),
  };
}
