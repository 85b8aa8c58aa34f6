import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { RuleName } from '../docs/rule-name.tsx';
import { CardOutput } from '../panels/card-output.tsx';
import { CardPicker, subjectSlot } from '../panels/card-picker.tsx';
import { Button } from '../ui/controls.tsx';
import { type PaneSize, Splitter } from '../ui/splitter.tsx';
import { WaveformViewer } from '../waveform/viewer.tsx';
import { viewportOf } from '../waveform/viewport.ts';
import { untrustedFiles } from '../workspace/card-files.ts';
import { currentId } from '../workspace/keeper.ts';
import { workspace } from '../workspace/store.ts';
import {
  clearEntries,
  type Entry,
  entries,
  pendingCount,
  shownEntry,
  submit,
  suggestions,
  takeOffBench,
  typed,
} from './session.ts';
import './console.css';

const HISTORY_STEPS: Readonly<Record<string, number>> = { ArrowUp: 1, ArrowDown: -1 };

const waveformPx: PaneSize = signal();

function restart(): void {
  takeOffBench();
  submit();
}

export function BenchView(): JSX.Element {
  const slot = subjectSlot.value;
  const log = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => log.current?.scrollTo({ top: log.current.scrollHeight }), [entries.value]);
  // Code that is not yet trusted waits for the first command, which asks.
  useEffect(() => void (untrustedFiles(workspace.peek()).length === 0 && submit()), [slot, currentId.value]);
  if (slot === undefined) return <p class="padded muted">Put a card in a slot, and you can read and write it here.</p>;

  return (
    <div class="bench-console filling">
      <header class="view-bar row">
        <CardPicker />
        <Button label="Restart" look="outlined" title="Start with the card as at power-on" onClick={restart} />
        <Button label="Clear the log" icon="clear-all" look="icon-only" onClick={clearEntries} />
      </header>
      <div
        class="scroll log"
        role="log"
        aria-label="Commands and answers"
        aria-busy={pendingCount.value > 0}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll it
        tabIndex={0}
        ref={log}
      >
        <p class="muted">
          The card is alone on the machine's kind of bus, ready for use. Each command is run as bus cycles.
        </p>
        {entries.value.map((entry) => (
          <EntryView key={entry} entry={entry} />
        ))}
        <CardOutput source="bench" />
      </div>
      <div class="row suggestions">
        {suggestions.value.map((command) => (
          <Button label={command} look="outlined" onClick={() => submit(command)} />
        ))}
      </div>
      <Prompt />
      <Splitter label="Height of the waveform" orientation="horizontal" sizePx={waveformPx} />
      <CommandWaveform />
    </div>
  );
}

function EntryView({ entry }: { entry: Entry }): JSX.Element {
  const { command, answer } = entry;
  const show = (): void => {
    shownEntry.value = entry;
  };
  return (
    <div class="entry">
      {command && (
        <div class="row">
          <b class="grow mono">{`› ${command}`}</b>
          {answer.capture && (
            <Button
              label={`Waveform of ${command}`}
              icon="pulse"
              look="icon-only"
              isPressed={shownEntry.value === entry}
              onClick={show}
            />
          )}
        </div>
      )}
      {answer.lines.map(({ tone, text, rule }) => (
        <p class={tone === 'table' ? 'mono' : `tone-${tone}`}>
          {rule && <RuleName name={rule} />}
          {rule ? `: ${text}` : text}
        </p>
      ))}
    </div>
  );
}

function Prompt(): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  /** How far back in the history the line is, and what was being typed before. */
  const browsing = useRef({ back: 0, draft: '' }).current;
  const send = (): void => {
    const command = input.current?.value.trim();
    if (!input.current || !command) return;
    input.current.value = '';
    browsing.back = 0;
    submit(command);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey) {
      // The same key would otherwise close the question whether to run the code.
      event.preventDefault();
      send();
    }
    if (!input.current || !(event.key in HISTORY_STEPS)) return;
    event.preventDefault();
    if (browsing.back === 0) browsing.draft = input.current.value;
    browsing.back = Math.max(0, Math.min(typed.length, browsing.back + HISTORY_STEPS[event.key]));
    input.current.value = typed[typed.length - browsing.back] ?? browsing.draft;
  };
  return (
    <div class="row prompt">
      <input
        ref={input}
        class="field mono grow"
        aria-label="Command"
        placeholder="Type a command, or help"
        autoCapitalize="off"
        autoComplete="off"
        spellcheck={false}
        enterKeyHint="send"
        onKeyDown={onKeyDown}
      />
      <Button label={pendingCount.value > 0 ? 'Running…' : 'Send'} look="outlined" onClick={send} />
    </div>
  );
}

function CommandWaveform(): JSX.Element {
  const { command, answer } = shownEntry.value ?? {};
  const capture = answer?.capture;
  const viewport = useMemo(() => capture && viewportOf(capture), [capture]);
  return (
    <WaveformViewer
      viewport={viewport}
      file={capture && { name: 'bench.vcd', vcd: capture.vcd }}
      nothing="The signals of each command are shown here."
    >
      <b class="grow clip mono">{command}</b>
    </WaveformViewer>
  );
}
