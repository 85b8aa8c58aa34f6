import type { Remark } from '@mca-kit/adf-parser';
import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver-types';
import { type AdfDocument, toRange } from './document.ts';

export const SOURCE = 'mca';

const SEVERITIES: Record<Remark['severity'], DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** A diagnostic whose message is plain text, and whose code is the name of a rule. */
export type AdfDiagnostic = Diagnostic & { message: string; code: string; severity: DiagnosticSeverity };

export function fromFinding({ uri }: AdfDocument, { rule, severity, message, source, related }: Remark): AdfDiagnostic {
  return {
    range: toRange(source),
    severity: SEVERITIES[severity],
    code: rule,
    source: SOURCE,
    message,
    relatedInformation: related && [{ location: { uri, range: toRange(related.source) }, message: related.message }],
  };
}
