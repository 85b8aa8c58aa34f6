// `mca config --fits`: one card beside each card of a collection.
import { resolve } from 'node:path';
import { formatId } from '@mca-kit/adf-parser';
import {
  citedWarnings,
  describeErrors,
  type Fit,
  fitBeside,
  type MachineDescription,
  machineName,
  tidyName,
  troubleAlone,
} from '@mca-kit/pos-sim';
import { counted } from '@mca-kit/sim';
import {
  type AdfGroup,
  type AdfSource,
  boardAmong,
  type CardFromAdf,
  cardFromAdf,
  isAdapterFile,
  LoadError,
} from '@mca-kit/system';
import { loadAdf } from '../adf-input/index.ts';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { diskAccess } from '../system/disk-access.ts';
import { encodingNotes } from '../system/load.ts';
import { paint, print, printJson, safeText } from '../terminal.ts';
import { type ConfigOptions, refuseIsaMachine } from './options.ts';

interface Pairing extends Partial<Fit> {
  readonly file: string;
  readonly id?: string;
  readonly name?: string;
  readonly verdict: Fit['verdict'];
  /** What `mca check` says of the other ADF's errors, and of each line that is cited. */
  readonly findings?: readonly string[];
}

const TITLES: Record<Fit['verdict'], string> = {
  never: 'Always fails beside',
  'needs-help': "Fails under IBM's program, though a configuration exists, beside",
  undecided: 'Undecided beside',
  unusable: 'Not held against your card, since they fail even on their own',
  fits: 'Configures in either slot order beside',
};

const FAILURES: readonly Fit['verdict'][] = ['never', 'needs-help', 'undecided'];

function pairing(machine: MachineDescription, card: CardFromAdf, input: AdfSource, options: ConfigOptions): Pairing {
  try {
    const other = cardFromAdf(input);
    const fit = fitBeside(machine, card, other, options);
    const cited = [fit.reason, ...Object.values(fit.turnedOff ?? {}).flat()].join('\n');
    const findings = [
      ...describeErrors(other).map((error) => `It ${error}`),
      ...citedWarnings([card, other], cited, machine.planar).map((warning) => `warning: ${warning}`),
    ];
    return { file: input.path, id: formatId(other.id), name: other.adf?.name, ...fit, findings };
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    return { file: input.path, verdict: 'unusable', reason: error.message };
  }
}

function linesFor(pairing: Pairing): string[] {
  const { file, name, verdict, ibmSucceeds, reason, turnedOff, otherSetup, hiddenClaims, findings = [] } = pairing;
  const details = [reason];
  if (verdict === 'needs-help' && ibmSucceeds) {
    const { before, after } = ibmSucceeds;
    details.push(
      before || after
        ? `It works with your card in the ${before ? 'lower' : 'higher'} slot.`
        : 'It fails in both slot orders.',
    );
  }
  details.push(
    ...(turnedOff?.before ?? []).map((note) => `With your card in the lower slot, a feature goes off. ${note}`),
    ...(turnedOff?.after ?? []).map((note) => `With your card in the higher slot, a feature goes off. ${note}`),
  );
  if (otherSetup?.before) details.push(`With your card in slot 1: ${otherSetup.before}`);
  if (otherSetup?.after) details.push(`With your card in slot 2: ${otherSetup.after}`);
  if (hiddenClaims) details.push('Its program may claim resources that its text does not show.');
  details.push(...findings);
  const lines = [
    `  ${file}  ${tidyName(name ?? '')}`.trimEnd(),
    ...details.flatMap((text) => (text ? `      ${text}` : [])),
  ];
  return lines.map(safeText);
}

function printText(title: string, problem: string | undefined, pairings: readonly Pairing[]): void {
  print(paint('bold', safeText(title)));
  if (problem) print(safeText(`IBM's program disables it even on its own. ${problem}`));
  for (const [verdict, heading] of Object.entries(TITLES)) {
    const group = pairings.filter((candidate) => candidate.verdict === verdict);
    if (group.length > 0)
      print(['', paint('bold', `${heading} (${group.length}):`), ...group.flatMap(linesFor)].join('\n'));
  }
}

export function runFits(path: string, folders: readonly string[], options: ConfigOptions): void {
  refuseIsaMachine(options.machine);
  const places = [...folders, ...(options.adfPath ?? [])];
  if (places.length === 0) throw new UsageError(`--fits needs cards to try: mca config --fits ${path} FOLDER`);
  const disk = diskAccess(options.encoding);
  const groups = places.map((place): AdfGroup => [place, disk.adfsAt(place)]);
  const { machine, notes } = boardAmong(groups, disk, { ...options, adfPath: [] });
  const own = loadAdf(path, { encoding: options.encoding });
  const card = cardFromAdf(own);
  const others = groups
    .flatMap(([, sources]) => sources)
    .filter((input) => isAdapterFile(input) && resolve(input.path) !== resolve(card.file ?? path));
  if (machine.slots.length < 2 && others.length > 0)
    throw new UsageError(`the ${machineName(machine)} has only one slot`);
  const remarks = [...notes, ...encodingNotes(1, own)].map(({ message }) => message);

  const { underIbm: problem, always } = troubleAlone(machine, card, options);
  const cards = always ? [] : others.map((input) => pairing(machine, card, input, options));
  const errors = describeErrors(card).map((error) => `Your card ${error}`);
  const findings = [
    ...errors,
    ...citedWarnings([card], `${problem} ${always}`, machine.planar).map((warning) => `warning: ${warning}`),
  ];
  const ok = !problem && errors.length === 0 && !cards.some(({ verdict }) => FAILURES.includes(verdict));
  if (options.format === 'json')
    printJson({
      ok,
      file: card.file,
      id: formatId(card.id),
      machine: machineName(machine),
      problem,
      findings,
      cards,
      notes: remarks,
    });
  else if (always) print(safeText(`${card.file} fails even on its own. ${always}`));
  else printText(`${card.file} beside each of ${counted(cards.length, 'card')}, in a ${machine.title}`, problem, cards);
  const closing = [...findings, ...remarks.map((remark) => `note: ${remark}`)];
  if (options.format !== 'json' && closing.length > 0) print(['', ...closing].map(safeText).join('\n'));
  if (!ok) process.exitCode = EXIT_FINDINGS;
}
