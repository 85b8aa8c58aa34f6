// What `mca check` found in the cards' ADFs, where a report of the configuration has to repeat it.

import type { Diagnostic } from '@mca-kit/adf-parser';
import { capitalised } from '@mca-kit/sim';
import type { Claimant } from './claims.ts';
import type { Note } from './configuration.ts';
import { slotName } from './describe.ts';
import type { Planar } from './machines.ts';
import { BOARD_SLOT, type FittedCard, type System } from './system.ts';

/** A card or a planar file, with what `mca check` found in it. */
type Described = Pick<FittedCard, 'file' | 'adf' | 'findings'>;

const MAX_ERRORS_NAMED = 3;

const SETUP_OUTCOMES = {
  refuses: "is configured here, but IBM's program refuses its ADF and leaves the card disabled",
  hangs: "is configured here, but IBM's program hangs on its ADF",
  reads: 'is configured from an ADF that has an error',
};

function describeFinding(file: string | undefined, { source, message, rule }: Diagnostic): string {
  return `${file}:${source.line}:${source.column}: ${message} [${rule}]`;
}

/** The errors that leave an ADF readable, each with what IBM's program does about it. */
export function describeErrors({ file, fault, findings = [] }: Omit<FittedCard, 'slot'>): string[] {
  const errors = fault ? [] : findings.filter(({ severity }) => severity === 'error');
  const hidden = errors.length - MAX_ERRORS_NAMED;
  return errors.slice(0, MAX_ERRORS_NAMED).map((error, index) => {
    const more = hidden > 0 && index === MAX_ERRORS_NAMED - 1 ? ` (mca check shows ${hidden} more)` : '';
    return `${SETUP_OUTCOMES[error.setup ?? 'reads']}: ${describeFinding(file, error)}${more}`;
  });
}

/** The errors that are wrong whoever reads the file, as opposed to those that only IBM's program trips on. */
export function mistakesIn({ file, findings = [] }: FittedCard): string[] {
  const mistakes = findings.filter(({ severity, setup }) => severity === 'error' && setup === undefined);
  return mistakes.slice(0, MAX_ERRORS_NAMED).map((error) => describeFinding(file, error));
}

export function errorNotes(card: FittedCard, file: string): Note[] {
  const { slot, findings = [] } = card;
  const errors = findings.filter(({ severity }) => severity === 'error');
  return describeErrors({ ...card, file }).map((text, index) => ({
    kind: 'faulty-adf',
    message: `${capitalised(slotName(slot))} ${text}`,
    places: [{ slot, file, source: errors[index].source }],
  }));
}

function warningsOf(cards: readonly Described[], test: (card: Described, warning: Diagnostic) => boolean): string[] {
  const lines = cards.flatMap((card) =>
    (card.findings ?? [])
      .filter(({ severity }) => severity === 'warning')
      .flatMap((warning) => [warning, ...(warning.alike ?? []).map((later) => ({ ...warning, ...later }))])
      .filter((warning) => test(card, warning))
      .map((warning) => describeFinding(card.file, warning)),
  );
  return [...new Set(lines)];
}

/** The warnings on each line that a report cites as FILE:LINE, and any that the text is garbled. None is said twice. */
export function citedWarnings(seated: readonly Described[], report: string, planar?: Planar): string[] {
  const cards = planar ? [planar, ...seated] : seated;
  const linesCited = (file: string | undefined): number[] =>
    report
      .split(`${file}:`)
      .flatMap((text, index, parts) =>
        index > 0 && !/[\w/\\]$/.test(parts[index - 1]) ? Number.parseInt(text, 10) : [],
      );
  const cited = new Map(cards.map((card) => [card, card.findings?.length ? linesCited(card.file) : []]));
  return warningsOf(
    cards,
    (card, { rule, source }) => rule === 'foreign-code-page' || (cited.get(card)?.includes(source.line) ?? false),
  ).filter((warning) => !report.includes(warning));
}

/** The warnings on the claims of the given items, or of FixedResources. */
export function warningsWithin({ machine: { planar }, cards }: System, claimants: readonly Claimant[]): string[] {
  return claimants.flatMap(({ slot, itemIndex, item }) =>
    warningsOf(
      slot === BOARD_SLOT && planar ? [planar] : cards.filter((card) => card.slot === slot),
      ({ adf }, { source }) => {
        const owners = item === undefined ? [adf?.fixed] : (adf?.items[itemIndex ?? 0].choices ?? []);
        const claims = owners.flatMap((owner) =>
          owner ? [...owner.io, ...owner.mem, ...owner.irq, ...owner.arb] : [],
        );
        return claims.some((claim) => claim.source.start < source.end && source.start < claim.source.end);
      },
    ),
  );
}
