import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { DimensionLane, NoteLane, Ruler, type Scale, SignalLane, xOf } from './lanes.tsx';
import { formatLevel, formatTime, levelIndexAt, rulerTimes } from './view.ts';
import type { Viewport } from './viewport.ts';
import './plot.css';

const RULER_STEP_PX = 70;
const CHARACTER_PX = 7;
const MOST_ROWS = 200;
const SNAP_PX = 5;
const DRAG_PX = 3;
const WHEEL_STEP_PX = 100;

export function WaveformPlot({ viewport }: { viewport: Viewport }): JSX.Element {
  const surface = useRef<HTMLDivElement>(null);
  const widthPx = useSignal(1);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      widthPx.value = Math.max(1, contentRect.width);
    });
    if (surface.current) observer.observe(surface.current);
    return () => observer.disconnect();
  }, []);

  const scale: Scale = { ...viewport.span.value, widthPx: widthPx.value };
  const { rows, recording, presentation } = viewport;
  const { zeroName, dimensions = [], breach } = presentation;
  const timesAt = (stepPx: number): number[] => rulerTimes(scale, (stepPx * viewport.widthNs) / scale.widthPx);
  // Far from time 0 a label has many digits.
  const longest = Math.max(0, ...timesAt(RULER_STEP_PX).map((atNs) => formatTime(atNs).length));
  const times = timesAt(Math.max(RULER_STEP_PX, (longest + 2) * CHARACTER_PX));
  const shown = rows.slice(0, MOST_ROWS);
  const nameCharacters = Math.max(8, ...shown.map(({ name }) => name.length));
  const at = (atNs: number): { left: string } => ({ left: `${xOf(scale, atNs) - 0.5}px` });
  const [cursorNs, formerNs] = [viewport.cursorNs.value, viewport.formerNs.value];
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!event.ctrlKey && !event.metaKey && viewport.press(event)) event.preventDefault();
  };

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys, as a drawing surface does
    <div class="plot scroll mono" role="application" aria-label="Signals" tabIndex={0} onKeyDown={onKeyDown}>
      <div class="sheet" style={{ '--name-characters': nameCharacters }}>
        <div class="head">
          <div class="signal-row">
            <span class="muted">Cursor</span>
            <output class="value">{formatTime(cursorNs)}</output>
            <Ruler times={times} scale={scale} zeroName={zeroName} />
          </div>
          <div class="signal-row">
            <span class="muted">{formerNs !== undefined && 'Moved by'}</span>
            <span class="value">{formerNs !== undefined && formatTime(cursorNs - formerNs)}</span>
            <NoteLane notes={recording.notes} scale={scale} />
          </div>
          {dimensions.map((dimension) => (
            <div class="signal-row tall">
              <DimensionLane dimension={dimension} scale={scale} />
            </div>
          ))}
        </div>
        {shown.map((trace) => (
          <div class="signal-row" data-signal={trace.name}>
            <span class="clip" title={trace.name}>
              {/[a-z]/.test(trace.name) ? trace.name : trace.name.replaceAll('_', ' ')}
            </span>
            <span class="value clip">{formatLevel(trace, trace.levels[levelIndexAt(trace.levels, cursorNs)])}</span>
            <SignalLane trace={trace} scale={scale} />
          </div>
        ))}
        {rows.length > MOST_ROWS && (
          <p class="padded muted">{`and ${rows.length - MOST_ROWS} more: find them by name`}</p>
        )}
        <div class="surface" ref={surface} {...pointerHandlers(viewport, useRef({ x: 0, hasMoved: false }).current)}>
          {times.map((atNs) => (
            <i class={atNs === 0 && zeroName ? 'rule trigger' : 'rule'} style={at(atNs)} />
          ))}
          {breach && (
            <i
              class="breach"
              style={{ ...at(breach.startNs), width: `${xOf(scale, breach.endNs) - xOf(scale, breach.startNs)}px` }}
            />
          )}
          {dimensions
            .flatMap(({ kind, startNs, endNs }) => (kind === 'limit' ? [startNs, endNs] : []))
            .map((atNs) => (
              <i class="rule limit" style={at(atNs)} />
            ))}
          <i class="rule cursor" style={at(cursorNs)} />
        </div>
      </div>
    </div>
  );
}

/** To the digits that a pixel can tell apart, and no more. */
function roundedTo(ns: number, pixelNs: number): number {
  const stepNs = 10 ** Math.round(Math.log10(pixelNs));
  return Math.round(ns / stepNs) * stepNs;
}

/** Drag to pan, click to place the cursor, and Ctrl with the wheel (or a pinch) to zoom. */
function pointerHandlers(viewport: Viewport, drag: { x: number; hasMoved: boolean }): Record<string, unknown> {
  const surfaceOf = (event: MouseEvent): HTMLElement => event.currentTarget as HTMLElement;
  const nsPerPx = (event: MouseEvent): number => viewport.widthNs / surfaceOf(event).clientWidth;
  const timeAt = (event: MouseEvent): number =>
    viewport.span.value.startNs + (event.clientX - surfaceOf(event).getBoundingClientRect().left) * nsPerPx(event);
  return {
    onPointerDown(event: PointerEvent): void {
      surfaceOf(event).setPointerCapture(event.pointerId);
      Object.assign(drag, { x: event.clientX, hasMoved: false });
    },
    onPointerMove(event: PointerEvent): void {
      const movedPx = drag.x - event.clientX;
      if (!surfaceOf(event).hasPointerCapture(event.pointerId) || (!drag.hasMoved && Math.abs(movedPx) < DRAG_PX))
        return;
      Object.assign(drag, { x: event.clientX, hasMoved: true });
      viewport.pan(movedPx * nsPerPx(event));
    },
    onPointerUp(event: PointerEvent): void {
      if (!drag.hasMoved) viewport.placeCursor(roundedTo(timeAt(event), nsPerPx(event)), SNAP_PX * nsPerPx(event));
    },
    onWheel(event: WheelEvent): void {
      const sidewaysPx = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
      if (event.ctrlKey || event.metaKey) viewport.zoom(-event.deltaY / WHEEL_STEP_PX, timeAt(event));
      else if (Math.abs(sidewaysPx) >= Math.abs(event.deltaY)) viewport.pan(sidewaysPx * nsPerPx(event));
      else return;
      event.preventDefault();
    },
  };
}
