import { type Signal, signal } from '@preact/signals';
import type { Capture, Dimension, Recording, SignalTrace, TimeSpan } from './capture.ts';
import { nextEdge, panned, rowsOf, zoomed } from './view.ts';

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.25;
const BEFORE_EDGE_NS = 5;
const COMMANDS: readonly string[] = ['-CMD', '-IOR', '-IOW', '-MEMR', '-MEMW'];

/** How a recording is first shown. */
export interface Presentation {
  readonly rows: readonly SignalTrace[];
  /** What the ruler calls time 0, if that is a moment of interest. */
  readonly zeroName?: string;
  readonly dimensions?: readonly Dimension[];
  /** The stretch in which the card is at fault. */
  readonly breach?: TimeSpan;
  readonly cursorNs?: number;
}

/** Where the user is looking in one recording. */
export class Viewport {
  readonly recording: Recording;
  readonly presentation: Presentation;
  /** Only the signals with this in their names are shown. */
  readonly filter: Signal<string> = signal('');
  readonly span: Signal<TimeSpan>;
  readonly cursorNs: Signal<number> = signal(0);
  /** Where the cursor stood before, so that two clicks measure a time. */
  readonly formerNs: Signal<number | undefined> = signal();

  constructor(recording: Recording, presentation: Presentation) {
    this.recording = recording;
    this.presentation = presentation;
    this.span = signal(recording.focus);
    this.cursorNs.value = presentation.cursorNs ?? dataValidNs(recording, 0) ?? 0;
  }

  get rows(): SignalTrace[] {
    const wanted = this.filter.value.trim().toLowerCase().replaceAll(' ', '_');
    return this.presentation.rows.filter(({ name }) => name.toLowerCase().includes(wanted));
  }

  get widthNs(): number {
    return this.span.value.endNs - this.span.value.startNs;
  }

  /** By steps, positive to zoom in; about the cursor if that is in view. */
  zoom(steps: number, aboutNs: number = this.centreOfInterest()): void {
    this.span.value = zoomed(this.span.value, ZOOM_STEP ** -steps, aboutNs, this.recording.whole);
  }

  pan(byNs: number): void {
    this.span.value = panned(this.span.value, byNs, this.recording.whole);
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
    else if (key === 'Home') this.show(this.recording.focus);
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

export function viewportOf(capture: Capture): Viewport {
  return new Viewport(capture, { rows: rowsOf(capture), zeroName: 'trigger' });
}

/** Where the next cycle in view has both its address and its data: just before its command ends. */
export function dataValidNs({ traces, focus }: Recording, fromNs: number): number | undefined {
  const ends = traces
    .filter(({ name }) => COMMANDS.includes(name))
    .flatMap(({ levels }) => levels.find(({ atNs, value }) => atNs > fromNs && value === 1)?.atNs ?? []);
  const endNs = Math.min(...ends);
  return endNs < focus.endNs ? endNs - BEFORE_EDGE_NS : undefined;
}
