// The verdict on each card, kept in step with the text: it is stale from the first key, and made again after a pause.
import type { Fault } from '@mca-kit/adapter-kit';
import { type CardVerdict, type DesignFile, faultDetails } from '@mca-kit/adapter-kit/report';
import { capitalised, messageOf } from '@mca-kit/sim';
import { computed, effect, type ReadonlySignal, type Signal, signal, untracked } from '@preact/signals';
import { fileReport } from '../analysis/client.ts';
import { isSameCard, subjectSlot } from '../panels/card-picker.tsx';
import { type Blame, CardFailure } from '../sandbox/card-failure.ts';
import { verifySlot } from '../sandbox/client.ts';
import { servedListing } from '../serving/disk.ts';
import { untrustedFiles } from '../workspace/card-files.ts';
import { type Finding, setFindings } from '../workspace/findings.ts';
import { currentId } from '../workspace/keeper.ts';
import { workspace } from '../workspace/store.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { type FaultPlace, placeOfFault } from './fault-place.ts';
import { withUntested } from './untested.ts';

/** It has a verdict, or else the reason why there is none. */
export interface Outcome {
  readonly about: Workspace;
  readonly verdict?: CardVerdict;
  readonly failure?: { readonly message: string; readonly blame?: Blame };
}

interface Running {
  readonly slot: number;
  readonly about: Workspace;
  readonly stopper: AbortController;
}

const PAUSE_MS = 250;

/** By slot. */
export const outcomes: Signal<ReadonlyMap<number, Outcome>> = signal(new Map());
export const running: Signal<Running | undefined> = signal();
export const progress: Signal<{ readonly doing: string; readonly share: number }> = signal({ doing: '', share: 0 });
export const followsEdits: Signal<boolean> = signal(true);
export const isExhaustive: Signal<boolean> = signal(false);

/** The slots whose card is as it was when it was verified. */
export const freshSlots: ReadonlySignal<readonly number[]> = computed(() =>
  [...outcomes.value].flatMap(([slot, { about }]) => (isSameCard(about, workspace.value, slot) ? slot : [])),
);

export function stopVerify(): void {
  running.peek()?.stopper.abort();
  running.value = undefined;
}

export async function verifySubject(): Promise<void> {
  const [slot, about] = [subjectSlot.peek(), workspace.peek()];
  stopVerify();
  if (slot === undefined) return;
  const run: Running = { slot, about, stopper: new AbortController() };
  running.value = run;
  progress.value = { doing: 'loading', share: 0 };
  const outcome = await verifySlot(about, slot, {
    exhaustive: isExhaustive.peek(),
    signal: run.stopper.signal,
    onProgress: (doing, share) => {
      if (running.peek() === run) progress.value = { doing, share };
    },
  }).then(
    (verdict): Outcome => ({ about, verdict: withUntested(verdict, about, designFilesOnDisk(about)) }),
    (error): Outcome => ({
      about,
      failure: { message: messageOf(error), blame: error instanceof CardFailure ? error.blame : undefined },
    }),
  );
  if (running.peek() !== run) return;
  outcomes.value = new Map(outcomes.peek()).set(slot, outcome);
  running.value = undefined;
}

function designFilesOnDisk({ served }: Workspace): readonly DesignFile[] {
  const listing = servedListing();
  return (served?.key === listing?.key && listing?.designFiles) || [];
}

/** A stock card has no file to mark. */
export function placeIn(verdict: CardVerdict, fault: Fault, about: Workspace): FaultPlace | undefined {
  const line = fileReport(verdict.adf)?.idLine;
  return line === undefined ? undefined : placeOfFault(fault, about, { file: verdict.adf, line });
}

function findingsOf({ about, verdict, failure }: Outcome): Finding[] {
  const { file, line } = failure?.blame ?? {};
  if (failure && file && line) return [{ file, line, severity: 'error', message: failure.message, rule: 'model' }];
  if (!verdict) return [];
  // The ADF's own faults are marked already.
  return verdict.checks
    .filter(({ id }) => id !== 'adf')
    .flatMap((check) =>
      check.faults.flatMap((fault): Finding[] => {
        const place = placeIn(verdict, fault, about);
        if (!place) return [];
        const details = faultDetails(verdict, check, fault).map((detail) => detail.join(' '));
        const { timing } = fault;
        const message = (timing ? `${timing.parameter} (${timing.what}): ` : '') + capitalised(details.join('; '));
        const severity = fault.status === 'fail' ? 'error' : 'warning';
        return [{ ...place, severity, message, rule: check.id }];
      }),
    );
}

// The lines of a stale verdict may have moved, so it marks none.
const marks: ReadonlySignal<string> = computed(() =>
  JSON.stringify(
    [...outcomes.value].flatMap(([slot, outcome]) => (freshSlots.value.includes(slot) ? findingsOf(outcome) : [])),
  ),
);

effect(() => {
  const found: Finding[] = JSON.parse(marks.value);
  untracked(() => setFindings('verify', found));
});

currentId.subscribe(() => {
  stopVerify();
  outcomes.value = new Map();
});

effect(() => {
  const [slot, about] = [subjectSlot.value, workspace.value];
  // A run is never started unasked if that would bring up the question whether to trust the code.
  if (slot === undefined || !followsEdits.value || untrustedFiles(about).length > 0) return undefined;
  const last = running.peek()?.slot === slot ? running.peek() : outcomes.peek().get(slot);
  if (!last || isSameCard(last.about, about, slot)) return undefined;
  const timer = setTimeout(verifySubject, PAUSE_MS);
  return () => clearTimeout(timer);
});
