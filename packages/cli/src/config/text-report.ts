import { formatId, type Item } from '@mca-kit/adf-parser';
import {
  allSlots,
  BOARD_SLOT,
  type Claim,
  type Configuration,
  citedWarnings,
  describeNeed,
  describeReason,
  describeResource,
  hasFailed,
  type ItemDecision,
  isProblem,
  type ResourceKind,
  type SlotConfiguration,
  type Solution,
  slotName,
  slotsName,
  tidyName,
} from '@mca-kit/pos-sim';
import { capitalised, counted, formatRange, hexDigits, joined, quote } from '@mca-kit/sim';
import { table } from '../show/table.ts';
import { paint, type Style, safeText, wrapped } from '../terminal.ts';
import type { ConfigReport } from './report.ts';

const MAP_TITLES: Record<ResourceKind, string> = { io: 'I/O', mem: 'Memory', irq: 'IRQ', arb: 'Arbitration' };

/** An item with many choices can fail in many ways; --explain has them all. */
const CONFLICTS_SHOWN_PER_ITEM = 4;
const NARROWEST_TEXT = 40;
/** A planar file can have 31, which would push the table off the screen. The JSON has them all. */
const POS_BYTES_SHOWN = 8;

const OUTLOOKS: Record<Solution['status'], string> = {
  solved: 'A solution exists: --solve finds it, and says what to change.',
  impossible: 'These cards cannot all be enabled: --solve says why, and which to remove.',
  undecided: 'Whether the cards can all be enabled is undecided: --solve searches for longer.',
};

function heading(text: string): string {
  return paint('bold', text);
}

/** On a terminal, a long finding is broken between words and hangs under its label. Elsewhere it stays one line. */
function labelled(label: string, style: Style, message: string): string {
  const { isTTY, columns } = process.stdout;
  const width = columns - label.length - 2;
  const lines = isTTY && width >= NARROWEST_TEXT ? wrapped(safeText(message), width) : [safeText(message)];
  return `${paint(style, label)} ${lines.join(`\n${' '.repeat(label.length + 1)}`)}`;
}

function choiceText({ choice, pinned }: ItemDecision, item: Item | undefined): string {
  if (choice !== undefined) return tidyName(choice) + (pinned ? ' (pinned)' : '');
  if (item?.programItem !== undefined) return '(set by a program)';
  return item?.choices.length ? '(no choice has these bits)' : '(no choice applies)';
}

function itemRows({ slot, items, adf }: SlotConfiguration, { conflicts }: Configuration): string[] {
  const rows = items.map((item, index) => {
    const isAtFault = conflicts.some(({ wanted }) => wanted.slot === slot && wanted.itemIndex === index);
    const text = choiceText(item, adf?.items[index]);
    return [tidyName(item.prompt), isAtFault ? `${text} *` : text];
  });
  return table(rows, ' '.repeat(9));
}

function posText(pos: readonly number[]): string {
  const bytes = pos.slice(0, POS_BYTES_SHOWN).map((byte) => hexDigits(byte, 2));
  return bytes.join(' ') + (pos.length > POS_BYTES_SHOWN ? ' ...' : '');
}

function slotTable(configuration: Configuration): string[] {
  const slots = allSlots(configuration);
  const [titles, ...rows] = table(
    [
      ['Slot', 'ID', 'Adapter', 'POS', 'State'],
      ...slots.map(({ slot, id, name, pos, enabled, kept }) => [
        slot === BOARD_SLOT ? 'Board' : String(slot),
        formatId(id),
        tidyName(name),
        posText(pos),
        (enabled ? 'enabled' : 'disabled') + (kept ? ', as saved' : ''),
      ]),
    ],
    '',
  );
  return [
    heading(titles),
    ...slots.flatMap((slot, index) => [
      paint(slot.enabled ? 'green' : 'red', rows[index]),
      ...itemRows(slot, configuration),
    ]),
  ];
}

function mapRow(claim: Claim, isFirst: boolean, isDisabled: boolean): string[] {
  const { kind, start, shared, slot, item, isReserved } = claim;
  const what = kind === 'io' || kind === 'mem' ? formatRange(claim) : `${start}${shared ? ' (shared)' : ''}`;
  const owner = isReserved ? 'reserved' : tidyName(item ?? 'fixed');
  return [
    isFirst ? MAP_TITLES[kind] : '',
    what,
    slot === BOARD_SLOT ? 'board' : `slot ${slot}`,
    owner + (isDisabled ? ' (held, though the card is disabled)' : ''),
  ];
}

