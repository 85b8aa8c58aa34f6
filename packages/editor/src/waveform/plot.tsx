import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { NoteLane, Ruler, type Scale, SignalLane, xOf } from './lanes.tsx';
import { formatLevel, formatTime, levelIndexAt, rulerTimes } from './view.ts';
import type { Viewport } from './viewport.ts';
import './plot.css';

const RULER_STEP_PX = 70;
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
  const times = rulerTimes(scale, (RULER_STEP_PX * viewport.widthNs) / scale.widthPx);
  const [cursorNs, formerNs] = [viewport.cursorNs.value, viewport.formerNs.value];
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!event.ctrlKey && !event.metaKey && viewport.press(event)) event.preventDefault();
  };

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys, as a drawing surface does
    <div class="plot scroll mono" role="application" aria-label="Signals" tabIndex={0} onKeyDown={onKeyDown}>
      <div class="sheet">
        <div class="head">
          <div class="signal-row">
            <span class="muted">Cursor</span>
            <output class="value">{formatTime(cursorNs)}</output>
            <Ruler times={times} scale={scale} />
          </div>
          <div class="signal-row">
            <span class="muted">{formerNs !== undefined && 'Moved by'}</span>
            <span class="value">{formerNs !== undefined && formatTime(cursorNs - formerNs)}</span>
            <NoteLane notes={viewport.capture.notes} scale={scale} />
          </div>
        </div>
        {viewport.rows.map((trace) => (
          <div class="signal-row" key={trace.name} data-signal={trace.name}>
            <span class="clip">{trace.name.replaceAll('_', ' ')}</span>
            <span class="value">{formatLevel(trace, trace.levels[levelIndexAt(trace.levels, cursorNs)])}</span>
            <SignalLane trace={trace} scale={scale} />
          </div>
        ))}
        <div class="surface" ref={surface} {...pointerHandlers(viewport, useRef({ x: 0, hasMoved: false }).current)}>
          {times.map((atNs) => (
            <i class={atNs === 0 ? 'rule trigger' : 'rule'} style={{ left: `${xOf(scale, atNs) - 0.5}px` }} />
          ))}
          <i class="rule cursor" style={{ left: `${xOf(scale, cursorNs) - 0.5}px` }} />
        </div>
      </div>
    </div>
  );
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
      if (!drag.hasMoved) viewport.placeCursor(Math.round(timeAt(event)), SNAP_PX * nsPerPx(event));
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
