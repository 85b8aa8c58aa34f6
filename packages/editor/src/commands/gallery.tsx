import type { JSX } from 'preact';
import { ALL_CARDS, goToCard } from '../serving/client.ts';
import { servedListing } from '../serving/disk.ts';
import { EXAMPLES_INDEX, type GalleryEntry } from '../serving/protocol.ts';
import { exportedCards, siteCard, siteGallery } from '../serving/site.ts';
import { Button } from '../ui/controls.tsx';
import { closeDialog, showDialog } from '../ui/dialog.tsx';
import { attempt, notify } from '../ui/notices.tsx';
import { untrustedFiles, withTrust } from '../workspace/card-files.ts';
import { openAsNew } from '../workspace/keeper.ts';
import { newCard } from './new-card.ts';
import './gallery.css';

/** The card folders that this page was started on, and the kit's examples that are not among them. */
export async function showGallery(): Promise<void> {
  const served = servedListing()?.gallery;
  const own = served ?? (await exportedCards()).filter(({ name }) => name);
  const examples = (await siteGallery(EXAMPLES_INDEX)).filter(({ name }) => own.every((card) => card.name !== name));
  const ownTitle = served ? 'In the served folder' : 'On this site';
  showDialog({
    title: 'Gallery',
    body: (
      <div class="gallery stack">
        <Cards title={ownTitle} entries={own} onOpen={({ name }) => goToCard(name)} />
        <Cards title="Examples" entries={examples} onOpen={openExample} />
      </div>
    ),
    actions: [
      ...(served ? [{ label: 'Open every ADF in one machine', run: () => goToCard(ALL_CARDS) }] : []),
      { label: 'New card in Verilog', run: () => attempt(() => newCard(true)) },
      { label: 'New card in TypeScript', run: () => attempt(newCard) },
    ],
  });
}

export function showWhatToTry(description: string | undefined): void {
  if (description) notify('info', description, 'what to try');
}

/** As a copy in this browser. Its code is the kit's own. */
async function openExample({ name, description }: GalleryEntry): Promise<void> {
  const { workspace, load } = await siteCard(EXAMPLES_INDEX, name);
  openAsNew(withTrust(workspace, untrustedFiles(workspace)), 'The example');
  showWhatToTry(description);
  await load();
}

interface CardsProps {
  readonly title: string;
  readonly entries: readonly GalleryEntry[];
  onOpen(entry: GalleryEntry): unknown;
}

function Cards({ title, entries, onOpen }: CardsProps): JSX.Element | null {
  if (entries.length === 0) return null;
  const open = (entry: GalleryEntry): void => {
    closeDialog();
    attempt(() => onOpen(entry));
  };
  return (
    <section aria-label={title}>
      <h3 class="heading">{title}</h3>
      <ul class="plain-list">
        {entries.map(({ name, description, fault }) => (
          <li key={name}>
            <Button
              label={name}
              look="outlined"
              disabled={fault !== undefined}
              onClick={() => open({ name, description })}
            />
            <span class={fault ? 'tone-error' : undefined}>{fault ?? description}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}
