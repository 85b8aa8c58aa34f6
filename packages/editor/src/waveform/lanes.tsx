// The drawing of one row. Each lane is an SVG as wide as the plot.
import type { JSX } from 'preact';
import type { Annotation, Level, SignalTrace, TimeSpan } from './capture.ts';
import { formatLevel, formatTime, isFloating, levelIndexAt } from './view.ts';

export interface Scale extends TimeSpan {
  readonly widthPx: number;
}

const [HIGH_PX, MIDDLE_PX, LOW_PX]: readonly number[] = [3.5, 10, 16.5];
const BASELINE_PX = MIDDLE_PX + 4;
const SLANT_PX = 2.5;
const CHARACTER_PX = 6.7;

/** Neither level of these is more active than the other. */
const MODE_SIGNALS: readonly string[] = ['M/-IO', 'MADE24', 'TR32'];

interface Stretch {
  readonly level: Level;
  readonly left: number;
  readonly right: number;
}

/** Kept just outside the plot, so that an end that is out of view is not drawn. */
export function xOf({ startNs, endNs, widthPx }: Scale, atNs: number): number {
  const x = ((atNs - startNs) / (endNs - startNs)) * widthPx;
  return Math.round(Math.min(Math.max(x, -2 * SLANT_PX), widthPx + 2 * SLANT_PX)) + 0.5;
}

function stretchesOf({ levels }: SignalTrace, scale: Scale): Stretch[] {
  const first = levelIndexAt(levels, scale.startNs);
  return levels.slice(first, levelIndexAt(levels, scale.endNs) + 1).map((level, index) => ({
    level,
    left: xOf(scale, level.atNs),
    right: xOf(scale, levels[first + index + 1]?.atNs ?? Number.POSITIVE_INFINITY),
  }));
}

function label(candidates: readonly string[], left: number, right: number, y: number): JSX.Element | undefined {
  const text = candidates.find(({ length }) => length * CHARACTER_PX + 2 * SLANT_PX <= right - left);
  return text === undefined ? undefined : (
    <text x={(left + right) / 2} y={y}>
      {text}
    </text>
  );
}

export function SignalLane({ trace, scale }: { trace: SignalTrace; scale: Scale }): JSX.Element {
  const stretches = stretchesOf(trace, scale);
  return (
    <svg class="lane" aria-hidden="true">
      {trace.bits === 1 ? wire(trace, stretches) : bus(trace, stretches)}
    </svg>
  );
}

/** The asserted state is shaded, whichever level that is. */
function wire({ name, levels }: SignalTrace, stretches: readonly Stretch[]): JSX.Element {
  const yOf = ({ value }: Level): number => (value ? HIGH_PX : LOW_PX);
  const line = stretches.map(({ level, left, right }, index) => `${index ? 'L' : 'M'}${left} ${yOf(level)}H${right}`);
  const asserted = MODE_SIGNALS.includes(name) ? undefined : 1 - levels[0].value;
  const shade = stretches
    .filter(({ level }) => level.value === asserted)
    .map(({ left, right }) => `M${left} ${HIGH_PX}H${right}V${LOW_PX}H${left}Z`);
  return (
    <>
      <path class="asserted" d={shade.join('')} />
      <path class="wire" d={line.join('')} />
    </>
  );
}

function bus(trace: SignalTrace, stretches: readonly Stretch[]): JSX.Element {
  const driven = stretches.filter(({ level }) => !isFloating(trace, level));
  const floating = stretches.filter(({ level }) => isFloating(trace, level));
  const outline = ({ left, right }: Stretch): string => {
    const slant = Math.min(SLANT_PX, (right - left) / 2);
    return `M${left} ${MIDDLE_PX}L${left + slant} ${HIGH_PX}H${right - slant}L${right} ${MIDDLE_PX}L${right - slant} ${LOW_PX}H${left + slant}Z`;
  };
  return (
    <>
      <path class="bus" d={driven.map(outline).join('')} />
      <path class="floating" d={floating.map(({ left, right }) => `M${left} ${MIDDLE_PX}H${right}`).join('')} />
      {driven.map(({ level, left, right }) => label([formatLevel(trace, level)], left, right, BASELINE_PX))}
    </>
  );
}

export function NoteLane({ notes, scale }: { notes: readonly Annotation[]; scale: Scale }): JSX.Element {
  const inView = notes.filter(({ startNs, endNs }) => endNs >= scale.startNs && startNs <= scale.endNs);
  return (
    <svg class="lane" role="img" aria-label="Cycles in view">
      {inView.map(({ kind, labels, startNs, endNs }) => {
        const [left, right] = [xOf(scale, startNs), xOf(scale, endNs)];
        return (
          <g class={`note ${kind}`}>
            <title>{`${labels[0]} (${formatTime(endNs - startNs)})`}</title>
            <rect x={left} y={1.5} width={Math.max(2, right - left - 1)} height={17} rx={3} />
            {label(labels, left, right, BASELINE_PX)}
          </g>
        );
      })}
    </svg>
  );
}

export function Ruler({ times, scale }: { times: readonly number[]; scale: Scale }): JSX.Element {
  const fits = (x: number): boolean => x > 4 * CHARACTER_PX && x < scale.widthPx - 4 * CHARACTER_PX;
  return (
    <svg class="lane ruler" aria-hidden="true">
      {times
        .filter((atNs) => fits(xOf(scale, atNs)))
        .map((atNs) => (
          <text x={xOf(scale, atNs)} y={BASELINE_PX}>
            {atNs === 0 ? 'trigger' : formatTime(atNs)}
          </text>
        ))}
    </svg>
  );
}
