import type { Remark, SourceFinding } from '../diagnostic.ts';
import type { FileKind } from '../file-names.ts';
import type { Adf, AdfRange, Item, PosSetting, Settings } from '../model/types.ts';
import type { ParsedAdf } from '../parse.ts';
import type { Encoding } from '../text/encodings.ts';
import type { SelfConflicts } from './self-conflict-search.ts';
import type { Siblings } from './siblings.ts';
import type { WrittenRange } from './written-ranges.ts';

export type Dialect = '1987' | '1989' | 'latest';

export interface CheckOptions {
  /** The file's name without its folder. Without it the rules about names are silent, and the file is an adapter's. */
  readonly fileName?: string;
  /** With `1989`, all that IBM's program of that year refuses is an error. `1987` allows only the manual's language. */
  readonly dialect?: Dialect;
  /** The names of the files beside it. Without them no program is reported missing. */
  readonly siblings?: readonly string[];
  /** The IDs of the other adapter files in the same set, each with that file's path. */
  readonly otherIds?: ReadonlyMap<number, string>;
  /** Only these rules are reported and fixed. Errors of syntax are always reported. */
  readonly select?: readonly string[];
  /** These rules are neither reported nor fixed. */
  readonly ignore?: readonly string[];
}

/** A whole file, and the circumstances in which it is checked. */
export interface RuleExample {
  readonly text: string;
  readonly options?: CheckOptions;
  /** UTF-8 if absent. */
  readonly savedAs?: Encoding;
}

export interface Rule {
  /** Stable: users write it in suppression comments. */
  readonly id: string;
  /** The highest that it reports. */
  readonly severity: Remark['severity'];
  /** One sentence. */
  readonly summary: string;
  /** Why the rule exists, and what to do. */
  readonly explanation: string;
  /** Breaks this rule and no other, notes aside. */
  readonly wrong: RuleExample;
  /** Breaks no rule, the notes of others aside. */
  readonly right: RuleExample;
}

/** FixedResources, or one choice. */
export interface SettingsHolder {
  readonly settings: Settings;
  /** The choice's name; empty for FixedResources. */
  readonly name: string;
  readonly item?: Item;
}

export type ResourceKey = 'io' | 'mem' | 'irq' | 'arb';

export interface ImpossibleRange {
  readonly range: AdfRange;
  readonly space: 'io' | 'mem';
  /** The item that it stands in, or FixedResources. */
  readonly owner: Item | Settings;
}

export interface RuleContext {
  readonly parsed: ParsedAdf;
  readonly options: CheckOptions;
  readonly kind: FileKind;
  /** The text has nothing else but tabs and line ends. */
  readonly isPrintableAscii: boolean;
  /** The model without what another diagnostic has already shown to be wrong. */
  readonly adf: Adf;
  readonly claimants: readonly SettingsHolder[];
  /** The claimants that have each kind of resource. */
  readonly holders: Readonly<Record<ResourceKey, readonly SettingsHolder[]>>;
  /** Those of all claimants. */
  readonly posSettings: readonly PosSetting[];
  /** False if no POS bit has two writers, which spares nearly every file the search for who writes what. */
  readonly sharesBits: boolean;
  /** None unless the file is an adapter's, and no syntax error may have hidden a part of it. */
  readonly selfConflicts: SelfConflicts;
  /** Left out of `adf` and `claimants`. */
  readonly impossibleRanges: readonly ImpossibleRange[];
  /** The settings in `adf` that have lost a range. */
  readonly trimmed: ReadonlySet<Settings>;
  readonly siblings: readonly Siblings[];
  /** The choices in which a rule has found a slip. The rules after it in the table leave them alone. */
  readonly blamed: Set<Settings>;
  /** The ranges that have a decimal end. */
  readonly decimalRanges: readonly WrittenRange[];
}

export interface RuleFinding extends SourceFinding {
  /** Findings of one rule with the same habit are reported once, with a count, and fixed together. */
  readonly habit?: unknown;
  /** This case is harmless or doubtful, whatever the severity of the rule. */
  readonly isNote?: boolean;
  /** For a case that is less grave than its rule. */
  readonly severity?: 'warning';
}

export interface CheckedRule extends Rule {
  /** It is about a card, and says nothing about planar and board files. */
  readonly adaptersOnly?: true;
  /** It depends on the options of a run, so a suppression that one run does not use may serve another. */
  readonly situational?: true;
  /** Absent where the parser or the checker itself applies the rule. */
  check?(context: RuleContext, report: (finding: RuleFinding) => void): void;
}
