import type { Remark } from '@mca-kit/adf-parser';
import { counted } from '@mca-kit/sim';
import { renderDiagnostics } from '../adf-input/code-frame.ts';
import { paint } from '../terminal.ts';
import type { CheckedFile, Reporter } from './reporter.ts';

/** A write for each file would wake the reader of a pipe each time. */
const PIPE_BATCH_CHARACTERS = 0x8000;

/** Code frames, and a summary. */
export class TextReporter implements Reporter {
  private readonly counts: Record<'files' | 'error' | 'warning' | 'note' | 'safe' | 'unsafe' | 'fixed', number> = {
    files: 0,
    error: 0,
    warning: 0,
    note: 0,
    safe: 0,
    unsafe: 0,
    fixed: 0,
  };
  private readonly firstRules: Partial<Record<Remark['severity'], string>> = {};
  private unwritten: string = '';

  constructor(private readonly output: NodeJS.WriteStream) {}

  add({ path, text, diagnostics, fixedCount }: CheckedFile): void {
    this.counts.files++;
    this.counts.fixed += fixedCount;
    for (const { rule, severity, fix } of diagnostics) {
      this.firstRules[severity] ??= rule;
      this.counts[severity]++;
      if (fix) this.counts[fix.safe ? 'safe' : 'unsafe']++;
    }
    this.unwritten += renderDiagnostics(path, text, diagnostics);
    if (this.output.isTTY || this.unwritten.length >= PIPE_BATCH_CHARACTERS) this.flush();
  }

  private flush(): void {
    if (this.unwritten !== '') this.output.write(this.unwritten);
    this.unwritten = '';
  }

  finish(programsPassedOver: number): void {
    this.flush();
    const { files, error, warning, note, safe, unsafe, fixed } = this.counts;
    if (files + programsPassedOver === 0) return;
    const found = [error > 0 && counted(error, 'error'), warning > 0 && counted(warning, 'warning')].filter(Boolean);
    const verdict = found.length > 0 ? paint('bold', found.join(' and ')) : paint('green', 'no problems');
    const rule = this.firstRules.error ?? this.firstRules.warning ?? this.firstRules.note;
    const lines = [
      fixed > 0 && `Fixed ${counted(fixed, 'problem')}.`,
      `Checked ${counted(files, 'file')}: ${verdict}${note > 0 ? `; ${counted(note, 'note')}` : ''}.`,
      programsPassedOver > 0 && `Passed over ${counted(programsPassedOver, 'machine-code file')}.`,
      safe > 0 && `--fix mends ${safe}.`,
      unsafe > 0 &&
        `--fix --unsafe mends ${unsafe}${safe > 0 ? ' more' : ''}, and changes the meaning; add --diff to preview.`,
      rule && `To learn about a rule: mca explain ${rule}`,
    ];
    this.output.write(`${lines.filter(Boolean).join('\n')}\n`);
  }
}
