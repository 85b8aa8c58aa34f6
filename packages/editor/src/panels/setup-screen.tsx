import type { ScreenKey, ScreenRow } from '@mca-kit/pos-sim';
import { type Signal, signal, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { analyser, report } from '../analysis/client.ts';
import type { SetupAnswer, SetupInput } from '../analysis/setup-session.ts';
import { systemOnDisk } from '../serving/disk.ts';
import { attempt, notify } from '../ui/notices.tsx';
import { update, workspace } from '../workspace/store.ts';
import { setAllChoices } from '../workspace/workspace.ts';
import './setup-screen.css';

/** These work wherever the focus is while the screen shows: F5 must not reload the page by surprise. */
const FUNCTION_KEYS: Record<string, ScreenKey | undefined> = { F5: 'previous', F6: 'next', F10: 'save' };

const OWN_KEYS: Record<string, ScreenKey | undefined> = {
  F1: 'help',
  Escape: 'exit',
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowLeft: 'previous',
  ArrowRight: 'next',
  PageUp: 'page-up',
  PageDown: 'page-down',
  Home: 'home',
  End: 'end',
};

const KEY_BAR: readonly (readonly [string, string, ScreenKey])[] = [
  ['F1', 'Help', 'help'],
  ['F5', 'Previous', 'previous'],
  ['F6', 'Next', 'next'],
  ['F10', 'Save', 'save'],
  ['Esc', 'Undo', 'exit'],
];

const answer: Signal<SetupAnswer | undefined> = signal();

let lastSent: Promise<void> = Promise.resolve();

/** One at a time, since each key starts from the changes that the one before it left. */
function send(input: SetupInput): void {
  lastSent = lastSent.then(() => attempt(() => exchange(input)));
}

async function exchange(input: SetupInput): Promise<void> {
  // Any key closes the help, and Escape must not also drop the changes behind it.
  const key = input.key && answer.peek()?.view.help ? 'help' : input.key;
  const next = await analyser.setup({ ...input, key, changes: workspace.peek().setupChanges });
  answer.value = next;
  if (key) update((current) => ({ ...current, setupChanges: next.changes.length > 0 ? next.changes : undefined }));
  if (!next.pins) return;
  update(setAllChoices, next.pins);
  const system = systemOnDisk.peek();
  notify('good', `The cards have the new settings.${system ? ` Save writes them to ${system.name}.` : ''}`);
}

function handle(keys: Record<string, ScreenKey | undefined>, event: KeyboardEvent): void {
  const key = keys[event.key];
  if (!key || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
  event.preventDefault();
  send({ key });
}

export function SetupScreen(): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  useSignalEffect(() => {
    if (report.value) send({});
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => handle(FUNCTION_KEYS, event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
  const { view, changes = [], waiting = [] } = answer.value ?? {};
  const selected = view?.rows.findIndex((row) => row.selected);
  useLayoutEffect(() => {
    list.current?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' });
  }, [selected]);

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the list and the buttons inside
    <div class="setup-screen" onKeyDown={(event) => handle(OWN_KEYS, event)}>
      <header>
        <span class="grow">{view?.title}</span>
        {view?.conflicts && <b class="flag">* Conflicts</b>}
      </header>
      <div
        class="scroll"
        role="listbox"
        aria-label="Fields"
        aria-activedescendant={`setup-row-${selected}`}
        tabIndex={0}
        ref={list}
      >
        {view?.rows.map((row, index) => (
          <Row row={row} id={`setup-row-${index}`} />
        ))}
      </div>
      {view?.help && (
        <section class="help" aria-label="Help">
          <b>{view.help.title}</b>
          <p>{view.help.text}</p>
          <button type="button" onClick={() => send({ key: 'help' })}>
            <b>Esc</b>=Close
          </button>
        </section>
      )}
      <p class="status" aria-live="polite">
        {changes.length > 0 && <b>Not saved yet. </b>}
        {waiting.map(({ slot, prompt, choice }) => (
          <b>{`Your "${choice}" for "${prompt}" in slot ${slot} is no longer offered. `}</b>
        ))}
        {view?.status}
      </p>
      <footer>
        {KEY_BAR.map(([name, effect, key]) => (
          <button type="button" onClick={() => send({ key })}>
            <b>{name}</b>={effect}
          </button>
        ))}
      </footer>
    </div>
  );
}

function Row({ row, id }: { row: ScreenRow; id: string }): JSX.Element {
  const { kind, slot, itemIndex, label, value, conflict, selected } = row;
  // The first click selects a field, and each further one takes its next choice.
  const onClick = (): unknown =>
    itemIndex !== undefined && send({ field: { slot, itemIndex }, key: selected ? 'next' : undefined });
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and the keys
    <div
      class={`line is-${kind}`}
      id={id}
      role="option"
      aria-selected={selected}
      aria-disabled={kind !== 'field'}
      onClick={onClick}
    >
      <span class="label">{label}</span>
      {value !== undefined && <span class="leader" />}
      {value !== undefined && <span class="value">{kind === 'field' ? `[${value}]` : value}</span>}
      <b class="star">{conflict && '*'}</b>
    </div>
  );
}
