// From the signals of a VCD file to a recording: bits are gathered into buses, and the channel's cycles are named.
import { formatHex, groupBy } from '@mca-kit/sim';
import type { Annotation, Level, Recording, SignalTrace, TimeSpan } from './capture.ts';
import type { Dump } from './vcd-reader.ts';
import { formatLevel, isFloating, levelIndexAt, rowsOf } from './view.ts';
import { dataValidNs, Viewport } from './viewport.ts';

const MARGIN_NS = 100;
const FEWEST_BUS_BITS = 4;
const MOST_BUS_BITS = 32;
const OPENING_CYCLES = 3;

export function recordingOf(dump: Dump): Recording {
  const traces = withBuses(dump);
  const notes = cyclesIn(traces);
  // The last change must not fall on the edge of the plot.
  const tailNs = Math.min(MARGIN_NS, (dump.endNs - dump.startNs) / 20) || MARGIN_NS;
  const whole = { startNs: dump.startNs, endNs: dump.endNs + tailNs };
  return { whole, focus: notes.length > 0 ? around(notes.slice(0, OPENING_CYCLES), whole) : whole, traces, notes };
}

/** Our own files hold every line of every slot, so those that never move are left out. */
export function viewportOfDump(dump: Dump): Viewport {
  const recording = recordingOf(dump);
  const { traces, focus } = recording;
  const rows = isOurs(dump) && recording.notes.length > 0 ? rowsOf({ traces, trigger: 'now' }) : traces;
  return new Viewport(recording, { rows, cursorNs: dataValidNs(recording, focus.startNs) ?? focus.startNs });
}

/** From the first to the last, with a margin. */
export function around(spans: readonly TimeSpan[], whole: TimeSpan): TimeSpan {
  return {
    startNs: Math.max(whole.startNs, Math.min(...spans.map(({ startNs }) => startNs)) - MARGIN_NS),
    endNs: Math.min(whole.endNs, Math.max(...spans.map(({ endNs }) => endNs)) + MARGIN_NS),
  };
}

function isOurs({ version }: Dump): boolean {
  return version === 'mca-kit';
}

/** sigrok has no vectors. Another tool's D0 to D7 may be unrelated probes, so there the bits stay as well. */
function withBuses(dump: Dump): SignalTrace[] {
  const { traces } = dump;
  const stemOf = ({ name, bits }: SignalTrace): string => (bits === 1 && /^(.*?\D)\d+$/.exec(name)?.[1]) || '';
  const buses = new Map<SignalTrace, SignalTrace>();
  const members = new Set<SignalTrace>();
  for (const [name, group] of groupBy(traces, stemOf)) {
    if (!name || group.length < FEWEST_BUS_BITS || group.length > MOST_BUS_BITS) continue;
    const wires = group.flatMap((_, bit) => group.find((wire) => wire.name === `${name}${bit}`) ?? []);
    if (wires.length < group.length) continue;
    buses.set(group[0], { name, bits: wires.length, levels: gathered(wires) });
    if (isOurs(dump)) for (const wire of wires) members.add(wire);
  }
  return traces.flatMap((trace) => [buses.get(trace) ?? [], members.has(trace) ? [] : trace].flat());
}

function gathered(wires: readonly SignalTrace[]): Level[] {
  const times = Float64Array.from(new Set(wires.flatMap(({ levels }) => levels.map(({ atNs }) => atNs)))).sort();
  const places = wires.map(() => 0);
  return Array.from(times, (atNs) => {
    let [value, floating, unknown] = [0, 0, 0];
    for (const [bit, { levels }] of wires.entries()) {
      if (levels[places[bit] + 1]?.atNs === atNs) places[bit]++;
      const level = levels[places[bit]];
      value |= level.value << bit;
      floating |= level.floating << bit;
      unknown |= (level.unknown ?? 0) << bit;
    }
    return { atNs, value: value >>> 0, floating, unknown };
  });
}

/** Each pulse of -CMD or -MMC CMD, read as a slave reads it. Empty unless the signals have the manual's names. */
function cyclesIn(traces: readonly SignalTrace[]): Annotation[] {
  const named = new Map(traces.map((trace) => [trace.name, trace]));
  const [address, data] = [named.get('A'), named.get('D')];
  if (!address || !data || !['M/-IO', '-S0', '-S1'].every((name) => named.has(name))) return [];
  const levelAt = ({ levels }: SignalTrace, atNs: number): Level => levels[levelIndexAt(levels, atNs)];
  const slotLines = traces.filter(({ name, levels }) => /^-CD_(SETUP|SFDBK)_\d$/.test(name) && levels.length > 1);

  function cycleAt(commandNs: number, endNs: number, address: SignalTrace, data: SignalTrace): Annotation[] {
    const low = (trace?: SignalTrace): Level | undefined =>
      [trace && levelAt(trace, commandNs)].find((level) => level && !(level.value || level.floating || level.unknown));
    const [write, read] = [low(named.get('-S0')), low(named.get('-S1'))];
    const status = write ?? read;
    if (!status || (write && read)) return [];
    const startNs = Number.isFinite(status.atNs) ? status.atNs : commandNs;
    if (low(named.get('-REFRESH'))) return [{ kind: 'refresh', labels: ['Refresh', 'Ref'], startNs, endNs }];
    const line = slotLines.find(low)?.name ?? '';
    const space = line.includes('SETUP') ? 'Setup' : low(named.get('M/-IO')) ? 'I/O' : 'Memory';
    const [verb, letter] = write ? ['write', 'W'] : ['read', 'R'];
    const place = formatHex(levelAt(address, commandNs).value);
    const value = levelAt(data, (commandNs + 99 * endNs) / 100);
    const moved = isFloating(data, value) ? '' : ` = ${formatLevel(data, value)}`;
    const [full, slot] = [`${space} ${verb} ${place}${moved}`, line && `, slot ${line.at(-1)}`];
    const labels = [full + slot, full, `${verb} ${place}`, `${letter} ${place}`, letter];
    return [{ kind: space === 'Setup' ? 'setup' : 'cycle', labels, startNs, endNs }];
  }

  return ['-CMD', '-MMC_CMD']
    .flatMap((name) =>
      (named.get(name)?.levels ?? []).flatMap(({ atNs, value }, index, levels) =>
        index > 0 && value === 0 && levels[index + 1] ? cycleAt(atNs, levels[index + 1].atNs, address, data) : [],
      ),
    )
    .sort((a, b) => a.startNs - b.startNs);
}
