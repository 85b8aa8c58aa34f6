import {
  type Adf,
  allSettings,
  type CheckOptions,
  checkWithNotes,
  type Dialect,
  type FileForm,
  LineMap,
  type ParsedAdf,
  parse,
  type Remark,
  type Settings,
  type SourceRange,
} from '@mca-kit/adf-parser';
import { type Position, Range } from 'vscode-languageserver-types';

export interface DocumentOptions {
  readonly dialect?: Dialect;
  /** How the file is saved, if that is known. */
  readonly form?: FileForm;
}

/** One version of one file, parsed once. */
export class AdfDocument {
  readonly uri: string;
  /** Without its folder. */
  readonly fileName: string | undefined;
  readonly checkOptions: CheckOptions;
  readonly parsed: ParsedAdf;
  private checked?: Remark[];
  private lineMap?: LineMap;

  constructor(uri: string, text: string, fileName?: string, { dialect, form }: DocumentOptions = {}) {
    this.uri = uri;
    this.fileName = fileName;
    this.checkOptions = { fileName, dialect };
    this.parsed = parse(text, form);
  }

  get text(): string {
    return this.parsed.text;
  }

  get model(): Adf {
    return this.parsed.model;
  }

  /** The fixed resources, then every choice. */
  get settings(): Settings[] {
    return allSettings(this.model);
  }

  /** What `mca check` says of this file alone. */
  get findings(): readonly Remark[] {
    this.checked ??= checkWithNotes(this.parsed, this.checkOptions);
    return this.checked;
  }

  rangeOf(start: number, end: number): Range {
    this.lineMap ??= new LineMap(this.text);
    return toRange(this.lineMap.range(start, end));
  }

  /** A position beyond the end of its line, or of the text, stands for that end. */
  offsetAt({ line, character }: Position): number {
    let index = 0;
    for (const match of this.text.matchAll(/([^\r\n]*)(\r\n|\r|\n|$)/g)) {
      if (index++ === line) return match.index + Math.min(character, match[1].length);
    }
    return this.text.length;
  }
}

export function toRange({ line, column, endLine, endColumn }: SourceRange): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** What concerns a card as a whole is marked on its ID. */
export function rangeIn({ model }: AdfDocument, source: SourceRange | undefined = model.idSource): Range {
  return source ? toRange(source) : Range.create(0, 0, 0, 0);
}

/** A cursor at either edge counts. */
export function touches(source: SourceRange, start: number, end: number = start): boolean {
  return source.start <= end && start <= source.end;
}
