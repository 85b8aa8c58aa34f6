import type { SourceRange, TextEdit } from './source.ts';

/** An error means that the file cannot be read or cannot configure its card. */
export type Severity = 'error' | 'warning';

export interface Fix {
  /** An imperative, such as `Write 0220h`. */
  readonly title: string;
  /** A safe fix leaves the model as it was. An unsafe one changes what the file means. */
  readonly safe: boolean;
  readonly edits: readonly TextEdit[];
}

/** Another place in the same file that takes part in a fault. */
export interface RelatedPlace {
  readonly message: string;
  readonly source: SourceRange;
}

/** What a rule found. Messages may quote the file's text: make them printable before they reach a terminal. */
export interface SourceFinding {
  readonly message: string;
  readonly source: SourceRange;
  readonly fix?: Fix;
  readonly related?: RelatedPlace;
  /** What IBM's Set Configuration program of 1989 does at this place. Absent if it reads on. */
  readonly setup?: 'refuses' | 'hangs';
  /** @internal The later findings that this one stands for, when its message says "and 2 more like it". */
  readonly alike?: readonly Pick<SourceFinding, 'message' | 'source'>[];
}

export interface Diagnostic extends SourceFinding {
  /** The stable name of the rule. */
  readonly rule: string;
  readonly severity: Severity;
}

/** A habit that changes nothing, a piece of the manual's advice, or a doubt too weak for a warning. */
export interface CheckNote extends SourceFinding {
  readonly rule: string;
  readonly severity: 'note';
}

export type Remark = Diagnostic | CheckNote;

export function isDiagnostic(remark: Remark): remark is Diagnostic {
  return remark.severity !== 'note';
}

export function isNote(remark: Remark): remark is CheckNote {
  return remark.severity === 'note';
}

export function hasErrors(diagnostics: readonly Remark[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}
