import type { IsaBus } from '@mca-kit/isa-bus';
import { type CardError, type Channel, type LevelUse, PROCESSOR_LEVEL, type Utilisation } from '@mca-kit/mca-bus';
import { type BusFinding, formatLocation, hexDigits } from '@mca-kit/sim';
import { paint, printableLines } from '../terminal.ts';
import type { TraceOptions } from './options.ts';

/** The monitor's findings, if there are any, and the utilisation if it was asked for. */
export function busReport(bus: Channel | IsaBus, options: TraceOptions): string[] {
  const { findings } = bus.monitor;
  const sections = [
    findings.length > 0 ? ['Bus monitor:', ...findings.flatMap(describeFinding)] : [],
    options.utilisation && 'utilisation' in bus ? describeUtilisation(bus.utilisation()) : [],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines) => ['', ...lines])
    .slice(1);
}

/** The slot, the card's own message and the card's own frames. */
export function describeCardError(error: CardError): string {
  return printableLines((error.stack ?? error.message).replace(`${error.name}: `, ''));
}

export function describeFinding({
  severity,
  rule,
  timeNs,
  slot,
  message,
  advice,
  count,
  location,
}: BusFinding): string[] {
  const label = paint(severity === 'error' ? 'red' : 'yellow', severity);
  const place = slot === undefined ? 'system board' : `slot ${slot}`;
  const repeats = count > 1 ? ` (${count.toLocaleString('en')} times)` : '';
  return [
    `  ${label} ${rule}: ${place}, at ${(timeNs / 1e6).toFixed(6)} ms: ${message}${repeats}`,
    `    ${advice}`,
    ...(location ? [`    The processor was at ${formatLocation(location)}${count > 1 ? ' the first time' : ''}.`] : []),
  ];
}

function describeUtilisation({ elapsedNs, cycles, refreshNs, arbitrationNs, levels }: Utilisation): string[] {
  const share = (ns: number): string => `${((100 * ns) / (elapsedNs || 1)).toFixed(2)}%`;
  const levelRow = (use: LevelUse): string =>
    tableRow(hexDigits(use.level), ownerOf(use), share(use.ownedNs), String(use.grants), latency(use));
  return [
    `Bus utilisation over ${(elapsedNs / 1e6).toFixed(3)} ms (${cycles.toLocaleString('en')} cycles):`,
    tableRow('level', 'owner', 'share', 'grants', 'worst latency'),
    tableRow('-2', 'refresh', share(refreshNs)),
    ...levels.map(levelRow),
    tableRow('', 'arbitration', share(arbitrationNs)),
  ];
}

function tableRow(level: string, owner: string, share: string, grants: string = '', worst: string = ''): string {
  return `  ${level.padStart(5)}  ${owner.padEnd(12)}${share.padStart(8)}${grants.padStart(10)}${worst.padStart(15)}`.trimEnd();
}

function ownerOf({ level, slots }: LevelUse): string {
  if (level === PROCESSOR_LEVEL) return 'processor';
  return slots.length === 0 ? 'diskette' : `slot ${slots.join(', ')}`;
}

function latency({ worstLatencyNs }: LevelUse): string {
  return `${(worstLatencyNs / 1000).toFixed(3)} us`;
}
