import { type Signal, signal, useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { captures, isOn, runner, snapshot } from '../machine/client.ts';
import { Button } from '../ui/controls.tsx';
import { download } from '../ui/transfer.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { WaveformPlot } from '../waveform/plot.tsx';
import { TRIGGER_NAMES, TRIGGERS } from '../waveform/triggers.ts';
import { Viewport } from '../waveform/viewport.ts';
import './waveform.css';

const trigger: Signal<TriggerName> = signal('setup');
const viewports: WeakMap<Capture, Viewport> = new WeakMap();

function viewportOf(capture: Capture): Viewport {
  const viewport = viewports.get(capture) ?? new Viewport(capture);
  viewports.set(capture, viewport);
  return viewport;
}

export function Waveform(): JSX.Element {
  const capture = captures.value[trigger.value];
  const viewport = capture && viewportOf(capture);
  const isWaiting = useComputed(() => isOn.value && snapshot.value?.waiting.includes(trigger.value)).value;
  const arm = (): unknown => runner.peek()?.arm(trigger.peek());
  const pick = (event: Event): void => {
    trigger.value = (event.currentTarget as HTMLSelectElement).value as TriggerName;
    if (trigger.value === 'now') arm();
  };

  return (
    <section class="waveform" aria-label="Waveform">
      <header class="row">
        <h3 class="heading">Channel</h3>
        <select class="field" aria-label="Trigger" value={trigger.value} onChange={pick}>
          {TRIGGER_NAMES.map((name) => (
            <option value={name}>{`${TRIGGERS[name].title}${captures.value[name] ? ' ✓' : ''}`}</option>
          ))}
        </select>
        <Button
          label={isWaiting ? 'Waiting…' : 'Catch the next'}
          icon="record"
          disabled={!runner.value || isWaiting}
          onClick={arm}
        />
        <span class="grow clip muted">{capture && `caught at ${capture.triggerSeconds.toFixed(6)} s`}</span>
        {viewport && <ViewButtons viewport={viewport} />}
      </header>
      {viewport ? (
        <WaveformPlot viewport={viewport} />
      ) : (
        <p class="nothing muted">
          {isOn.value
            ? `Nothing caught yet. ${TRIGGERS[trigger.value].hint}`
            : 'Power on, and the first event of each kind is caught here.'}
        </p>
      )}
    </section>
  );
}

function ViewButtons({ viewport }: { viewport: Viewport }): JSX.Element {
  const { capture } = viewport;
  return (
    <>
      <Button
        label="Zoom in"
        title="Zoom in (+, or Ctrl and the wheel)"
        icon="zoom-in"
        look="icon-only"
        onClick={() => viewport.zoom(1)}
      />
      <Button
        label="Zoom out"
        title="Zoom out (−)"
        icon="zoom-out"
        look="icon-only"
        onClick={() => viewport.zoom(-1)}
      />
      <Button
        label="Show the whole capture"
        icon="screen-full"
        look="icon-only"
        onClick={() => viewport.show(capture.whole)}
      />
      <Button label="Back to the trigger" icon="target" look="icon-only" onClick={() => viewport.show(capture.focus)} />
      <Button label="Export VCD" look="outlined" onClick={() => download(`${capture.trigger}.vcd`, capture.vcd)} />
    </>
  );
}
