// The configurator's conflicts and notes, as diagnostics in the files that they concern.

import {
  type Claim,
  describeResource,
  describeSetting,
  holdsOnIsa,
  type Note,
  type NoteKind,
  type Place,
  slotName,
} from '@mca-kit/pos-sim';
import { capitalised } from '@mca-kit/sim';
import { type DiagnosticRelatedInformation, DiagnosticSeverity } from 'vscode-languageserver-types';
import type { ConfiguredSystem } from './configured-system.ts';
import { type AdfDiagnostic, fromFinding, SOURCE } from './diagnostics.ts';
import { type AdfDocument, rangeIn, toRange } from './document.ts';
import { jumperDiagnostics, unfiledJumperProblems } from './jumper-marks.ts';
import { slotList } from './notation.ts';

const MAX_LINKS = 8;

const NOTE_SEVERITIES: Partial<Record<NoteKind, DiagnosticSeverity>> = {
  'faulty-adf': DiagnosticSeverity.Error,
  'wrong-slot': DiagnosticSeverity.Error,
  'unnoticed-conflict': DiagnosticSeverity.Error,
  'card-off': DiagnosticSeverity.Warning,
  'slow-search': DiagnosticSeverity.Warning,
  'search-unfinished': DiagnosticSeverity.Warning,
  'narrow-slot': DiagnosticSeverity.Warning,
  'turned-off': DiagnosticSeverity.Warning,
  'pos-overwritten': DiagnosticSeverity.Warning,
};

function systemDiagnostics(document: AdfDocument, system: ConfiguredSystem): AdfDiagnostic[] {
  const isHere = ({ slot }: { slot: number }): boolean => system.documentIn(slot) === document;
  const { conflicts } = system.configuration;
  // An ADF's errors have markers of their own.
  const notes = system.configuration.notes.filter(({ kind, places }) => kind !== 'faulty-adf' || !places[0].source);

  // A range that meets several others gets one marker, with a link to each.
  const sides = new Map<string, { own: Claim; others: Claim[]; isWanted: boolean }>();
  const note = (own: Claim, other: Claim, isWanted: boolean): void => {
    const key = `${own.slot} ${own.source.start} ${isWanted}`;
    const side = sides.get(key) ?? { own, others: [], isWanted };
    side.others.push(other);
    sides.set(key, side);
  };
  for (const { wanted, held } of conflicts) {
    if (isHere(wanted)) note(wanted, held, true);
    if (isHere(held)) note(held, wanted, false);
  }

  return [
    ...(system.isa ? jumperDiagnostics(document, system, system.isa) : []),
    ...[...sides.values()].map(({ own, others, isWanted }) => conflictMarker(system, own, others, isWanted)),
    ...notes.flatMap((each) => each.places.filter(isHere).map((place) => noteMarker(document, system, each, place))),
    ...system.remarks.filter(isHere).map(({ kind, message }) => ({
      severity: DiagnosticSeverity.Information,
      message,
      range: rangeIn(document),
      code: kind,
      source: SOURCE,
    })),
    ...system.stalePins.filter(isHere).map((pin) => ({
      ...staleSetting(pin),
      range: rangeIn(document),
      code: 'stale-setting',
      source: SOURCE,
    })),
  ];
}

/** What `systemDiagnostics` puts in no file, because none of the cards concerned has one. */
export function unfiledProblems(system: ConfiguredSystem): Pick<AdfDiagnostic, 'severity' | 'message'>[] {
  const hasNoFile = ({ slot }: { slot: number }): boolean => !system.documentIn(slot);
  const { conflicts, notes } = system.configuration;
  return [
    ...system.faults.map((fault) => ({ severity: DiagnosticSeverity.Error, message: `${capitalised(fault)}.` })),
    ...(system.isa ? unfiledJumperProblems(system, system.isa) : []).map((message) => ({
      severity: DiagnosticSeverity.Error,
      message,
    })),
    ...conflicts
      .filter(({ wanted, held }) => hasNoFile(wanted) && hasNoFile(held))
      .map(({ wanted, held }) => ({ severity: DiagnosticSeverity.Error, message: describeRefusal(wanted, held) })),
    ...notes
      .filter(({ kind, places }) => kind !== 'missing-adf' && places.every(hasNoFile))
      .map(({ kind, message }) => ({ severity: NOTE_SEVERITIES[kind] ?? DiagnosticSeverity.Information, message })),
    ...system.remarks.filter(hasNoFile).map(({ message }) => ({ severity: DiagnosticSeverity.Information, message })),
    ...system.stalePins.filter(hasNoFile).map(staleSetting),
  ];
}

