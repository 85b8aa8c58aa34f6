import { slotList } from '@mca-kit/adf-language';
import { type Encoding, type LineEnd, scriptOf } from '@mca-kit/adf-parser';
import { counted } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { report } from '../analysis/client.ts';
import { isCardOffDisk, saveFile } from '../commands/save.tsx';
import { cursor } from '../monaco/editor.ts';
import { diskChanges, isNewToDisk, isOnDisk, systemOnDisk } from '../serving/disk.ts';
import { ToneIcon } from '../ui/controls.tsx';
import { isNarrow, type SideTab, showSideTab } from '../ui/layout.ts';
import { type MenuItem, showMenu } from '../ui/menu.tsx';
import { attempt } from '../ui/notices.tsx';
import { CODE_PAGES, encodingName, isUnsaved, reopened, type WorkspaceFile } from '../workspace/file.ts';
import { changedImages } from '../workspace/images.ts';
import { activeFile, update, workspace } from '../workspace/store.ts';
import { changeFile } from '../workspace/workspace.ts';
import './status-bar.css';

const LINE_END_NAMES: Record<LineEnd, string> = { '\r\n': 'CRLF', '\n': 'LF', '\r': 'CR' };

export function StatusBar(): JSX.Element {
  const file = activeFile.value;
  const system = systemOnDisk.value;
  const changed = changedImages.value;
  return (
    <footer class="status-bar row" tabIndex={isNarrow.value ? 0 : undefined}>
      <Outcome />
      {system && <SystemFacts file={system} />}
      {workspace.value.setupChanges && !report.value.isa && <Unsaved text="Setup not saved" tab="setup" />}
      {changed.length > 0 && <Unsaved text={`${counted(changed.length, 'image')} changed`} tab="machine" />}
      <span class="grow" />
      {file && <FileFacts file={file} />}
    </footer>
  );
}

function Outcome(): JSX.Element {
  const { slots, isRefused, isa } = report.value;
  const disabled = slots
    .filter(({ state }) => !['enabled', 'jumpered', 'disk'].includes(state))
    .map(({ slot }) => slot);
  if (slots.length === 0 && !isRefused) return <span role="status">No card is in a slot</span>;
  const [good, bad] = isa
    ? ['The jumpers give every card its own resources', 'See Problems for']
    : ['Automatic configuration enables every card', 'Automatic configuration disables'];
  const outcome = disabled.length === 0 ? good : `${bad} ${slotList(disabled)}`;
  return (
    <span class="row" role="status">
      <ToneIcon tone={disabled.length === 0 && !isRefused ? 'good' : 'error'} />
      {isRefused ? 'The system cannot be configured: see Problems' : outcome}
    </span>
  );
}

function Unsaved({ text, tab }: { text: string; tab: SideTab }): JSX.Element {
  return (
    <button type="button" class="row" title="Show it" onClick={() => showSideTab(tab)}>
      <span class="unsaved" />
      {text}
    </button>
  );
}

function SystemFacts({ file }: { file: WorkspaceFile }): JSX.Element {
  if (isAsOnDisk(file)) return <span>Slots as in {file.name}</span>;
  return (
    <button type="button" class="row" title="Save them" onClick={() => saveFile(file)}>
      <span class="unsaved" />
      Slots not yet saved to {file.name}
    </button>
  );
}

function FileFacts({ file }: { file: WorkspaceFile }): JSX.Element {
  const { line, character } = cursor.value;
  const { encoding, lineEnd } = file.form;
  const goesToDisk = isNewToDisk(file) || isCardOffDisk();
  const onDisk = isAsOnDisk(file) ? 'Saved to disk' : 'Not yet saved to disk';
  return (
    <>
      <span>
        {isOnDisk(file) ? onDisk : `In this browser; Save ${goesToDisk ? 'writes it to disk' : 'downloads it'}`}
      </span>
      <span class="detail">{`Ln ${line + 1}, Col ${character + 1}`}</span>
      <button
        type="button"
        title="Save or reopen in another encoding"
        onClick={(event) => showMenu(event, encodingMenu(file))}
      >
        {encodingName(encoding)}
      </button>
      {lineEnd && <span class="detail">{LINE_END_NAMES[lineEnd]}</span>}
    </>
  );
}

/** A file that has been deleted or spoilt on disk is not saved, though nobody has changed it here. */
function isAsOnDisk(file: WorkspaceFile): boolean {
  return !isUnsaved(file) && !diskChanges.value.has(file.name);
}

const USUAL: readonly Encoding[] = ['cp437', 'cp850', 'windows-1252', 'utf-8', 'utf-16le', 'utf-16be'];

function encodingMenu(file: WorkspaceFile): MenuItem[] {
  const { encoding } = file.form;
  const saves = [...new Set([...USUAL, encoding])].map((other) => ({
    label: `Save as ${encodingName(other)}`,
    icon: other === encoding ? 'check' : undefined,
    run: () => saveFile(file, other),
  }));
  // Plain ASCII reads the same in all of them.
  const pages = /[^\0-\x7f]/.test(file.savedText) ? CODE_PAGES : CODE_PAGES.filter((page) => USUAL.includes(page));
  const rivals = CODE_PAGES.includes(encoding) ? pages.filter((other) => other !== encoding) : [];
  const reopenings = rivals.map((other, index) => ({
    label: `Reopen as ${encodingName(other)}${USUAL.includes(other) ? '' : ` (${scriptOf(other)})`}`,
    apart: index === 0,
    disabled: isUnsaved(file),
    run: () => attempt(() => update(changeFile, file.name, reopened(file, other))),
  }));
  return [...saves, ...reopenings];
}
