import { focusNextRegion } from '../ui/regions.ts';
import { startVerify } from '../verify/start.ts';
import { openFiles } from '../workspace/open.ts';
import { chooseAndOpen } from './files.tsx';
import { saveActiveFile, saveAll } from './save.tsx';

/** With Ctrl, or Command on a Mac. */
const SHORTCUTS: Record<string, ((isShifted: boolean) => unknown) | undefined> = {
  o: chooseAndOpen,
  s: (isShifted) => (isShifted ? saveAll() : saveActiveFile()),
  f6: (isShifted) => focusNextRegion(isShifted ? -1 : 1),
};

export function bindShortcuts(): void {
  // Before Monaco sees it, which would insert a line. The guest keeps its keys, and a dialog its own.
  const verifyKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
    if (event.target instanceof Element && event.target.closest('.display, dialog')) return;
    event.preventDefault();
    event.stopPropagation();
    startVerify();
  };
  addEventListener('keydown', verifyKey, { capture: true });
  addEventListener('keydown', (event) => {
    const run = SHORTCUTS[event.key.toLowerCase()];
    if (!run || event.defaultPrevented || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    run(event.shiftKey);
  });
}

/** Files may be dropped anywhere on the page. */
export function acceptDrops(): void {
  const holdsFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  const showTarget = (shown: boolean): boolean => document.body.classList.toggle('dropping', shown);
  addEventListener('dragover', (event) => {
    if (showTarget(holdsFiles(event))) event.preventDefault();
  });
  addEventListener('dragleave', (event) => showTarget(event.relatedTarget !== null && holdsFiles(event)));
  addEventListener('drop', (event) => {
    showTarget(false);
    if (!holdsFiles(event)) return;
    event.preventDefault();
    openFiles([...(event.dataTransfer?.files ?? [])]);
  });
}
