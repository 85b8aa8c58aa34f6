// schemas/adf-check.schema.json describes this output.
import { isDiagnostic, LineMap, type Remark, type SourceRange } from '@mca-kit/adf-parser';
import type { LoadedAdf } from '../adf-input/load.ts';
import { printJson } from '../terminal.ts';
import type { CheckedFile, Reporter } from './reporter.ts';

function placeOf({ line, column, endLine, endColumn }: SourceRange): object {
  return { line, column, endLine, endColumn };
}

function toJson({ rule, severity, message, source, related, fix }: Remark, lines: LineMap): object {
  const edits = fix?.edits.map(({ start, end, text }) => ({ ...placeOf(lines.range(start, end)), text }));
  return {
    rule,
    severity,
    message,
    ...placeOf(source),
    related: related && { message: related.message, ...placeOf(related.source) },
    fix: fix && { title: fix.title, safe: fix.safe, edits },
  };
}

export class JsonReporter implements Reporter {
  private readonly files: object[] = [];

  add({ path, text, diagnostics, fixedCount }: CheckedFile): void {
    const lines = new LineMap(diagnostics.some(({ fix }) => fix) ? text : '');
    // Programs take any member of `diagnostics` for a problem, so the notes stand apart.
    const notes = diagnostics.filter((found) => !isDiagnostic(found));
    this.files.push({
      path,
      diagnostics: diagnostics.filter(isDiagnostic).map((found) => toJson(found, lines)),
      notes: notes.length > 0 ? notes.map((found) => toJson(found, lines)) : undefined,
      fixed: fixedCount || undefined,
    });
  }

  finish(): void {
    printJson({ files: this.files });
  }
}

/** What stands for the JSON result of a command whose input has syntax errors. */
export function printSyntaxErrorsAsJson(files: readonly LoadedAdf[]): void {
  const reporter = new JsonReporter();
  for (const { path, parsed } of files)
    reporter.add({ path, text: parsed.text, diagnostics: parsed.diagnostics, fixedCount: 0 });
  reporter.finish();
}
