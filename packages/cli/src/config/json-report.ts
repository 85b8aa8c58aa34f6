import { formatId } from '@mca-kit/adf-parser';
import {
  type Advice,
  type Claim,
  type Clash,
  citedWarnings,
  describeReason,
  machineName,
  type Place,
  type SlotConfiguration,
  type Solution,
} from '@mca-kit/pos-sim';
import type { ConfigReport } from './report.ts';

function placeJson({ slot, file, source }: Place): object {
  return { slot, file, line: source?.line, column: source?.column };
}

function claimJson(claim: Claim): object {
  const { item, choice, kind, start, end, shared } = claim;
  return {
    ...placeJson(claim),
    item,
    choice,
    kind,
    start,
    end,
    shared: shared || undefined,
    reserved: claim.isReserved,
  };
}

function clashJson({ wanted, held }: Clash): object {
  return { wanted: claimJson(wanted), held: claimJson(held) };
}

function slotJson(configured: SlotConfiguration): object {
  const { slot, id, name, file, adf, enabled, kept, pos, items, claims, stillHeld = [] } = configured;
  const reasons = (adf?.items ?? []).flatMap((item, index) => {
    const message = describeReason(items[index], item);
    return message ? { prompt: item.prompt, kind: items[index].reason?.kind, message } : [];
  });
  const passedOver = items.flatMap(({ prompt, passedOver: choices }) =>
    choices.map(({ choice, clashes }) => ({ prompt, choice, clashes: clashes.map(clashJson) })),
  );
  return {
    slot,
    id: formatId(id),
    enabled,
    pos,
    items: items.map(({ prompt, choice }) => ({ prompt, choice: choice ?? null })),
    name,
    file,
    kept,
    claims: claims.map(claimJson),
    stillHeld: stillHeld.map(claimJson),
    passedOver,
    reasons,
  };
}

function solverJson(solution: Solution, { lines, pins, moves, removals }: Advice): object {
  const { status } = solution;
  if (solution.status === 'solved') {
    const { optimal, featuresOff, sharedIrqs } = solution;
    const changes = solution.changes.map(({ slot, prompt, from, to }) => ({ slot, prompt, from, to }));
    return { status, optimal, featuresOff, sharedIrqs, changes, pins, moves, advice: lines };
  }
  if (solution.status === 'undecided') return { status, advice: lines };
  const blamed = solution.blamed.map((item) => ({ ...placeJson(item), item: item.item }));
  return { status, blamed, minimal: solution.minimal, explanation: solution.explanation, removals, advice: lines };
}

export function reportAsJson(report: ConfigReport): object {
  const { cards, configuration, mismatches, solver, outlook, written, loadNotes = [] } = report;
  const messages = [...configuration.conflicts, ...configuration.notes].map(({ message }) => message);
  if (solver?.solution.status === 'impossible') messages.push(solver.solution.explanation);
  return {
    ok: configuration.ok,
    slots: configuration.slots.map(slotJson),
    conflicts: configuration.conflicts.map((conflict) => ({ message: conflict.message, ...clashJson(conflict) })),
    machine: machineName(configuration.machine),
    board: slotJson(configuration.board),
    notes: [
      ...configuration.notes.map(({ kind, message, places }) => ({ kind, message, places: places.map(placeJson) })),
      ...loadNotes.map(({ kind, message, slot }) => ({ kind, message, places: [{ slot }] })),
    ],
    warnings: citedWarnings(cards, messages.join('\n'), configuration.machine.planar),
    mismatches,
    solutionExists: outlook && { solved: true, impossible: false, undecided: null }[outlook],
    solver: solver && solverJson(solver.solution, solver.advice),
    written,
  };
}
