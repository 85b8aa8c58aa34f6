// The words that every form of the report shares.
import { ISA_MACHINES } from '@mca-kit/machines';
import { counted, joined } from '@mca-kit/sim';
import type { Fault } from '../verify/report.ts';
import { nsFigure } from './margins.ts';
import type { CardVerdict, JudgedCheck, TestedModel, WaivedFault } from './verdict.ts';

/** A label, such as `expected`, and its text. */
export type Detail = readonly [label: string, text: string];

export function cardTitle({ slots, id, name }: CardVerdict): string {
  return `${slots.length > 1 ? 'Slots' : 'Slot'} ${slots.join(', ')}: ${id} ${name}`;
}

function modelName({ kind, files, pinMap }: TestedModel): string {
  return `${files.join(', ')} (${kind})${pinMap ? `, with ${pinMap}` : ''}`;
}

const UNCHECKED_WITH_PINS: readonly string[] = [
  'the fall of DRQ in demand mode, unless the script says demandMode',
  "how soon the card's memory gives its data in DMA",
  "another card's cycles as bus master, but for their late write data",
  'when a bus master takes its read data, and its words to 8-bit slaves',
  'strobes, lanes and corners at the ports between the 16th and the last of a range',
  "a slave's read-back at 6 MHz, and the low lane in a read of an odd byte",
  'drive currents and loads',
];
const UNCHECKED_WITHOUT_PINS: readonly string[] = [
  'all that needs pins: timing, AEN, refresh and how lines are driven',
];

/** What no check of an ISA or EISA board looks at. */
export function uncheckedOnIsa({ machine, model }: CardVerdict): string[] {
  if (!machine || !model) return [];
  const ofEisa = ISA_MACHINES[machine].bus === 'EISA' ? ["EISA's own signals"] : [];
  return [...(model.pinMap ? UNCHECKED_WITH_PINS : UNCHECKED_WITHOUT_PINS), ...ofEisa];
}

/** What was tested, and what lay there and was not. */
export function subjectDetails(card: CardVerdict): Detail[] {
  const { adf, model, untested, machine } = card;
  const details: Detail[] = [];
  if (machine) details.push(['Board', `${ISA_MACHINES[machine].title}, by the rules of ${ISA_MACHINES[machine].bus}`]);
  if (model?.kind !== 'stock card') details.push(['ADF', adf]);
  details.push(['Model', model ? modelName(model) : 'none, so no design was tested']);
  if (model && model.kind !== 'stock card') details.push(['Script', model.script ?? 'none']);
  if (untested?.files.length) {
    details.push(['Not run', untested.files.map(({ path, kind }) => `${path} (${kind})`).join(', ')]);
  }
  const unchecked = uncheckedOnIsa(card);
  if (unchecked.length > 0) details.push(['Unchecked', unchecked.join('; ')]);
  return details;
}

/** The parameter at fault, or else the place, if that says more than the name of the ADF. */
export function faultHeading({ adf }: CardVerdict, { line, choice, timing }: Fault): string | undefined {
  if (timing) return `${timing.parameter}: ${timing.what}`;
  if (line === undefined) return choice && `with ${choice}`;
  return choice ? `${adf}:${line}: ${choice}` : `${adf}:${line}`;
}

function whatWasSeen(id: JudgedCheck['id'], { status, expected, seen, timing }: Fault): Detail[] {
  if (id === 'adf') return [[status === 'fail' ? 'error' : 'warning', seen]];
  if (!timing)
    return [
      ['expected', expected],
      ['saw', seen],
    ];
  const { bound, limitNs, measuredNs, marginNs, pin, corner } = timing;
  const missed = Number.isFinite(marginNs) ? `, and missed by ${nsFigure(-marginNs)} ns` : '';
  const limit = `${bound === 'min' ? 'at least' : 'at most'} ${nsFigure(limitNs)} ns`;
  // The heading has the parameter, and the sentences mostly have the rest.
  const rest: Detail[] = [
    ['measured', Number.isFinite(measuredNs) && !seen.includes(`${measuredNs} ns`) ? `${nsFigure(measuredNs)} ns` : ''],
    ['pin', pin],
    ['corner', corner],
  ];
  const unsaid = rest.filter(([, text]) => !seen.includes(text));
  if (id === 'corners') {
    const promise = `the manual promises ${limit}, which is ${nsFigure(-marginNs)} ns from what the card needs`;
    return [['limit', promise], ['saw', seen], ...unsaid];
  }
  return [['limit', `${limit}${missed}`], ['saw', seen], ...unsaid];
}

export function faultDetails(card: CardVerdict, { id }: JudgedCheck, fault: Fault | WaivedFault): Detail[] {
  const details = whatWasSeen(id, fault);
  const waveform = card.waveforms?.get(fault);
  if (waveform) details.push(['waveform', waveform]);
  if ('reason' in fault) details.push(['reason', fault.reason]);
  return details;
}

/** The last words of a report. */
export function closingLines(cards: readonly CardVerdict[], strict: boolean): string[] {
  const checks = cards.flatMap((card) => card.checks);
  const count = (status: string, ...bases: JudgedCheck['basis'][]): number =>
    checks.filter((check) => check.status === status && bases.includes(check.basis)).length;
  const following = count('not-tested', 'follows-adf');
  const tallies: [number, string][] = [
    [count('fail', undefined), 'failed'],
    [count('warn', undefined), strict ? 'with warnings, which fail under --strict' : 'with warnings'],
    [count('not-tested', 'waived'), 'waived'],
    [following, following === 1 ? 'follows the ADF' : 'follow the ADF'],
    [count('not-tested', undefined), 'not tested'],
    [count('not-tested', 'kit', 'no-subject'), 'with nothing to test'],
  ];
  const parts = [
    `${count('pass', undefined)} passed`,
    ...tallies.flatMap(([n, words]) => (n > 0 ? `${n} ${words}` : [])),
  ];
  const lines = [`${counted(checks.length, 'check')}: ${parts.join(', ')}`];
  const waived = checks.flatMap((check) => check.waived ?? []).length;
  if (waived > 0) lines.push(`${counted(waived, 'finding')} ${waived === 1 ? 'is' : 'are'} waived.`);
  const bare = cards.filter(({ model }) => !model).flatMap(({ slots }) => slots);
  if (cards.every(({ model }) => !model)) lines.push('No design was tested, only the ADF.');
  else if (bare.length > 0) lines.push(`No design was tested in slot${bare.length > 1 ? 's' : ''} ${joined(bare)}.`);
  return lines;
}
