// The report for people. What needs no action comes first, so that the findings are what a terminal is left showing.
import type { Fault } from '../verify/report.ts';
import { coverageTable } from './coverage.ts';
import { hanging, type TextLine, type Tone } from './layout.ts';
import { familyLines, marginTable } from './margins.ts';
import { drawPlot } from './plot.ts';
import { type CardVerdict, type JudgedCheck, RULES_OF_CHECKS } from './verdict.ts';
import { WAIVER_FORMAT } from './waiver-file.ts';
import { keyOf } from './waivers.ts';
import { cardTitle, closingLines, type Detail, faultDetails, faultHeading, subjectDetails } from './wording.ts';

export interface TextOptions {
  readonly strict?: boolean;
  /** In characters. Without it no sentence is broken. */
  readonly width?: number;
}

type Label = readonly [text: string, tone: Tone];

const LABELS: Record<JudgedCheck['status'] | 'follows-adf' | 'waived', Label> = {
  pass: ['pass', 'good'],
  fail: ['FAIL', 'bad'],
  warn: ['warning', 'caution'],
  'not-tested': ['not tested', 'faint'],
  'follows-adf': ['follows the ADF', 'faint'],
  waived: ['waived', 'caution'],
};

const FIT_TONES: Record<string, Tone> = { fit: 'good', UNFIT: 'bad', 'not tested': 'faint' };

const ID_COLUMNS = 16;
const FAULTS_SHOWN = 4;
const PLOTS_SHOWN = 4;
/** For a plot in a log or a file, which has no width. */
const USUAL_WIDTH = 80;
const BLANK: TextLine = [];

export function textReport(
  cards: readonly CardVerdict[],
  { strict = false, width = Infinity }: TextOptions,
): TextLine[] {
  const closing = closingLines(cards, strict).flatMap((line) => hanging([], line, width, 'strong'));
  return [...cards.flatMap((card) => cardLines(card, width)), ...closing];
}

function cardLines(card: CardVerdict, width: number): TextLine[] {
  const withFindings = card.checks.filter(({ faults, waived }) => faults.length > 0 || waived);
  const findings = withFindings.map((check) => findingLines(card, check, width));
  const sections = [
    [...hanging([], cardTitle(card), width, 'strong'), ...detailLines(subjectDetails(card), 2, width)],
    // What ended the run, such as a wrong polarity, is the cause of all the rest.
    ...(card.endedEarly ? findings : []),
    quietLines(
      card,
      card.checks.filter((check) => !withFindings.includes(check)),
      width,
    ),
    idleLines(card.checks, width),
    hasTestedDecoder(card) ? coverageTable(card.sweeps).map((row) => [{ text: `  ${row}` }]) : [],
    marginLines(card, width),
    ...(card.endedEarly ? [] : findings),
    waiverHint(card, width),
    fitLines(card, width),
    (card.untested?.advice ?? []).flatMap((line) => adviceLines(line, width)),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [...lines, BLANK] : []));
}

/** Coverage says nothing of a decoder that is only the ADF again. */
export function hasTestedDecoder({ checks }: CardVerdict): boolean {
  return checks.some(
    ({ id, basis }) => (id === 'io-decode' || id === 'memory-decode') && (!basis || basis === 'waived'),
  );
}

function isIdle({ basis }: JudgedCheck): boolean {
  return basis === 'kit' || basis === 'no-subject';
}

function labelOf({ status, basis }: JudgedCheck): Label {
  return LABELS[basis === 'follows-adf' || basis === 'waived' ? basis : status];
}

function checkLine(card: CardVerdict, check: JudgedCheck, text: string, width: number): TextLine[] {
  const [label, tone] = labelOf(check);
  const labelColumns = Math.max(...card.checks.flatMap((each) => (isIdle(each) ? [] : labelOf(each)[0].length))) + 2;
  const lead = [
    { text: '  ' },
    { text: label.padEnd(labelColumns), tone },
    { text: `${check.id} `.padEnd(ID_COLUMNS) },
  ];
  return hanging(lead, text, width);
}

function quietLines(card: CardVerdict, checks: readonly JudgedCheck[], width: number): TextLine[] {
  // How to change the model is no advice for a card that comes with the kit.
  const advice = card.model?.kind === 'stock card' ? /; (set|make|read) .*/ : '';
  return checks
    .filter((check) => !isIdle(check))
    .flatMap((check) =>
      checkLine(card, check, check.message.replace(/^(not tested|follows the ADF): /, '').replace(advice, ''), width),
    );
}