function resourceMap(configuration: Configuration): string[] {
  const stillHeld = configuration.slots.flatMap((slot) => slot.stillHeld ?? []);
  const claims = [...allSlots(configuration).flatMap((slot) => slot.claims), ...stillHeld];
  const rows = Object.keys(MAP_TITLES).flatMap((kind) =>
    claims
      .filter((claim) => claim.kind === kind)
      .sort((a, b) => a.start - b.start)
      .map((claim, index) => mapRow(claim, index === 0, stillHeld.includes(claim))),
  );
  return [heading('Resources in use'), ...table(rows)];
}

function itemDecision({ slot, kept }: SlotConfiguration, decision: ItemDecision, item: Item): string[] {
  const { prompt, choice, pinned, passedOver } = decision;
  if (choice === undefined) return [];
  const how = pinned ? ', pinned' : kept ? ', as saved' : '';
  const outcome = hasFailed(decision)
    ? decision.reason
      ? 'gets no choice'
      : 'has no free choice'
    : `is ${quote(choice)}`;
  const reasons = passedOver.flatMap(({ choice: name, clashes }) =>
    clashes.map(
      (clash) =>
        `passed over ${quote(name)} (${clash.wanted.file}:${clash.wanted.source.line}): it ${describeNeed(clash)}`,
    ),
  );
  const details = [...reasons, describeReason(decision, item) ?? []].flat();
  return [
    `  ${capitalised(slotName(slot))}: ${quote(prompt)} ${outcome}${how}`,
    ...details.map((line) => `    ${line}`),
  ];
}

function decisions(configuration: Configuration): string[] {
  const lines = allSlots(configuration).flatMap((configured) => {
    const { slot, adf, items, stillHeld = [] } = configured;
    const held = `  Slot ${slot} is disabled, and still holds ${joined(stillHeld.map(describeResource))}`;
    return [
      ...(adf?.items ?? []).flatMap((item, index) => itemDecision(configured, items[index], item)),
      ...(stillHeld.length > 0 ? [held] : []),
    ];
  });
  return [heading('Decisions'), ...lines.map(safeText)];
}

function findings({ conflicts, notes }: Configuration, explain: boolean): string[] {
  const counts = new Map<string, number>();
  const shown = conflicts.filter(({ wanted }) => {
    const key = `${wanted.slot} ${wanted.itemIndex}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return explain || (counts.get(key) ?? 0) <= CONFLICTS_SHOWN_PER_ITEM;
  });
  const hidden = conflicts.length - shown.length;
  const noteLines = (wantsProblems: boolean, label: string, style: Style): string[] =>
    notes.filter((note) => isProblem(note) === wantsProblems).map(({ message }) => labelled(label, style, message));
  return [
    ...shown.map(({ message }) => labelled('conflict:', 'red', message)),
    ...(hidden > 0 ? [`... and ${hidden} more: --explain shows them all.`] : []),
    ...noteLines(true, 'problem:', 'red'),
    ...noteLines(false, 'note:', 'cyan'),
  ];
}

function conclusion({ configuration, solver, outlook, written }: ConfigReport): string[] {
  const { slots, notes } = configuration;
  const disabled = slots.filter(({ enabled }) => !enabled).map(({ slot }) => slot);
  const subject = `${capitalised(slotsName(disabled))} ${disabled.length === 1 ? 'is' : 'are'}`;
  const lines = [
    heading(disabled.length > 0 ? `${subject} disabled.` : `${counted(slots.length, 'card')}, none disabled.`),
  ];
  if (disabled.length === 0 && !configuration.ok)
    lines.push('Even so, a real machine will not work: see the problems above.');
  if (outlook) lines.push(OUTLOOKS[outlook]);
  if (notes.some(({ kind }) => kind === 'left-disabled'))
    lines.push('--solve or --reset configures such a slot again.');
  lines.push(...(solver?.advice.lines ?? []).map(safeText));
  if (written.length > 0) lines.push(safeText(`Wrote ${joined(written)}.`));
  return lines;
}

export function reportAsText(report: ConfigReport, explain: boolean): string {
  const { cards, configuration, mismatches, solver, loadNotes = [] } = report;
  const isSolved = solver?.solution.status === 'solved';
  const title = safeText(configuration.machine.title) + (isSolved ? ', solved' : '');
  const explained = explain ? decisions(configuration) : [];
  const found = [
    ...findings(configuration, explain),
    ...loadNotes.map(({ message }) => labelled('note:', 'cyan', message)),
  ];
  const concluded = conclusion(report);
  const warnings = citedWarnings(
    cards,
    [...explained, ...found, ...concluded].join('\n'),
    configuration.machine.planar,
  );
  const sections = [
    [heading(title), ...mismatches.map(({ code, message }) => `POST error ${code}: ${message}.`)],
    slotTable(configuration),
    resourceMap(configuration),
    explained,
    [...found, ...warnings.map((warning) => labelled('warning:', 'yellow', warning))],
    concluded,
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
