import type { JSX } from 'preact';
import { downloadCardFolder } from '../commands/card-folder.ts';
import { downloadOptionDiskette, downloadSystemFile } from '../commands/downloads.ts';
import { chooseAndOpen } from '../commands/files.tsx';
import { showGallery } from '../commands/gallery.tsx';
import { showHelp } from '../commands/help.tsx';
import { newCard } from '../commands/new-card.ts';
import { downloadFile, saveActiveFile } from '../commands/save.tsx';
import { share } from '../commands/share.tsx';
import { showWorkspaces } from '../commands/workspaces.tsx';
import { docsAddress, openDocs } from '../docs/open.ts';
import { isOn, powerOff, powerOn } from '../machine/client.ts';
import { systemOnDisk } from '../serving/disk.ts';
import { Button, Icon } from '../ui/controls.tsx';
import { isNarrow, isPhone, showSideTab } from '../ui/layout.ts';
import { type MenuItem, showMenu } from '../ui/menu.tsx';
import { attempt } from '../ui/notices.tsx';
import { theme, toggleTheme } from '../ui/theme.ts';
import { startVerify } from '../verify/start.ts';
import { activeFile } from '../workspace/store.ts';
import { runSolver } from './solver.tsx';
import './toolbar.css';

/** A button on a wide screen, and an item of the menu on a narrow one. */
interface Action extends Omit<MenuItem, 'run'> {
  readonly title?: string;
  /** It opens this menu. */
  readonly items?: readonly MenuItem[];
  run?(): void;
}

const DOCS_PAGE = 'editor.md';

export function Toolbar(): JSX.Element {
  const file = activeFile.value;
  const system = systemOnDisk.value;
  const downloads: MenuItem[] = [
    { label: 'Option Diskette', detail: 'every open ADF', icon: 'save', run: () => attempt(downloadOptionDiskette) },
    { label: 'system.json', detail: 'slots and settings', icon: 'json', run: () => attempt(downloadSystemFile) },
    { label: 'Card folder', detail: 'every file, as a ZIP', icon: 'file-zip', run: () => attempt(downloadCardFolder) },
    {
      label: 'This file',
      detail: file?.name,
      icon: 'file',
      disabled: !file,
      run: () => attempt(() => file && downloadFile(file)),
    },
  ];
  const switchPower = (): void => {
    showSideTab('machine');
    attempt(isOn.value ? powerOff : powerOn);
  };
  const actions: Action[] = [
    { label: 'New', icon: 'new-file', title: 'Start a card in an empty machine', run: () => attempt(newCard) },
    { label: 'Gallery', icon: 'library', title: 'Example cards, and what to try', run: () => attempt(showGallery) },
    {
      label: 'Open',
      icon: 'folder-opened',
      title: "A card's files, a diskette image or a VCD file (Ctrl+O)",
      run: chooseAndOpen,
    },
    {
      label: 'Save',
      icon: 'save',
      title: `Save this file${system ? `, and the slots to ${system.name}` : ''} (Ctrl+S)`,
      disabled: !file && !system,
      run: saveActiveFile,
    },
    { label: 'Download', icon: 'desktop-download', items: downloads },
    { label: 'Share', icon: 'link', title: 'Share this workspace as a link', run: () => attempt(share) },
    { label: 'Workspaces', icon: 'history', title: 'Everything that this browser keeps', run: showWorkspaces },
  ];
  const solve = {
    label: 'Solve',
    icon: 'lightbulb',
    title: 'Look for settings that enable every card',
    run: runSolver,
  };
  const extras: MenuItem[] = [
    {
      label: theme.value === 'dark' ? 'Use the light theme' : 'Use the dark theme',
      icon: 'color-mode',
      run: toggleTheme,
    },
    { label: 'Help and keys', icon: 'question', run: showHelp },
  ];
  const docs: MenuItem = { label: 'Docs', icon: 'book', apart: true, run: () => openDocs(DOCS_PAGE) };
  const menu = [...actions.flatMap(itemsOf), ...(isPhone.value ? [{ ...solve, apart: true }, docs, ...extras] : [])];

  return (
    <header class="toolbar row">
      <h1 class="row">
        <img src="icon.svg" alt="" width="22" height="22" />
        <span>mca-kit</span>
      </h1>
      {isNarrow.value ? (
        <Button label="Menu" icon="menu" onClick={(event) => showMenu(event, menu)} />
      ) : (
        <div class="actions row">
          {actions.map(({ label, icon, title, disabled, items, run }) => (
            <Button
              label={label}
              icon={icon}
              title={title ?? label}
              disabled={disabled}
              onClick={(event) => (items ? showMenu(event, items) : run?.())}
            />
          ))}
        </div>
      )}
      <span class="grow" />
      {!isPhone.value && (
        <Button label={solve.label} icon={solve.icon} look="outlined" title={solve.title} onClick={runSolver} />
      )}
      <Button label="Verify" icon="beaker" look="outlined" title="Test the card (Ctrl+Enter)" onClick={startVerify} />
      <Button
        label={isOn.value ? 'Power off' : 'Power on'}
        icon={isOn.value ? 'debug-stop' : 'play'}
        look="primary"
        onClick={switchPower}
      />
      {!isPhone.value && (
        <>
          <a class="button" href={docsAddress(DOCS_PAGE)} target="_blank" rel="noopener">
            <Icon name="book" />
            Docs
          </a>
          {extras.map(({ label, icon, run }) => (
            <Button label={label} icon={icon} look="icon-only" onClick={run} />
          ))}
        </>
      )}
    </header>
  );
}

/** A menu has no menus within it. */
function itemsOf({ items, run, ...action }: Action): MenuItem[] {
  if (run) return [{ ...action, run }];
  return (items ?? []).map((item) => ({ ...item, label: `${action.label}: ${item.label}` }));
}
