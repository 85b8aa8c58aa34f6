import {
  type AdfDocument,
  type ConfiguredSystem,
  diagnose,
  toRange,
  unfiledProblems,
  verdicts,
} from '@mca-kit/adf-language';
import { adfFileName, hasErrors } from '@mca-kit/adf-parser';
import {
  type Claim,
  describeResource,
  describeSetting,
  type FittedCard,
  type SlotConfiguration,
  slotName,
} from '@mca-kit/pos-sim';
import { capitalised } from '@mca-kit/sim';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { isaReport, resourceUsesOnIsa, stateOnIsa } from './isa-report.ts';
import type { FileReport, Report, ResourceUse, SlotReport, SlotState } from './report.ts';
import type { Documents } from './system.ts';

/** Monaco shows no more markers than this in one file. */
const MAX_MARKS = 500;

export function makeReport(documents: Documents, system: ConfiguredSystem, shownFile: string | undefined): Report {
  const { planar, slots } = system.system.machine;
  return {
    board: planar && { file: planar.file, slots },
    files: [...documents.values()].map((document) => fileReport(document, system, document.uri === shownFile)),
    slots: system.configuration.slots.map((slot) => slotReport(slot, system)),
    unfiled: [...system.system.cards.filter(({ adf }) => !adf).map(notOpen), ...unfiledProblems(system)],
    resources: system.isa ? resourceUsesOnIsa(system, system.isa) : resourceUses(system),
    isa: system.isa && isaReport(system, system.isa),
  };
}

function fileReport(document: AdfDocument, system: ConfiguredSystem, isShown: boolean): FileReport {
  const diagnostics = diagnose(document, system).sort((a, b) => a.severity - b.severity);
  return {
    name: document.uri,
    id: document.model.id,
    idLine: document.model.idSource?.line ?? 1,
    cardName: document.model.name,
    isSound: !hasErrors(document.findings),
    diagnostics: diagnostics.slice(0, MAX_MARKS),
    verdicts: isShown ? verdicts(document, system).slice(0, MAX_MARKS) : [],
  };
}

function notOpen({ slot, id, file = adfFileName(id) }: FittedCard): Report['unfiled'][number] {
  const message = `Slot ${slot} is disabled: its ADF, ${file}, is not open. Open it, or drop it here.`;
  return { severity: DiagnosticSeverity.Error, message };
}

function slotReport(placed: SlotConfiguration, system: ConfiguredSystem): SlotReport {
  const { slot, id, file, adf, enabled } = placed;
  let state: SlotState = enabled ? 'enabled' : 'disabled';
  if (system.cardFaults.get(slot)) state = 'faulty';
  else if (system.isa) return { slot, id, file, name: placed.name, state: stateOnIsa(placed, system, system.isa) };
  else if (!adf) state = 'missing';
  return { slot, id, file, state, name: adf?.name };
}

/** What is held, and what was refused together with whatever stood in its way. */
function resourceUses(system: ConfiguredSystem): ResourceUse[] {
  const uses = new Map<string, ResourceUse>();
  const names = new Map(system.configuration.slots.map(({ slot, adf, file }) => [slot, adf?.name || file]));
  const stillHeld = system.slots.flatMap((slot) => slot.stillHeld ?? []);
  const note = (claim: Claim, clashes: boolean, refused: boolean): void => {
    const { kind, start, end, slot, item, source } = claim;
    const key = `${slot} ${source.start} ${start}`;
    if (uses.get(key)?.refused || (clashes && !refused && uses.get(key)?.clashes)) return;
    const uri = claim.isReserved ? undefined : system.documentIn(slot)?.uri;
    const verb = refused ? 'is refused' : stillHeld.includes(claim) ? 'is disabled, but still holds' : 'holds';
    const description = `${capitalised(slotName(slot))} (${describeSetting(claim)}) ${verb} ${describeResource(claim)}`;
    const location = uri === undefined ? undefined : { uri, range: toRange(source) };
    const label = item ?? names.get(slot) ?? 'System board';
    uses.set(key, { kind, start, end, slot, label, clashes, refused, description, location });
  };
  for (const claim of [...system.slots.flatMap(({ claims }) => claims), ...stillHeld]) note(claim, false, false);
  for (const { wanted, held } of system.configuration.conflicts) {
    note(held, true, false);
    note(wanted, true, true);
  }
  return [...uses.values()].sort((a, b) => a.start - b.start || a.slot - b.slot);
}
