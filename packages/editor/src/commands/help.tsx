import type { JSX } from 'preact';
import { DocsLink } from '../docs/rule-name.tsx';
import { showDialog } from '../ui/dialog.tsx';
import './help.css';

/** By place, what each key does. A space parts keys that go together. */
const KEYS: Record<string, Record<string, string>> = {
  Anywhere: {
    'Ctrl+O': 'Open files',
    'Ctrl+S': 'Save',
    'Ctrl+Shift+S': 'Save all',
    'Ctrl+Enter': 'Verify the card',
    'Ctrl+F6': 'Next part of the page',
  },
  Text: {
    'Ctrl+.': 'Quick fix',
    'Ctrl+Space': 'Complete',
    F8: 'Next problem',
    'Shift+F12': 'Who else uses this?',
    'Ctrl+Shift+O': 'Outline',
    F1: 'All commands',
  },
  'A card': { '1…8': 'Move to that slot', 'Alt+↑ Alt+↓': 'Move by one slot', Delete: 'Take out' },
  Setup: {
    '↑ ↓': 'Previous or next field',
    'F5 F6': 'Previous or next choice',
    F1: "The field's help",
    F10: 'Keep the settings',
  },
  Bench: { '↑ ↓': 'Earlier commands' },
  Display: { 'Ctrl+V': 'Paste into the guest', 'Shift+Esc': 'Take the keyboard back' },
  Waveform: { '+ −': 'Zoom', '← →': 'Cursor to an edge', 'Shift+← Shift+→': 'Pan', Home: 'Back to the trigger' },
};

export function showHelp(): void {
  const body = (
    <>
      <p>
        The tabs hold each card's Adapter Description File and its code. After every keystroke the cards in the slots
        are configured as IBM's Reference Diskette would do it: in slot order, taking the first choice that is free.{' '}
        <b>Solve</b> looks further, and <b>Power on</b> boots the result. <b>Verify</b> tests a card's model.{' '}
        <DocsLink page="editor.md">More in the docs</DocsLink>
      </p>
      <div class="keys">
        {Object.keys(KEYS).map((place) => (
          <KeyList place={place} />
        ))}
      </div>
      <p class="muted">On a Mac, Command stands for Ctrl in most of these.</p>
    </>
  );
  showDialog({ title: 'The workbench', body });
}

function KeyList({ place }: { place: string }): JSX.Element {
  return (
    <section>
      <h3 class="heading">{place}</h3>
      {Object.entries(KEYS[place]).map(([keys, effect]) => (
        <p class="row">
          <span class="grow">{effect}</span>
          {keys.split(' ').map((key) => (
            <kbd>{key}</kbd>
          ))}
        </p>
      ))}
    </section>
  );
}
