import {
  type CardVerdict,
  cardTitle,
  coverageTable,
  detailLines,
  faultLines,
  fitLines,
  isFailure,
  type JudgedCheck,
  marginTable,
  plainText,
  subjectDetails,
} from '@mca-kit/adapter-kit/report';
import { printableLines } from '../terminal.ts';

/** XML cannot hold control characters, even as references. */
function escaped(text: string): string {
  return printableLines(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function counts(checks: readonly JudgedCheck[], strict: boolean): string {
  const failures = checks.filter((check) => isFailure(check, strict)).length;
  const skipped = checks.filter(({ status }) => status === 'not-tested').length;
  return `tests="${checks.length}" failures="${failures}" errors="0" skipped="${skipped}"`;
}

function outcome(card: CardVerdict, check: JudgedCheck, strict: boolean): string {
  const message = escaped(check.message.split('\n')[0]);
  const lines = [...check.faults, ...(check.waived ?? [])].flatMap((fault) =>
    faultLines(card, check, fault, 0, Infinity),
  );
  const details = escaped(lines.map(plainText).join('\n'));
  if (isFailure(check, strict)) return `<failure message="${message}">${details}</failure>`;
  if (check.status === 'not-tested') {
    return `<skipped message="${message}"/>${details && `<system-out>${details}</system-out>`}`;
  }
  return `<system-out>${check.status === 'warn' ? `warning: ${details}` : message}</system-out>`;
}

function suite(card: CardVerdict, strict: boolean): string[] {
  const sections = [
    detailLines(subjectDetails(card), 0, Infinity).map(plainText),
    card.untested?.advice ?? [],
    coverageTable(card.sweeps),
    marginTable(card.margins, Infinity),
    fitLines(card, Infinity).map(plainText),
  ];
  const overview = sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
  return [
    `  <testsuite name="${escaped(cardTitle(card))}" ${counts(card.checks, strict)}>`,
    ...card.checks.map(
      (check) => `    <testcase classname="${card.id}" name="${check.id}">${outcome(card, check, strict)}</testcase>`,
    ),
    `    <system-out>${escaped(overview)}</system-out>`,
    '  </testsuite>',
  ];
}

export function junitReport(cards: readonly CardVerdict[], strict: boolean): string {
  const checks = cards.flatMap((card) => card.checks);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="mca verify" ${counts(checks, strict)}>`,
    ...cards.flatMap((card) => suite(card, strict)),
    '</testsuites>',
  ].join('\n');
}
