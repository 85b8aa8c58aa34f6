// The logic analyser's controls in the Machine view.
import { parseTrigger } from '@mca-kit/mca-bus/match-text';
import { messageOf } from '@mca-kit/sim';
import { computed, type ReadonlySignal, type Signal, signal, useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { captures, isIsa, isOn, runner, snapshot } from '../machine/client.ts';
import { Button } from '../ui/controls.tsx';
import { triggerMatch } from '../waveform/armed.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { chooseVcd } from '../waveform/opened-file.ts';
import { ISA_TRIGGER_NAMES, TRIGGER_NAMES, TRIGGERS } from '../waveform/triggers.ts';
import { WaveformViewer } from '../waveform/viewer.tsx';
import { type Viewport, viewportOf } from '../waveform/viewport.ts';

const MATCH_EXAMPLES = 'Type an address or a range, such as 300h-30Fh, or conditions, such as slot=1,kind=write.';

const picked: Signal<TriggerName> = signal('setup');
const offered: ReadonlySignal<readonly TriggerName[]> = computed(() =>
  isIsa.value ? ISA_TRIGGER_NAMES : TRIGGER_NAMES,
);
const trigger: ReadonlySignal<TriggerName> = computed(() =>
  offered.value.includes(picked.value) ? picked.value : offered.value[0],
);
const matchText: Signal<string> = signal('');
const matchFault: Signal<string | undefined> = signal();
const viewports: WeakMap<Capture, Viewport> = new WeakMap();

function keptViewport(capture: Capture): Viewport {
  const viewport = viewports.get(capture) ?? viewportOf(capture);
  viewports.set(capture, viewport);
  return viewport;
}

function arm(): void {
  if (trigger.peek() !== 'match') {
    runner.peek()?.arm(trigger.peek());
    return;
  }
  const text = matchText.peek().trim();
  try {
    triggerMatch.value = parseTrigger(text.includes('=') ? text : `address=${text}`);
    matchFault.value = undefined;
    captures.value = { ...captures.peek(), match: undefined };
    runner.peek()?.arm('match', triggerMatch.peek());
  } catch (error) {
    matchFault.value = text.includes('=') ? messageOf(error) : MATCH_EXAMPLES;
  }
}

export function Waveform(): JSX.Element {
  const isMatch = trigger.value === 'match';
  const capture = isMatch && matchFault.value ? undefined : captures.value[trigger.value];
  const isWaiting = useComputed(() => isOn.value && snapshot.value?.waiting.includes(trigger.value)).value;
  const pick = (event: Event): void => {
    picked.value = (event.currentTarget as HTMLSelectElement).value as TriggerName;
    if (trigger.value === 'now') arm();
  };

  return (
    <WaveformViewer
      viewport={capture && keptViewport(capture)}
      file={capture && { name: `${capture.trigger}.vcd`, vcd: capture.vcd }}
      nothing={whyNothing()}
    >
      <select class="field" aria-label="Trigger" value={trigger.value} onChange={pick}>
        {offered.value.map((name) => (
          <option
            value={name}
          >{`${(isIsa.value && TRIGGERS[name].isaTitle) || TRIGGERS[name].title}${captures.value[name] ? ' ✓' : ''}`}</option>
        ))}
      </select>
      {isMatch && (
        <input
          class="field mono"
          aria-label="Address or slot"
          aria-invalid={matchFault.value !== undefined}
          placeholder="300h, or slot=1"
          autoCapitalize="off"
          spellcheck={false}
          value={matchText.value}
          onInput={(event) => {
            matchText.value = event.currentTarget.value;
          }}
          onKeyDown={({ key }) => key === 'Enter' && arm()}
        />
      )}
      <Button
        label={isWaiting ? 'Waiting…' : 'Catch the next'}
        icon="record"
        disabled={!isMatch && (!runner.value || isWaiting)}
        onClick={arm}
      />
      <Button label="Open a VCD file" icon="folder-opened" look="icon-only" onClick={chooseVcd} />
      <span class="grow clip muted">{capture && `caught at ${capture.triggerSeconds.toFixed(6)} s`}</span>
    </WaveformViewer>
  );
}

function whyNothing(): JSX.Element | string {
  if (trigger.value === 'match') {
    if (matchFault.value)
      return (
        <span role="alert" class="tone-error">
          {matchFault.value}
        </span>
      );
    if (!triggerMatch.value) return `${MATCH_EXAMPLES} Then press Enter.`;
    if (!isOn.value) return 'Power on, and the first event that matches is caught here.';
  }
  if (!isOn.value) return 'Power on, and the first event of each kind is caught here.';
  return `Nothing caught yet. ${TRIGGERS[trigger.value].hint}`;
}