function staleSetting({ message }: { message: string }): Pick<AdfDiagnostic, 'severity' | 'message'> {
  return { severity: DiagnosticSeverity.Warning, message: `A setting is ignored. ${capitalised(message)}` };
}

function conflictMarker(system: ConfiguredSystem, own: Claim, others: Claim[], isWanted: boolean): AdfDiagnostic {
  const message = isWanted ? describeRefusal(own, others[0]) : describeHolding(own, others);
  const verb = isWanted ? 'holds' : 'needs';
  const relatedInformation = others
    .slice(0, MAX_LINKS)
    .flatMap((other) =>
      link(
        system,
        other,
        `${capitalised(slotName(other.slot))}, ${describeSetting(other)}, ${verb} ${describeResource(other)}`,
      ),
    );
  const severity = DiagnosticSeverity.Error;
  return { range: toRange(own.source), severity, code: 'conflict', source: SOURCE, message, relatedInformation };
}

function describeRefusal(wanted: Claim, held: Claim): string {
  const isOwn = held.slot === wanted.slot;
  const holder = isOwn ? `its own ${describeSetting(held)}` : slotName(held.slot);
  const verb = isOwn && held.item === undefined ? 'hold' : 'holds';
  return `Slot ${wanted.slot} is disabled: it needs ${describeResource(wanted)}, but ${holder} ${verb} ${describeResource(held)}.`;
}

function describeHolding(held: Claim, wanted: readonly Claim[]): string {
  const opening = `${capitalised(slotName(held.slot))} holds ${describeResource(held)} and so disables`;
  const [first] = wanted;
  if (wanted.some(({ slot }) => slot !== first.slot)) return `${opening} ${slotList(wanted.map(({ slot }) => slot))}.`;
  const loser = first.slot === held.slot ? `itself: its ${describeSetting(first)}` : `slot ${first.slot}, which`;
  const isSame = first.start === held.start && first.end === held.end;
  return `${opening} ${loser} needs ${isSame ? 'it too' : describeResource(first)}.`;
}

function noteMarker(document: AdfDocument, system: ConfiguredSystem, note: Note, place: Place): AdfDiagnostic {
  // The first place is the one that suffers; the others only take part.
  const severity = (place === note.places[0] && NOTE_SEVERITIES[note.kind]) || DiagnosticSeverity.Information;
  const relatedInformation = note.places
    .filter((other) => other !== place)
    .slice(0, MAX_LINKS)
    .flatMap((other) => link(system, other, capitalised(slotName(other.slot))));
  const range = rangeIn(document, place.source);
  return { range, severity, code: note.kind, source: SOURCE, message: note.message, relatedInformation };
}

/** Nothing for a built-in board or card, which has no file to open. */
function link(system: ConfiguredSystem, { slot, source }: Place, message: string): DiagnosticRelatedInformation[] {
  const document = system.documentIn(slot);
  return document ? [{ location: { uri: document.uri, range: rangeIn(document, source) }, message }] : [];
}

/** The file's own faults and, if it is in a system, its conflicts there; in file order. */
export function diagnose(document: AdfDocument, system?: ConfiguredSystem): AdfDiagnostic[] {
  return [
    ...document.findings
      .filter((finding) => !system?.isa || holdsOnIsa(finding))
      .map((finding) => fromFinding(document, finding)),
    ...(system ? systemDiagnostics(document, system) : []),
  ].sort(({ range: { start: a } }, { range: { start: b } }) => a.line - b.line || a.character - b.character);
}