function idleLines(checks: readonly JudgedCheck[], width: number): TextLine[] {
  const causes = { kit: 'defineAdapter does this for the model', 'no-subject': 'the card has no such part' };
  return Object.entries(causes).flatMap(([basis, cause]) => {
    const ids = checks.filter((check) => check.basis === basis).map(({ id }) => id);
    if (ids.length === 0) return [];
    return hanging([{ text: '  ' }], `Nothing to test, as ${cause}: ${ids.join(', ')}`, width, 'faint');
  });
}

function marginLines({ margins }: CardVerdict, width: number): TextLine[] {
  return marginTable(margins, width - 2).map((row, index) => [
    { text: `  ${row}`, tone: margins[index - 1]?.marginNs < 0 ? 'bad' : undefined },
  ]);
}

export function fitLines(card: CardVerdict, width: number): TextLine[] {
  const lines = familyLines(card);
  const indent = Math.max(...lines.map(({ label }) => label.length)) + 4;
  return lines.flatMap(({ label, text, reasons }) => [
    ...hanging([{ text: `  ${label}`.padEnd(indent), tone: FIT_TONES[label] }], text, width),
    ...reasons.flatMap((reason) => hanging([{ text: `${' '.repeat(indent)}- ` }], reason, width)),
  ]);
}

function findingLines(card: CardVerdict, check: JudgedCheck, width: number): TextLine[] {
  const { faults, waived = [] } = check;
  // An experiment mostly finds one cause again in every choice. The others are each a matter of their own.
  const isList = check.id === 'adf' || check.id === 'waivers';
  const shown = faults.filter(({ timing }, index) => isList || timing || index < FAULTS_SHOWN);
  const more = `and ${faults.length - shown.length} more, in --format json`;
  return [
    ...checkLine(card, check, `rule: ${RULES_OF_CHECKS[check.id]}`, width),
    ...shown.flatMap((fault) => faultLines(card, check, fault, 4, width)),
    ...(shown.length < faults.length ? [[{ text: `    ${more}` }]] : []),
    ...waived.flatMap((fault) => faultLines(card, check, fault, 4, width)),
  ];
}

/** One fault in full. */
export function faultLines(
  card: CardVerdict,
  check: JudgedCheck,
  fault: Fault,
  indent: number,
  width: number,
): TextLine[] {
  const kind =
    'reason' in fault ? 'waived' : fault.status === check.status || check.id === 'adf' ? undefined : 'warning';
  const heading = [kind, faultHeading(card, fault)].filter(Boolean).join(': ');
  // With no heading, only a blank line can part a fault from the one before.
  const parting = fault === check.faults[0] ? [] : [BLANK];
  const isDrawn = check.faults.slice(0, PLOTS_SHOWN).includes(fault);
  const plot =
    fault.plot && isDrawn ? drawPlot(fault.plot, (width === Infinity ? USUAL_WIDTH : width) - indent - 2) : [];
  return [
    ...(heading && !fault.timing ? [] : parting),
    ...(heading ? hanging([{ text: ' '.repeat(indent) }], heading, width) : []),
    ...detailLines(faultDetails(card, check, fault), indent + 2, width),
    ...(plot.length > 0 ? [BLANK] : []),
    ...plot.map((row) => [{ text: ' '.repeat(indent + 2) + row }]),
  ];
}

export function detailLines(details: readonly Detail[], indent: number, width: number): TextLine[] {
  return details.flatMap(([label, text]) =>
    hanging([{ text: ' '.repeat(indent) }, { text: `${label} `.padEnd(10), tone: 'faint' }], text, width),
  );
}

function adviceLines(line: string, width: number): TextLine[] {
  return hanging([{ text: '  ' }], line, line.startsWith(' ') ? Infinity : width);
}

/** Shows the whole file for a warning. A failure is better mended, so it gets no such offer. */
function waiverHint({ checks, waiverFile }: CardVerdict, width: number): TextLine[] {
  if (!waiverFile || checks.some(({ status, waived }) => status === 'fail' || waived)) return [];
  const [key] = checks.flatMap((check) => check.faults.flatMap((fault) => keyOf(check, fault) ?? []));
  if (!key) return [];
  const fields = JSON.stringify({ ...key, reason: '' }, null, 2)
    .split('\n')
    .slice(1, -1);
  return [
    `If a finding does no harm, waive it in ${waiverFile}, and give the reason:`,
    `  { "version": ${WAIVER_FORMAT}, "waivers": [{`,
    ...fields.map((field) => `  ${field}`),
    '  }] }',
  ].flatMap((line) => adviceLines(line, width));
}
