import { showDialog } from '../ui/dialog.tsx';
import { attempt, notify } from '../ui/notices.tsx';
import { packLink, whoCanOpen } from '../workspace/link.ts';
import { workspace } from '../workspace/store.ts';
import { sourcesOf } from '../workspace/workspace.ts';

/** The start of a link says more than its end, to which a selection scrolls. */
function selectFromStart({ currentTarget }: FocusEvent): void {
  const field = currentTarget as HTMLInputElement;
  field.select();
  requestAnimationFrame(() => field.scrollTo(0, 0));
}

export async function share(): Promise<void> {
  // The query is left out: it holds the token of `mca edit`.
  const link = location.origin + location.pathname + (await packLink(workspace.peek()));
  const hasCode = sourcesOf(workspace.peek()).length > 0;
  const copy = async (): Promise<void> => {
    if (!navigator.clipboard) throw new Error('This page may not use the clipboard. Copy the link from its box.');
    await navigator.clipboard.writeText(link);
    notify('good', 'The link is on the clipboard.');
  };
  showDialog({
    title: 'Share this workspace',
    body: (
      <>
        <p>
          The link holds every open file, the slots and their settings, but no disk image. Nothing is uploaded.
          {hasCode && ' Whoever opens it is asked before its code runs.'}
        </p>
        <input class="field mono" aria-label="Link" autofocus readOnly value={link} onFocus={selectFromStart} />
        <p>
          {whoCanOpen(new URL(link))
            .split('`')
            .map((part, index) => (index % 2 ? <code class="mono unbroken">{part}</code> : part))}
        </p>
      </>
    ),
    actions: [{ label: 'Copy link', look: 'primary', run: () => attempt(copy) }],
  });
}
