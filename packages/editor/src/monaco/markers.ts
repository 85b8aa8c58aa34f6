import type { AdfDiagnostic, ChoiceHint } from '@mca-kit/adf-language';
import { effect } from '@preact/signals';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { newestReport } from '../analysis/client.ts';
import type { FileReport } from '../analysis/report.ts';
import { type Finding, findings } from '../workspace/findings.ts';
import { monaco } from './api.ts';
import { toMonacoRange, uriOf } from './convert.ts';
import { allModels, modelOf } from './models.ts';
import { ruleLink } from './rule-links.ts';
import { CHECKED_LANGUAGES } from './source-languages.ts';

const SEVERITIES: Record<DiagnosticSeverity, monaco.MarkerSeverity> = {
  [DiagnosticSeverity.Error]: monaco.MarkerSeverity.Error,
  [DiagnosticSeverity.Warning]: monaco.MarkerSeverity.Warning,
  [DiagnosticSeverity.Information]: monaco.MarkerSeverity.Info,
  [DiagnosticSeverity.Hint]: monaco.MarkerSeverity.Hint,
};

/** What each model shows. A key changes one file, so most need no drawing. */
const drawn: WeakMap<monaco.editor.ITextModel, { summary: string; verdictIds: string[] }> = new WeakMap();

/** Draws each report: markers on the ranges, and the configurator's verdict at the end of each choice. */
export function followReport(): void {
  effect(() => {
    for (const file of newestReport.value.files) mark(file);
  });
}

/** Draws what runs of the cards have found. Monaco moves each marker with the text from then on. */
export function followFindings(): void {
  const shown = new WeakMap<monaco.editor.ITextModel, Map<string, readonly Finding[]>>();
  effect(() => {
    for (const [name, model] of allModels()) {
      const before = shown.get(model) ?? new Map();
      shown.set(model, before);
      for (const [owner, all] of findings.value) {
        if (before.get(owner) === all || CHECKED_LANGUAGES.includes(owner)) continue;
        before.set(owner, all);
        const markers = all.filter(({ file }) => file === name).map((finding) => markerFor(model, finding));
        monaco.editor.setModelMarkers(model, owner, markers);
      }
    }
  });
}

function markerFor(model: monaco.editor.ITextModel, finding: Finding): monaco.editor.IMarkerData {
  const { severity, message, code } = finding;
  const lineWithin = (line: number): number => Math.max(1, Math.min(line, model.getLineCount()));
  const [startLineNumber, endLineNumber] = [finding.line, finding.endLine ?? finding.line].map(lineWithin);
  return {
    startLineNumber,
    startColumn: finding.column ?? Math.max(1, model.getLineFirstNonWhitespaceColumn(startLineNumber)),
    endLineNumber,
    endColumn: finding.endColumn ?? model.getLineMaxColumn(endLineNumber),
    severity: severity === 'error' ? monaco.MarkerSeverity.Error : monaco.MarkerSeverity.Warning,
    message,
    code: finding.rule ? ruleLink(finding.rule) : code,
  };
}

function mark({ name, diagnostics, verdicts }: FileReport): void {
  const model = modelOf(name);
  if (!model) return;
  const before = drawn.get(model);
  const summary = JSON.stringify([model.getVersionId(), diagnostics, verdicts]);
  if (summary === before?.summary) return;
  monaco.editor.setModelMarkers(model, 'mca', diagnostics.map(toMarker));
  const decorations = verdicts.map((verdict) => toDecoration(model, verdict));
  drawn.set(model, { summary, verdictIds: model.deltaDecorations(before?.verdictIds ?? [], decorations) });
}

function toMarker({ range, severity, code, message, relatedInformation }: AdfDiagnostic): monaco.editor.IMarkerData {
  return {
    ...toMonacoRange(range),
    severity: SEVERITIES[severity],
    code: ruleLink(code),
    message,
    relatedInformation: relatedInformation?.map(({ location, message }) => ({
      ...toMonacoRange(location.range),
      resource: uriOf(location.uri),
      message,
    })),
  };
}

function toDecoration(model: monaco.editor.ITextModel, verdict: ChoiceHint): monaco.editor.IModelDeltaDecoration {
  const line = Math.min(verdict.position.line + 1, model.getLineCount());
  const end = model.getLineMaxColumn(line);
  return {
    range: new monaco.Range(line, end, line, end),
    options: {
      showIfCollapsed: true,
      stickiness: monaco.editor.TrackedRangeStickiness.GrowsOnlyWhenTypingAfter,
      // A margin in CSS would be drawn over by a marker that ends the line.
      before: { content: ' ', cursorStops: monaco.editor.InjectedTextCursorStops.None },
      after: {
        content: unbreakable(verdict.label),
        inlineClassName: `verdict ${verdict.outcome}`,
        inlineClassNameAffectsLetterSpacing: true,
        cursorStops: monaco.editor.InjectedTextCursorStops.None,
      },
      hoverMessage: { value: verdict.tooltip.value },
    },
  };
}

/** Monaco wraps at any space, and a verdict should go to the next line whole. */
function unbreakable(label: string): string {
  return label.replaceAll(' ', '\u00a0');
}
