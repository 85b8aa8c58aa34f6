// The end of a run, however it comes: first the saving, then the last screen and the report.
import { EXIT_FINDINGS, EXIT_USAGE, exitCodeAfter } from '../exit.ts';
import { note, print, printable } from '../terminal.ts';
import { busReport } from '../trace/index.ts';
import type { Stop } from '../watchdog/watchdog.ts';
import type { Media, SaveResult } from './media.ts';
import type { BootOptions } from './options.ts';
import type { Recorders } from './recorders.ts';
import { describeRun, hasSucceeded } from './report.ts';
import type { Run } from './run.ts';
import { saveStateTo } from './saved-state.ts';
import { busOf } from './target.ts';

export class Closing {
  constructor(
    private readonly run: Run,
    private readonly media: Media,
    private readonly recorders: Recorders,
    private readonly options: BootOptions,
  ) {
    process.once('exit', this.saveAtExit);
  }

  /** Returns the exit code. It calls no card, since one may be in the middle of a cycle. */
  finish(): number {
    const { run } = this;
    const { machine } = run.system;
    process.off('exit', this.saveAtExit);
    if (run.ending === 'replaced') {
      this.recorders.close();
      return 0;
    }
    run.releaseTerminal?.();
    const { lines, failures } = this.saveFiles();
    this.saveState({ lines, failures });
    try {
      this.recorders.close();
    } catch (error) {
      failures.push((error as Error).message);
    }
    printLines(machine.vga.textScreen() ? machine.screenText().split('\n') : ['(The display is in a graphics mode.)']);
    printLines(['', ...describeRun(run), ...lines]);
    for (const line of busReport(busOf(machine), this.options)) print(line);
    failures.forEach(note);

    const signal: NodeJS.Signals | undefined = run.interruption.signal.reason;
    if (failures.length > 0) return EXIT_USAGE;
    if (signal) return exitCodeAfter(signal);
    return hasSucceeded(run) ? 0 : EXIT_FINDINGS;
  }

  /** For the watchdog. */
  cutShort({ hang }: Stop): number {
    if (hang) this.run.ending = 'cardFault';
    const code = this.finish();
    if (hang) note(hang);
    return code;
  }

  private saveFiles(): SaveResult {
    const result = this.media.save();
    try {
      this.run.target.saveCmos();
    } catch (error) {
      result.failures.push((error as Error).message);
    }
    return result;
  }

  private saveState({ lines, failures }: SaveResult): void {
    const path = this.options.saveState;
    if (path === undefined) return;
    try {
      const isWhole = this.run.ending !== 'cardFault';
      lines.push(
        isWhole ? saveStateTo(path, this.run.system) : `The state was not saved to ${path}, since a card failed.`,
      );
    } catch (error) {
      failures.push((error as Error).message);
    }
  }

  /** The process can also end at once, as when its terminal or the reader of its output goes away. */
  private readonly saveAtExit = (): void => {
    const { failures } = this.saveFiles();
    if (failures.length === 0) return;
    this.run.releaseTerminal?.();
    failures.forEach(note);
    process.exitCode = EXIT_USAGE;
  };
}

export function printLines(lines: readonly string[]): void {
  print(lines.map(printable).join('\n'));
}
