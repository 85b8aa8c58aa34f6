// Pasting into the guest, and saving and restoring the machine.
import { messageOf } from '@mca-kit/sim';
import { openDocs } from '../docs/open.ts';
import { isIsa, restoreMachine, runner, type SavedMachine, savedMachine, saveMachine } from '../machine/client.ts';
import { showDialog } from '../ui/dialog.tsx';
import { showSideTab } from '../ui/layout.ts';
import type { MenuItem } from '../ui/menu.tsx';
import { attempt, notify } from '../ui/notices.tsx';
import { download, pickFiles } from '../ui/transfer.ts';

const STATE_FILE = 'machine.state';
const STATE_MARK = 'mca-kit state\r\n';
/** About ten minutes of typing, which only a restart can call back. */
const MAX_PASTED_CHARACTERS = 32_000;
/** What a word processor or a web page puts in the place of plain characters. */
const PLAIN_FORMS: readonly (readonly [RegExp, string])[] = [
  [/[‘’]/g, "'"],
  [/[“”]/g, '"'],
  [/[–—]/g, '-'],
  [/\u00a0/g, ' '],
];

export async function pasteIntoGuest(text: string): Promise<void> {
  try {
    if (text.length > MAX_PASTED_CHARACTERS) {
      throw new Error(`it is over ${MAX_PASTED_CHARACTERS.toLocaleString('en')} characters`);
    }
    await runner.peek()?.type(PLAIN_FORMS.reduce((rest, [fancy, plain]) => rest.replace(fancy, plain), text));
  } catch (error) {
    throw new Error(`Nothing was pasted: ${messageOf(error)}.`);
  }
}

/** For a phone, which has no Ctrl+V and shows no keyboard for a canvas. */
export function askForText(): void {
  let text = '';
  const keep = ({ currentTarget }: Event): void => {
    text = (currentTarget as HTMLTextAreaElement).value;
  };
  showDialog({
    title: 'Paste into the guest',
    body: (
      <label class="stack pasted-text">
        The machine's keyboard will type this. Each line end is Enter.
        <textarea class="mono" rows={6} autofocus spellcheck={false} autocapitalize="off" onInput={keep} />
      </label>
    ),
    actions: [{ label: 'Type it', look: 'primary', run: () => attempt(() => pasteIntoGuest(text)) }],
  });
}

export function stateMenu(): MenuItem[] {
  if (isIsa.peek())
    return [{ label: "Only a PS/2's state can be saved", icon: 'info', run: () => openDocs('saved-state.md') }];
  const saved = savedMachine.peek();
  const isOff = !runner.peek();
  const saveHere = async (): Promise<void> => {
    await save();
    notify('good', 'The machine is saved, until this tab is closed.');
  };
  const saveToFile = async (): Promise<void> => download(STATE_FILE, (await save()).state);
  const openFile = async (): Promise<void> => {
    for (const file of await pickFiles(false)) await restoreFromFile(file);
  };
  return [
    { label: 'Save the machine', icon: 'save', disabled: isOff, run: () => attempt(saveHere) },
    {
      label: 'Restore the machine',
      icon: 'history',
      detail: saved?.seconds === undefined ? undefined : `as at ${saved.seconds.toFixed(1)} s`,
      disabled: !saved,
      run: () => saved && attempt(() => restore(saved, 'the machine')),
    },
    { label: 'Save to a file', icon: 'desktop-download', apart: true, disabled: isOff, run: () => attempt(saveToFile) },
    { label: 'Restore from a file', icon: 'folder-opened', run: () => attempt(openFile) },
  ];
}

export async function isSavedState(file: File): Promise<boolean> {
  // A folder cannot be read.
  return (
    (await file
      .slice(0, STATE_MARK.length)
      .text()
      .catch(() => '')) === STATE_MARK
  );
}

export async function restoreFromFile(file: File): Promise<void> {
  await restore({ state: new Uint8Array(await file.arrayBuffer()) }, file.name);
}

function save(): Promise<SavedMachine> {
  return saveMachine().catch((error) => Promise.reject(new Error(`Cannot save the machine: ${messageOf(error)}.`)));
}

async function restore(saved: SavedMachine, what: string): Promise<void> {
  showSideTab('machine');
  try {
    await restoreMachine(saved);
  } catch (error) {
    throw new Error(`Cannot restore ${what}: ${messageOf(error).replace(/\.$/, '')}.`);
  }
}
