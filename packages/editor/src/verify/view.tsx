import type { Fault } from '@mca-kit/adapter-kit';
import type { CardVerdict } from '@mca-kit/adapter-kit/report';
import { attempted } from '@mca-kit/sim';
import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { DocsLink } from '../docs/rule-name.tsx';
import { CardOutput } from '../panels/card-output.tsx';
import { CardPicker, subjectSlot } from '../panels/card-picker.tsx';
import { Place } from '../panels/problems.tsx';
import { Button, Callout, Checkbox } from '../ui/controls.tsx';
import { type PaneSize, Splitter } from '../ui/splitter.tsx';
import { WaveformViewer } from '../waveform/viewer.tsx';
import { viewportOfFault } from './fault-waveform.ts';
import { Headline, Report } from './report.tsx';
import {
  followsEdits,
  freshSlots,
  isExhaustive,
  outcomes,
  progress,
  running,
  stopVerify,
  verifySubject,
} from './runs.ts';
import './verify.css';

/** The user's pick among the faults of one verdict. It has none once the waveform has been closed. */
const picked: Signal<{ readonly verdict?: CardVerdict; readonly fault?: Fault }> = signal({});
const waveformPx: PaneSize = signal();

export function VerifyView(): JSX.Element {
  const slot = subjectSlot.value;
  if (slot === undefined) return <p class="padded muted">Put a card in a slot, and it can be verified here.</p>;
  const outcome = outcomes.value.get(slot);
  const { verdict, failure } = outcome ?? {};
  const isRunning = running.value?.slot === slot;
  const isStale = !freshSlots.value.includes(slot);
  const shown = picked.value.verdict === verdict ? picked.value.fault : verdict && firstToShow(verdict);
  const show = (fault?: Fault): void => {
    picked.value = { verdict, fault };
  };

  return (
    <div class="verify filling">
      <header class="view-bar row">
        <CardPicker />
        <Button
          label={isRunning ? 'Stop' : 'Run'}
          icon={isRunning ? 'debug-stop' : 'beaker'}
          look="outlined"
          onClick={isRunning ? stopVerify : verifySubject}
        />
        <Checkbox label="After each edit" state={followsEdits} />
        <Checkbox label="Exhaustive" title="Sweep every address, as --exhaustive does" state={isExhaustive} />
        {isRunning && <Progress />}
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll it */}
      <section class="scroll padded stack" aria-label="Report" tabIndex={0}>
        <div role="status">
          {verdict && <Headline verdict={verdict} isStale={isStale} />}
          {failure && (
            <Callout tone={isStale ? 'info' : 'error'}>
              <b>{isStale ? 'Out of date: the card has changed since this run' : 'The card was not verified'}</b>
              <p class="message">{failure.message}</p>
              {failure.blame?.file && <Place file={failure.blame.file} line={failure.blame.line ?? 1} />}
            </Callout>
          )}
          {!outcome && (isRunning ? <Doing /> : <Introduction />)}
        </div>
        {verdict && (
          <div class={isStale ? 'stack stale' : 'stack'}>
            <Report verdict={verdict} shown={shown} onShow={show} />
          </div>
        )}
        {outcome && <CardOutput source="verify" />}
      </section>
      {verdict && shown && <FaultWaveform verdict={verdict} fault={shown} isStale={isStale} onClose={() => show()} />}
    </div>
  );
}

function firstToShow({ checks }: CardVerdict): Fault | undefined {
  const drawn = checks.flatMap(({ faults }) => faults).filter(({ plot, waveform }) => plot ?? waveform);
  return drawn.find(({ status }) => status === 'fail') ?? drawn[0];
}

function Progress(): JSX.Element {
  const { doing, share } = progress.value;
  return <progress aria-label={`Verifying: ${doing}`} title={doing} value={share} />;
}

function Doing(): JSX.Element {
  return <p class="muted" aria-live="off">{`Verifying: ${progress.value.doing}…`}</p>;
}

function Introduction(): JSX.Element {
  return (
    <p class="muted">
      Verify puts the card on a test bench, and checks it against its ADF and the rules of the machine's bus, as{' '}
      <code>mca verify</code> does. Press Run, or Ctrl+Enter.{' '}
      <DocsLink page="verify.md#the-checks">What is checked</DocsLink>
    </p>
  );
}

interface FaultWaveformProps {
  readonly verdict: CardVerdict;
  readonly fault: Fault;
  readonly isStale: boolean;
  onClose(): void;
}

function FaultWaveform({ verdict, fault, isStale, onClose }: FaultWaveformProps): JSX.Element {
  const check = verdict.checks.find(({ faults, waived = [] }) => [...faults, ...waived].includes(fault))?.id ?? '';
  const viewport = useMemo(() => attempted(() => viewportOfFault(check, fault)), [fault]);
  return (
    <>
      <Splitter label="Height of the waveform" orientation="horizontal" sizePx={waveformPx} />
      <WaveformViewer
        viewport={viewport}
        file={fault.waveform ? { name: `${verdict.id}-${check}.vcd`, vcd: fault.waveform } : undefined}
        nothing="This waveform cannot be read."
      >
        <Button label="Close the waveform" icon="close" look="icon-only" onClick={onClose} />
        <span class="grow clip">
          {isStale && 'Out of date: '}
          <b>{check}</b> {fault.timing?.parameter ?? fault.choice}
        </span>
      </WaveformViewer>
    </>
  );
}
