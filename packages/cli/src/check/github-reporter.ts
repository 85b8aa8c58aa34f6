// Workflow commands, which GitHub Actions shows as annotations.
import { sep } from 'node:path';
import { print, safeText } from '../terminal.ts';
import type { CheckedFile, Reporter } from './reporter.ts';

/** No line end survives, so no file can start a command of its own. */
function escapeData(text: string): string {
  return safeText(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'));
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}

export class GithubReporter implements Reporter {
  add({ path, diagnostics }: CheckedFile): void {
    const file = escapeProperty(path.replaceAll(sep, '/'));
    for (const { rule, severity, message, source } of diagnostics) {
      const { line, column, endLine, endColumn } = source;
      // GitHub takes an end column only on the line of the start.
      const end = endLine === line ? `endLine=${endLine},endColumn=${endColumn}` : `endLine=${endLine}`;
      const data = escapeData(message).replaceAll('::', ':\u2236');
      print(
        `::${severity === 'note' ? 'notice' : severity} file=${file},line=${line},col=${column},${end},title=${rule}::${data}`,
      );
    }
  }

  finish(): void {}
}
