// The drawing of one row. Each lane is an SVG as wide as the plot.
import type { JSX } from 'preact';
import type { Annotation, Dimension, Level, SignalTrace, TimeSpan } from './capture.ts';
import { formatLevel, formatTime, isFloating, levelIndexAt } from './view.ts';

export interface Scale extends TimeSpan {
  readonly widthPx: number;
}

const [HIGH_PX, MIDDLE_PX, LOW_PX]: readonly number[] = [3.5, 10, 16.5];
const BASELINE_PX = MIDDLE_PX + 4;
const SLANT_PX = 2.5;
const CHARACTER_PX = 6.7;
const CROWDED_EDGES = 3;
const MOST_NOTES = 300;

/** Neither level of these is more active than the other. */
const MODE_SIGNALS: readonly string[] = ['M/-IO', 'MADE24', 'TR32'];
const ACTIVE_LOW = /^-|CHRDY|(_[nlb]|#)$/i;

interface Stretch {
  /** Absent where the edges are too close to draw. */
  readonly level?: Level;
  readonly left: number;
  readonly right: number;
}

/** Kept just outside the plot, so that an end that is out of view is not drawn. */
export function xOf({ startNs, endNs, widthPx }: Scale, atNs: number): number {
  const x = ((atNs - startNs) / (endNs - startNs)) * widthPx;
  return Math.round(Math.min(Math.max(x, -2 * SLANT_PX), widthPx + 2 * SLANT_PX)) + 0.5;
}

/** At most a few for each pixel, however many edges the signal has. */
function stretchesOf({ levels }: SignalTrace, scale: Scale): Stretch[] {
  const pixelNs = (scale.endNs - scale.startNs) / scale.widthPx;
  const stretches: Stretch[] = [];
  for (let index = levelIndexAt(levels, scale.startNs); levels[index]?.atNs <= scale.endNs; ) {
    const lastInPixel = levelIndexAt(levels, levels[index].atNs + pixelNs);
    const isCrowded = lastInPixel - index >= CROWDED_EDGES;
    const next = isCrowded ? lastInPixel : index + 1;
    const joins = isCrowded && stretches.length > 0 && !stretches.at(-1)?.level;
    const left = (joins && stretches.pop()?.left) || xOf(scale, levels[index].atNs);
    const right = xOf(scale, levels[next]?.atNs ?? Number.POSITIVE_INFINITY);
    stretches.push({ level: isCrowded ? undefined : levels[index], left, right });
    index = next;
  }
  return stretches;
}

function boxes(stretches: readonly Stretch[]): string {
  return stretches.map(({ left, right }) => `M${left} ${HIGH_PX}H${right}V${LOW_PX}H${left}Z`).join('');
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
      <path class="crowded" d={boxes(stretches.filter(({ level }) => !level))} />
      <path class="unknown" d={boxes(stretches.filter(({ level }) => level?.unknown))} />
    </svg>
  );
}

/** The asserted state is shaded, whichever level that is. */
function wire({ name }: SignalTrace, stretches: readonly Stretch[]): JSX.Element {
  const isKnown = (level?: Level): level is Level => level !== undefined && !level.floating && !level.unknown;
  const yOf = (level?: Level): number => (!isKnown(level) ? MIDDLE_PX : level.value ? HIGH_PX : LOW_PX);
  const line = stretches.map(({ level, left, right }, index) => `${index ? 'L' : 'M'}${left} ${yOf(level)}H${right}`);
  const asserted = MODE_SIGNALS.includes(name) ? undefined : Number(!ACTIVE_LOW.test(name.replace(/.*\./, '')));
  const shade = stretches.filter(({ level }) => isKnown(level) && level.value === asserted);
  return (
    <>
      <path class="asserted" d={boxes(shade)} />
      <path class="wire" d={line.join('')} />
    </>
  );
}

