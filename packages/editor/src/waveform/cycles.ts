// Names the cycles in a file's signals, reading them as a slave does: by Figure 2-52, or by ISA's four commands.
import { formatHex, hexDigits, sequence } from '@mca-kit/sim';
import type { Annotation, Level, SignalTrace } from './capture.ts';
import { levelIndexAt } from './view.ts';

const NEEDED: readonly string[] = ['A', 'D', 'M/-IO', '-S0', '-S1'];
const ISA_COMMANDS: readonly string[] = ['-IOR', '-IOW', '-MEMR', '-MEMW'];
/** How far into the command the data is taken. */
const DATA_AT = 0.99;

/** The level of each signal at one moment. One that the file lacks is high. */
type Sample = (name: string) => Level;

const ABSENT: Level = { atNs: Number.NEGATIVE_INFINITY, value: -1, floating: 0 };
const isLow = ({ value, floating, unknown }: Level): boolean => !(value || floating || unknown);

/** One for each pulse of a command. Empty unless the signals have the manual's names. */
export function cyclesIn(traces: readonly SignalTrace[]): Annotation[] {
  const named = new Map(traces.map(({ name, levels }) => [name, levels]));
  const sampleAt =
    (atNs: number): Sample =>
    (name) => {
      const levels = named.get(name);
      return levels ? levels[levelIndexAt(levels, atNs)] : ABSENT;
    };
  const pulsesOf = (name: string): number[][] =>
    (named.get(name) ?? []).flatMap((level, index, levels) =>
      index > 0 && isLow(level) && levels[index + 1] ? [[level.atNs, levels[index + 1].atNs]] : [],
    );
  if (named.has('SA') && named.has('SD')) {
    return ISA_COMMANDS.flatMap((command) =>
      pulsesOf(command).flatMap(([startNs, endNs]) => {
        const note = describeIsa(command, sampleAt(startNs + DATA_AT * (endNs - startNs)));
        return note ? { ...note, startNs, endNs } : [];
      }),
    ).sort((a, b) => a.startNs - b.startNs);
  }
  if (!NEEDED.every((name) => named.has(name))) return [];
  const slotLines = traces.flatMap(({ name, levels }) =>
    /^-CD_(SETUP|SFDBK)_\d$/.test(name) && levels.length > 1 ? name : [],
  );
  const pulses = ['-CMD', '-MMC_CMD'].flatMap(pulsesOf);
  return pulses
    .flatMap(([commandNs, endNs]) => {
      const [start, end] = [sampleAt(commandNs), sampleAt(commandNs + DATA_AT * (endNs - commandNs))];
      const active = ['-S0', '-S1'].map(start).filter(isLow);
      if (active.length !== 1) return [];
      const startNs = Number.isFinite(active[0].atNs) ? active[0].atNs : commandNs;
      return {
        ...describe(
          start,
          end,
          slotLines.find((name) => isLow(start(name))),
        ),
        startNs,
        endNs,
      };
    })
    .sort((a, b) => a.startNs - b.startNs);
}

function describe(start: Sample, end: Sample, slotLine: string = ''): Pick<Annotation, 'kind' | 'labels'> {
  if (isLow(start('-REFRESH'))) return { kind: 'refresh', labels: ['Refresh', 'Ref'] };
  const isSetup = slotLine.includes('SETUP');
  const space = isSetup ? 'Setup' : isLow(start('M/-IO')) ? 'I/O' : 'Memory';
  const labels = labelsOf(space, isLow(start('-S0')), start('A').value, end('D'), lanesOf(start));
  return {
    kind: isSetup ? 'setup' : 'cycle',
    labels: [slotLine ? `${labels[0]}, slot ${slotLine.at(-1)}` : labels[0], ...labels],
  };
}

/** A DMA transfer has two commands, and is named by that for memory. */
function describeIsa(command: string, end: Sample): Pick<Annotation, 'kind' | 'labels'> | undefined {
  if (isLow(end('-REFRESH'))) return { kind: 'refresh', labels: ['Refresh', 'Ref'] };
  const isHigh = (name: string): boolean => end(name) !== ABSENT && !isLow(end(name));
  const [isIo, isDma] = [command.startsWith('-IO'), isHigh('AEN')];
  if (isIo && isDma) return undefined;
  const { value: low } = end('SA');
  // LA is not latched, and may have gone on to the next cycle.
  const isWide = isLow(end(isIo ? '-IOCS16' : '-MEMCS16')) && isLow(end('-SBHE'));
  const lanes = isWide ? (low & 1 ? [1] : [1, 0]) : [0];
  const space = isIo ? 'I/O' : isDma ? 'DMA memory' : 'Memory';
  return { kind: 'cycle', labels: labelsOf(space, command.endsWith('W'), low, end('SD'), lanes) };
}

function labelsOf(space: string, isWrite: boolean, place: number, bus: Level, lanes: readonly number[]): string[] {
  const [verb, letter] = isWrite ? ['write', 'W'] : ['read', 'R'];
  const address = formatHex(place);
  const { value, floating, unknown = 0 } = bus;
  const data = lanes
    .map((lane) => [unknown, floating, value].map((word) => (word >>> (8 * lane)) & 0xff))
    .map(([x, z, byte]) => (x ? 'xx' : z ? 'zz' : hexDigits(byte, 2)))
    .join('');
  const full = `${space} ${verb} ${address}${/^z*$/.test(data) ? '' : ` = ${data}h`}`;
  return [full, `${verb} ${address}`, `${letter} ${address}`, letter];
}

/** The byte lanes that the slave uses, the highest first. */
function lanesOf(start: Sample): number[] {
  if (isLow(start('-DS_32_RTN'))) return sequence(3, 0).filter((lane) => !(start('-BE').value & (1 << lane)));
  if (!isLow(start('-DS_16_RTN'))) return [0];
  return start('A').value & 1 ? [1] : isLow(start('-SBHE')) ? [1, 0] : [0];
}
