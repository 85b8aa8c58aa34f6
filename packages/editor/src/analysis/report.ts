// What the analysis worker tells the page after each change. It is plain data, and a file's URI is its name.
import type { AdfDiagnostic, ChoiceHint } from '@mca-kit/adf-language';
import type { ResourceKind, SlotType } from '@mca-kit/pos-sim';
import type { Location } from 'vscode-languageserver-types';

export interface Report {
  readonly files: readonly FileReport[];
  /** Present if the board comes from a planar file. */
  readonly board?: { readonly file: string; readonly slots: readonly SlotType[] };
  /** The commands would refuse the system. `unfiled` says why, and `slots` lacks those at fault. */
  readonly isRefused?: boolean;
  /** The occupied slots. */
  readonly slots: readonly SlotReport[];
  /** What concerns only the board, built-in cards or an ADF that is not open, and so has no text to mark. */
  readonly unfiled: readonly Pick<AdfDiagnostic, 'severity' | 'message'>[];
  /** Present on an ISA or EISA board. */
  readonly isa?: IsaReport;
  /** By address or level. */
  readonly resources: readonly ResourceUse[];
}

export interface FileReport {
  readonly name: string;
  readonly id: number;
  /** That of AdapterId, or else 1. */
  readonly idLine: number;
  readonly cardName: string;
  /** `mca check` finds no error in it. */
  readonly isSound: boolean;
  readonly diagnostics: readonly AdfDiagnostic[];
  /** Only for the file that is shown: a crowded system has hundreds. */
  readonly verdicts: readonly ChoiceHint[];
}

export interface IsaReport {
  /** The titles of the kit's own cards, by slot. */
  readonly stockSlots: Readonly<Record<number, string | undefined>>;
  readonly cards: readonly { readonly slot: number; readonly jumpers: readonly JumperReport[] }[];
}

/** An item of an ADF. The names are those that a system.json would use. */
export interface JumperReport {
  readonly prompt: string;
  /** Absent if it cannot be set. */
  readonly chosen?: string;
  /** If it is set by hand: the prompt as its setting spells it, and the choice. */
  readonly pinnedAs?: string;
  readonly pinnedTo?: string;
  readonly choices: readonly { readonly name: string; readonly isPossible: boolean }[];
  /** What the chosen one claims. */
  readonly claims: string;
  readonly clashes: boolean;
}

/** The last four are for ISA. An ESDI card is `disk` there: only its image is used. */
export type SlotState = 'enabled' | 'disabled' | 'faulty' | 'missing' | 'jumpered' | 'clashing' | 'refused' | 'disk';

export interface SlotReport {
  readonly slot: number;
  readonly id: number;
  readonly name?: string;
  readonly file: string;
  readonly state: SlotState;
}

export interface ResourceUse {
  readonly kind: ResourceKind;
  readonly start: number;
  readonly end: number;
  readonly slot: number;
  /** The item's prompt, or for a fixed resource the card's name. */
  readonly label: string;
  readonly clashes: boolean;
  /** Its card wanted it, and was disabled. */
  readonly refused: boolean;
  readonly description: string;
  readonly location?: Location;
}
