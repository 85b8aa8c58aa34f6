import type { Remark } from '@mca-kit/adf-parser';

export interface CheckedFile {
  readonly path: string;
  /** Empty if the file could not be read as text. */
  readonly text: string;
  readonly diagnostics: readonly Remark[];
  readonly fixedCount: number;
}

/** One form of output. It is given each file in turn, and keeps no more of it than it must. */
export interface Reporter {
  add(file: CheckedFile): void;
  finish(programsPassedOver: number): void;
}
