import { ticksToNs } from '../clock.ts';

/** A polling loop in an option ROM takes about a dozen cycles, most of them fetches. */
const LONGEST_LOOP_LINES = 16;
/** Fewer lines than this are shown as they are: before a fold, and in place of one. */
const FEWEST_LINES = 4;

export interface LogLine {
  atTicks: number;
  /** All that follows the time. */
  readonly text: string;
}

/** Passes lines on, and puts one line in the place of those that only repeat the last few at later times. */
export class Folding {
  /** The lines that were shown since the last fold; only the latest are kept. */
  private recent: string[] = [];
  /** By distance: how many lines in a row have equalled the one so far before them. */
  private readonly streaks: number[] = new Array(LONGEST_LOOP_LINES + 1).fill(0);
  /** The lines of the loop that is being folded, if one is. */
  private loop: string[] = [];
  private rounds: number = 0;
  private firstLines: LogLine[] = [];
  private unfinishedRound: LogLine[] = [];
  private lastTicks: number = 0;

  constructor(private readonly show: (line: LogLine) => void) {}

  add(line: LogLine): void {
    if (line.text === this.loop[this.unfinishedRound.length]) {
      this.hold(line);
      return;
    }
    this.finish();
    this.pass(line);
    const length = this.streaks.findIndex((streak, distance) => streak >= Math.max(distance, FEWEST_LINES - 1));
    if (length > 0) this.loop = this.recent.slice(-length);
  }

  /** Shows what is held. */
  finish(): void {
    const { loop, rounds, firstLines, unfinishedRound } = this;
    if (loop.length === 0) return;
    this.loop = [];
    this.rounds = 0;
    this.firstLines = [];
    this.unfinishedRound = [];
    if (rounds * loop.length < FEWEST_LINES) for (const line of firstLines) this.pass(line);
    else {
      const what = loop.length === 1 ? 'line repeats' : `${loop.length} lines repeat`;
      const times = `${rounds} more ${rounds === 1 ? 'time' : 'times'}`;
      const text = `${'...'.padEnd(8)}  the last ${what} ${times}, until ${ticksToNs(this.lastTicks).toFixed(1)}`;
      this.show({ atTicks: firstLines[0].atTicks, text });
      this.recent = [];
    }
    for (const line of unfinishedRound) this.pass(line);
  }

  private hold(line: LogLine): void {
    if (this.unfinishedRound.push(line) < this.loop.length) return;
    if (this.firstLines.length < FEWEST_LINES) this.firstLines.push(...this.unfinishedRound);
    this.unfinishedRound.length = 0;
    this.rounds++;
    this.lastTicks = line.atTicks;
  }

  private pass(line: LogLine): void {
    const { recent, streaks } = this;
    for (let distance = 1; distance <= LONGEST_LOOP_LINES; distance++) {
      streaks[distance] = line.text === recent.at(-distance) ? streaks[distance] + 1 : 0;
    }
    if (recent.push(line.text) > LONGEST_LOOP_LINES) recent.shift();
    this.show(line);
  }
}
