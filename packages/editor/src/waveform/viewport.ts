import { type Signal, signal } from '@preact/signals';
import type { Capture, SignalTrace, TimeSpan } from './capture.ts';
import { nextEdge, panned, rowsOf, zoomed } from './view.ts';

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.25;
const BEFORE_EDGE_NS = 5;

/** Where the user is looking in one capture. */
export class Viewport {
  readonly capture: Capture;
  readonly rows: readonly SignalTrace[];
  readonly span: Signal<TimeSpan>;
  readonly cursorNs: Signal<number> = signal(0);
  /** Where the cursor stood before, so that two clicks measure a time. */
  readonly formerNs: Signal<number | undefined> = signal();

  constructor(capture: Capture) {
    this.capture = capture;
    this.rows = rowsOf(capture);
    this.span = signal(capture.focus);
    // The cursor starts where address and data are both valid: just before -CMD ends.
    const command = capture.traces
      .find(({ name }) => name === '-CMD')
      ?.levels.find(({ atNs, value }) => atNs > 0 && value === 1);
    if (command && command.atNs < capture.focus.endNs) this.cursorNs.value = command.atNs - BEFORE_EDGE_NS;
  }

  get widthNs(): number {
    return this.span.value.endNs - this.span.value.startNs;
  }

  /** By steps, positive to zoom in; about the cursor if that is in view. */
  zoom(steps: number, aboutNs: number = this.centreOfInterest()): void {
    this.span.value = zoomed(this.span.value, ZOOM_STEP ** -steps, aboutNs, this.capture.whole);
  }

  pan(byNs: number): void {
    this.span.value = panned(this.span.value, byNs, this.capture.whole);
  }

  show(span: TimeSpan): void {
    this.span.value = span;
  }

  /** Snaps to an edge that is within `toleranceNs`. */
  placeCursor(atNs: number, toleranceNs: number = 0): void {
    const edges = ([1, -1] as const).flatMap((direction) => nextEdge(this.rows, atNs, direction) ?? []);
    const [nearest] = edges.sort((a, b) => Math.abs(a - atNs) - Math.abs(b - atNs));
    this.formerNs.value = this.cursorNs.value;
    this.cursorNs.value = Math.abs(nearest - atNs) < toleranceNs ? nearest : atNs;
  }

  /** False for a key that means nothing here. */
  press({ key, shiftKey }: Pick<KeyboardEvent, 'key' | 'shiftKey'>): boolean {
    const direction = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : undefined;
    if (direction && shiftKey) this.pan(direction * PAN_STEP * this.widthNs);
    else if (direction) this.stepCursor(direction);
    else if (key === '+' || key === '=') this.zoom(1);
    else if (key === '-') this.zoom(-1);
    else if (key === 'Home') this.show(this.capture.focus);
    else return false;
    return true;
  }

  private stepCursor(direction: 1 | -1): void {
    const atNs = nextEdge(this.rows, this.cursorNs.value, direction);
    if (atNs === undefined) return;
    this.placeCursor(atNs);
    if (!this.showsCursor()) this.pan(atNs - this.centreOfInterest());
  }

  private showsCursor(): boolean {
    return this.span.value.startNs <= this.cursorNs.value && this.cursorNs.value <= this.span.value.endNs;
  }

  private centreOfInterest(): number {
    return this.showsCursor() ? this.cursorNs.value : this.span.value.startNs + this.widthNs / 2;
  }
}
