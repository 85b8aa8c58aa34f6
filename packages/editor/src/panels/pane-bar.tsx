import type { JSX } from 'preact';
import { Icon } from '../ui/controls.tsx';
import { type Pane, pane, showPane } from '../ui/layout.ts';
import { currentId } from '../workspace/keeper.ts';

const PANES: readonly (readonly [Pane, label: string, icon: string])[] = [
  ['slots', 'Slots', 'server'],
  ['text', 'Text', 'code'],
  ['both', 'Both', 'split-vertical'],
  ['view', 'Views', 'pulse'],
];

// Otherwise nothing on a phone would show that another workspace has opened.
currentId.subscribe(() => showPane('text'));

/** Picks what a narrow window shows. */
export function PaneBar(): JSX.Element {
  return (
    <nav class="pane-bar" aria-label="Parts of the page">
      {PANES.map(([id, label, icon]) => (
        <button
          type="button"
          aria-pressed={pane.value === id}
          onClick={() => {
            pane.value = id;
          }}
        >
          <Icon name={icon} />
          {label}
        </button>
      ))}
    </nav>
  );
}
