import { slotList } from '@mca-kit/adf-language';
import { counted, joined } from '@mca-kit/sim';
import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { solveApart } from '../analysis/client.ts';
import type { SolverReport } from '../analysis/solver-report.ts';
import { Button, Callout, type MessageKind, Prose } from '../ui/controls.tsx';
import { showSideTab } from '../ui/layout.ts';
import { attempt } from '../ui/notices.tsx';
import { update, workspace } from '../workspace/store.ts';
import {
  cardsOf,
  isaMachineOf,
  isSameSystem,
  moveCards,
  setAllChoices,
  setCard,
  type Workspace,
} from '../workspace/workspace.ts';
import './solver.css';

/** The last question, and its answer once there is one. */
const solving: Signal<{ readonly about: Workspace; readonly report?: SolverReport } | undefined> = signal();

export function runSolver(): Promise<void> {
  const about = workspace.peek();
  showSideTab('solver');
  if (isaMachineOf(about)) return Promise.resolve();
  solving.value = { about };
  return attempt(async () => {
    let report: SolverReport | undefined;
    try {
      report = await solveApart(about);
    } finally {
      if (solving.peek()?.about === about) solving.value = report && { about, report };
    }
  });
}

export function Solver(): JSX.Element {
  const { about, report } = solving.value ?? {};
  const isCurrent = about && isSameSystem(about, workspace.value);
  const pins = [workspace.value.boardChoices, ...cardsOf(workspace.value).map(([, card]) => card.choices)];
  const pinCount = pins.flatMap((choices) => Object.keys(choices ?? {})).length;
  return (
    <div class="solver padded stack" aria-live="polite">
      {isCurrent && report && <Answer report={report} />}
      {isCurrent && !report && <p class="muted">Searching…</p>}
      {!isCurrent && (
        <>
          <p>
            IBM's program takes the first choice that fits, and never goes back. The solver tries every combination. It
            finds settings that enable all the cards, or says why there are none.
          </p>
          <div class="row">
            <Button
              label={about ? 'Solve again' : 'Run the solver'}
              icon="lightbulb"
              look="primary"
              onClick={runSolver}
            />
            {about && <span class="muted">The cards have changed.</span>}
          </div>
        </>
      )}
      {pinCount > 0 && (
        <footer class="row">
          <span class="grow muted">The solver keeps {counted(pinCount, 'field')} set by hand.</span>
          <Button
            label="Forget them"
            look="outlined"
            onClick={() => changeAndSolve((current) => setAllChoices(current, {}))}
          />
        </footer>
      )}
    </div>
  );
}

function changeAndSolve(change: (current: Workspace) => Workspace): void {
  update(change);
  runSolver();
}

function Answer({ report }: { report: SolverReport }): JSX.Element {
  const { lines, notes, changes, pins = {}, moves = [], removals = [] } = report;
  const takeOut = (slots: readonly number[]): void =>
    changeAndSolve((current) => slots.reduce((rest, slot) => setCard(rest, slot, undefined), current));
  return (
    <>
      <Headline report={report} />
      <div class="advice">
        {lines.map((line) => (
          <p class={line.startsWith('  ') ? 'listed' : undefined}>
            <Prose text={line} />
          </p>
        ))}
      </div>
      <div class="row actions">
        {changes.length > 0 && (
          <Button
            label="Apply these settings"
            look="primary"
            onClick={() => changeAndSolve((current) => setAllChoices(current, pins))}
          />
        )}
        {moves.length > 0 && (
          <Button
            label="Move the cards instead"
            look="outlined"
            onClick={() => changeAndSolve((current) => moveCards(current, moves))}
          />
        )}
        {removals.map((slots) => (
          <Button label={`Take out ${slotList(slots)}`} look="outlined" onClick={() => takeOut(slots)} />
        ))}
      </div>
      {notes.map((note) => (
        <Callout tone="info">
          <Prose text={note} />
        </Callout>
      ))}
    </>
  );
}

function Headline({ report }: { report: SolverReport }): JSX.Element {
  const [tone, headline, detail] = headlineOf(report);
  return (
    <Callout tone={tone}>
      <b>{headline}</b> {detail}
    </Callout>
  );
}

function headlineOf({ status, disabledByIbm, stillDisabled }: SolverReport): [MessageKind, string, string?] {
  if (status === 'impossible') return ['error', 'These cards cannot all work together.'];
  if (status === 'undecided') return ['warning', 'The search was too large to finish.'];
  if (stillDisabled.length > 0) return ['warning', `No setting can enable slot ${joined(stillDisabled, 'or')}.`];
  if (disabledByIbm.length === 0) return ['good', 'Every card is enabled.'];
  const detail = `Left to itself, IBM's program disables ${slotList(disabledByIbm)}.`;
  return ['good', 'There is a way to enable every card.', detail];
}
