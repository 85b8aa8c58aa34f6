// From the signals of a VCD file to a recording: bits are gathered into buses, and the channel's cycles are named.
import { groupBy } from '@mca-kit/sim';
import type { Level, Recording, SignalTrace, TimeSpan } from './capture.ts';
import { cyclesIn } from './cycles.ts';
import type { Dump } from './vcd-reader.ts';
import { rowsOf } from './view.ts';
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
