import type { Hazard, StreamComparison, StreamKind, TextDifference, TrafficByte } from '@mca-kit/adapter-kit/compare';
import { capitalised, counted, describeAddress, formatHex, formatLocation, joined } from '@mca-kit/sim';
import { paint, printable } from '../terminal.ts';
import { describeFinding } from '../trace/report.ts';
import { type CompareReport, hasPassed, hungRun, type MachineRun, outputDiffers } from './report.ts';

const STREAMS: Readonly<Record<StreamKind, string>> = {
  processor: "the processor's cycles",
  dma: 'DMA transfers',
  'bus-master': 'its cycles as bus master',
};

const SOURCES: Readonly<Record<TextDifference['source'], string>> = {
  'option-rom': 'What the option ROMs print first differs',
  early: 'Before the guest reaches a card, where it does not count, the screen differs',
  screen: 'The screen first differs',
  serial: "The serial port's output first differs",
};

/** Puts each machine's name before its line, in a column. */
type Labeller = (machine: string, line: string) => string;

export function reportAsText(report: CompareReport): string {
  const { runs, hazards } = report;
  const width = Math.max(...runs.map(({ machine }) => machine.length));
  const label: Labeller = (machine, line) => `    ${machine.padEnd(width)}  ${printable(line)}`;
  const sections = [
    ...runs.map(describeRun),
    ['Traffic', ...describeTraffic(report, label)],
    ['Output', ...describeOutput(report, label)],
    hazards.length > 0 ? ['Hazards', ...hazards.flatMap((hazard) => describeHazard(hazard, label))] : [],
    [describeVerdict(report)],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}

function describeRun({ machine, ok, cards, outcome, findings }: MachineRun): string[] {
  const slots = cards.map(({ slot, resources }) => `Slot ${slot}: ${resources.join(', ') || 'no resources'}.`);
  return [
    `${machine}: ${ok ? paint('green', 'ran') : paint('red', 'failed')}`,
    ...[...slots, ...outcome].map((line) => `  ${printable(line)}`),
    ...findings.flatMap(describeFinding),
  ];
}

function describeTraffic({ traffic, runs }: CompareReport, label: Labeller): string[] {
  if (traffic.length === 0) return ['  Nothing but the firmware reached a card.'];
  return traffic.flatMap(({ slot, kind, bytes, isCut, difference }: StreamComparison) => {
    const subject = `  Slot ${slot}, ${STREAMS[kind]}`;
    if (!difference)
      return `${subject}: the same${isCut ? ' for the first' : ','} ${counted(Math.min(...bytes), 'byte')}.`;
    const last = difference.before[0].at(-1);
    const after = last
      ? `after ${counted(difference.index, 'byte')}, the last a ${describeByte(last, kind)}`
      : 'at the start';
    const lineOf = (byte: TrafficByte | undefined): string => {
      if (!byte) return 'nothing more';
      const place = byte.location ? ` by ${formatLocation(byte.location)}` : '';
      return `${describeByte(byte, kind)}${place}, at ${(byte.timeNs / 1e9).toFixed(6)} s`;
    };
    return [
      `${subject}: first differ ${after}`,
      ...runs.map(({ machine }, side) => label(machine, lineOf(difference.bytes[side]))),
    ];
  });
}

function describeByte({ space, write, address, data }: TrafficByte, kind: StreamKind): string {
  const other = kind === 'dma' ? 'the card' : space === 'io' ? 'a port' : 'memory';
  const place = address === undefined ? other : describeAddress(space, address);
  return `${write ? 'write' : 'read'} of ${formatHex(data, 2)} ${write ? 'to' : 'from'} ${place}`;
}

function describeOutput({ text, picturesDiffer, runs }: CompareReport, label: Labeller): string[] {
  const lines = text.flatMap(({ source, after, lines: pair }) => [
    `  ${SOURCES[source]} ${after === undefined ? 'in the first line' : `after "${printable(after)}"`}`,
    ...runs.map(({ machine }, side) => label(machine, pair[side] === undefined ? 'nothing more' : `"${pair[side]}"`)),
  ]);
  if (picturesDiffer) lines.push('  A run ended in a graphics mode, and the pictures differ.');
  return lines.length > 0 ? lines : ['  The same on both.'];
}

function describeHazard({ name, slot, sightings, cause, advice }: Hazard, label: Labeller): string[] {
  const lines = sightings.map(({ machine, message, location, place, count }) => {
    const where = location
      ? `At ${formatLocation(location)} ${message}`
      : place
        ? `${place}: ${message}`
        : capitalised(message);
    return label(machine, `${where}${count > 1 ? ` (${count.toLocaleString('en')} times)` : ''}.`);
  });
  return [
    `  ${paint('red', name)}${slot === undefined ? '' : `, slot ${slot}`}`,
    ...lines,
    `    Why: ${cause}`,
    `    Change: ${advice}`,
  ];
}

function describeVerdict(report: CompareReport): string {
  const { runs, hazards, traffic } = report;
  if (hasPassed(report)) {
    return traffic.length > 0
      ? 'Both machines ran alike, and no hazard was seen.'
      : 'Both machines ran, but no driver reached a card.';
  }
  const hung = hungRun(runs);
  const faults = [
    ...runs.flatMap(({ machine, ok }) => (ok ? [] : `the run on the ${machine} failed`)),
    ...(hung ? [`only the ${hung.machine} ran to the time limit`] : []),
    ...(outputDiffers(report) ? ['the output differs'] : []),
    ...(traffic.some(({ difference }) => difference) ? ['the traffic differs'] : []),
    `${hazards.length === 0 ? 'no hazard' : counted(hazards.length, 'hazard')} ${hazards.length > 1 ? 'were' : 'was'} seen`,
  ];
  return `${capitalised(joined(faults))}.`;
}