function bus(trace: SignalTrace, stretches: readonly Stretch[]): JSX.Element {
  const driven = stretches.filter(({ level }) => level && !isFloating(trace, level));
  const floating = stretches.filter(({ level }) => level && isFloating(trace, level));
  const outline = ({ left, right }: Stretch): string => {
    const slant = Math.min(SLANT_PX, (right - left) / 2);
    return `M${left} ${MIDDLE_PX}L${left + slant} ${HIGH_PX}H${right - slant}L${right} ${MIDDLE_PX}L${right - slant} ${LOW_PX}H${left + slant}Z`;
  };
  return (
    <>
      <path class="bus" d={driven.map(outline).join('')} />
      <path class="floating" d={floating.map(({ left, right }) => `M${left} ${MIDDLE_PX}H${right}`).join('')} />
      {driven.map(({ level, left, right }) => level && label([formatLevel(trace, level)], left, right, BASELINE_PX))}
    </>
  );
}

export function NoteLane({ notes, scale }: { notes: readonly Annotation[]; scale: Scale }): JSX.Element {
  const inView = notes.filter(({ startNs, endNs }) => endNs >= scale.startNs && startNs <= scale.endNs);
  // A refresh may run inside an arbitration, and two labels in one place cannot be read.
  const isInArbitration = ({ kind, startNs, endNs }: Annotation): boolean =>
    kind === 'refresh' &&
    inView.some((other) => other.kind === 'arbitration' && other.startNs < endNs && startNs < other.endNs);
  return (
    <svg class="lane" role="img" aria-label="Cycles in view">
      {inView.length > MOST_NOTES && label([`${inView.length} cycles: zoom in`], 0, scale.widthPx, BASELINE_PX)}
      {(inView.length > MOST_NOTES ? [] : inView.filter((note) => !isInArbitration(note))).map(
        ({ kind, labels, startNs, endNs }) => {
          const [left, right] = [xOf(scale, startNs), xOf(scale, endNs)];
          return (
            <g class={`note ${kind}`}>
              <title>{`${labels[0]} (${formatTime(endNs - startNs)})`}</title>
              <rect x={left} y={1.5} width={Math.max(2, right - left - 1)} height={17} rx={3} />
              {label(labels, left, right, BASELINE_PX)}
            </g>
          );
        },
      )}
    </svg>
  );
}

/** An arrow between two moments, with its label above it and never outside the plot. */
export function DimensionLane({ dimension, scale }: { dimension: Dimension; scale: Scale }): JSX.Element {
  const { kind, labels, startNs, endNs } = dimension;
  const [left, right] = [xOf(scale, Math.min(startNs, endNs)), xOf(scale, Math.max(startNs, endNs))];
  const text = labels.find(({ length }) => length * CHARACTER_PX < scale.widthPx) ?? labels[labels.length - 1];
  const halfPx = (text.length * CHARACTER_PX) / 2 + 1;
  const heads = right - left < 14 ? '' : `M${left + 6} 18l-6 3l6 3zM${right - 6} 18l6 3l-6 3z`;
  return (
    <svg class={`lane dimension ${kind}`} role="img" aria-label={labels[0]}>
      <path d={`M${left} 16v12M${right} 16v12M${left} 21H${right}${heads}`} />
      <text x={Math.max(halfPx, Math.min((left + right) / 2, scale.widthPx - halfPx))} y={12}>
        {text}
      </text>
    </svg>
  );
}

export function Ruler({
  times,
  scale,
  zeroName,
}: {
  times: readonly number[];
  scale: Scale;
  zeroName?: string;
}): JSX.Element {
  const fits = (x: number): boolean => x > 4 * CHARACTER_PX && x < scale.widthPx - 4 * CHARACTER_PX;
  return (
    <svg class="lane ruler" aria-hidden="true">
      {times
        .filter((atNs) => fits(xOf(scale, atNs)))
        .map((atNs) => (
          <text x={xOf(scale, atNs)} y={BASELINE_PX}>
            {(atNs === 0 && zeroName) || formatTime(atNs)}
          </text>
        ))}
    </svg>
  );
}
