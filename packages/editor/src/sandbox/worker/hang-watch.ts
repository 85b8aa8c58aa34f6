// Notices a card that does not return, from inside its own loops, and tells the page meanwhile that all is well.
// A card can get round this. The page then stops it when it falls silent, but cannot name the line.
import type { Blame } from '../card-failure.ts';
import { LOOP_LIMIT_SECONDS, STALL_LIMIT_SECONDS } from '../protocol.ts';

const LOOK_MS = 200;
/** A tab that was asleep has not hung. */
const LONGEST_LOOK_MS = 1000;
const TURNS_PER_GLANCE = 128;

export interface WatchedWork {
  /** Gives the same value for as long as one call into the user's code lasts. */
  progress(): unknown;
  /** The limit holds even while the event loop turns, as for an `await` that never ends. */
  readonly isAsync?: boolean;
  /** Is called on top of the model's stack. `place` is absent if no code of the user's is running. */
  onHang(place: Blame | undefined, seconds: number): void;
}

/** One loop or function. */
export class Checkpoint {
  enteredMs: number = 0;
  turnedMs: number = 0;

  constructor(
    private readonly watch: HangWatch,
    readonly place: Blame,
  ) {}

  enter(): void {
    this.enteredMs = this.watch.watchedMs;
  }

  turn(): void {
    this.turnedMs = this.watch.watchedMs;
    this.call();
  }

  call(): void {
    if (--this.watch.turnsToGlance <= 0) this.watch.glance(this.place);
  }
}

export class HangWatch {
  /** The time up to the last look. */
  watchedMs: number = 0;
  turnsToGlance: number = TURNS_PER_GLANCE;
  private readonly checkpoints: Checkpoint[] = [];
  private work: WatchedWork | undefined;
  private progress: unknown;
  private stalledAtMs: number = 0;
  private lastLookMs: number = 0;
  private pulse: ReturnType<typeof setInterval> | undefined;

  constructor(private readonly onAlive: () => void) {}

  checkpointAt(place: Blame): Checkpoint {
    const checkpoint = new Checkpoint(this, place);
    this.checkpoints.push(checkpoint);
    return checkpoint;
  }

  watch(work: WatchedWork): void {
    this.work = work;
    this.progress = work.progress();
    this.stalledAtMs = this.watchedMs;
    this.lastLookMs = performance.now();
    this.pulse ??= setInterval(() => this.beat(), LOOK_MS);
  }

  /** Long work of the kit's own must call this now and then. */
  glance(place?: Blame): void {
    this.turnsToGlance = TURNS_PER_GLANCE;
    const { work } = this;
    const elapsedMs = performance.now() - this.lastLookMs;
    if (!work || elapsedMs < LOOK_MS) return;
    this.lastLookMs += elapsedMs;
    this.watchedMs += Math.min(elapsedMs, LONGEST_LOOK_MS);
    this.onAlive();

    const progress = work.progress();
    if (progress !== this.progress) this.stalledAtMs = this.watchedMs;
    this.progress = progress;
    // The loops inside the one that holds are entered again and again, and those around it no longer turn.
    const holder = this.checkpoints.find(
      ({ enteredMs, turnedMs }) => turnedMs - Math.max(enteredMs, this.stalledAtMs) >= 1000 * LOOP_LIMIT_SECONDS,
    );
    if (!holder && this.watchedMs - this.stalledAtMs < 1000 * STALL_LIMIT_SECONDS) return;
    this.work = undefined;
    work.onHang(holder?.place ?? place, holder ? LOOP_LIMIT_SECONDS : STALL_LIMIT_SECONDS);
  }

  private beat(): void {
    if (!this.work?.isAsync) this.stalledAtMs = this.watchedMs;
    this.glance();
  }
}
