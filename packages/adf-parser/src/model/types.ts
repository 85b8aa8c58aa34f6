import type { SourceRange } from '../source.ts';

export type Operator = 'eq' | 'ne' | 'lt' | 'gt' | 'le' | 'ge' | 'and' | 'or' | 'xor';

/** The operators of a chain apply from left to right, with no precedence. */
export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'symbol'; readonly name: string }
  | { readonly kind: 'chain'; readonly first: Expression; readonly rest: readonly Operation[] };

export interface Operation {
  readonly operator: Operator;
  readonly operand: Expression;
}

/** One branch of an `If`. */
export interface Condition {
  readonly expression: Expression;
  /** True in the `Else` branch. */
  readonly negated: boolean;
  readonly source: SourceRange;
}

/** Something that applies only when all its conditions are met. Outside any `If` there are none. */
export interface Conditional {
  readonly conditions: readonly Condition[];
  readonly source: SourceRange;
}

/** `pos[index]=pattern`. Index 0 is port 102h; an index above 3 is subaddressing data. */
export interface PosSetting extends Conditional {
  readonly index: number;
  /** The bits that are 0 or 1 in the pattern, not X. */
  readonly mask: number;
  /** The bits that are 1. */
  readonly value: number;
}

/** Both ends are included. They are as written: a faulty file may have them reversed. */
export interface AdfRange extends Conditional {
  readonly start: number;
  readonly end: number;
}

/** One number after `int`, as written: 2 stays 2, though the bus calls that line IRQ 9. */
export interface InterruptLevel extends Conditional {
  readonly level: number;
}

/** One number after `arb`. */
export interface ArbitrationLevel extends Conditional {
  readonly level: number;
  readonly shared: boolean;
}

export interface VitalProductData extends Conditional {
  readonly value: number;
}

/** What FixedResources or a choice sets and claims, each list in file order. */
export interface Settings {
  readonly pos: readonly PosSetting[];
  readonly io: readonly AdfRange[];
  readonly mem: readonly AdfRange[];
  readonly irq: readonly InterruptLevel[];
  readonly arb: readonly ArbitrationLevel[];
  /** Each `Exec`: the program Cxxxx.ADF supplies values that the text does not show. */
  readonly exec: readonly Conditional[];
  readonly vpd: readonly VitalProductData[];
}

export interface Choice extends Settings, Conditional {
  readonly name: string;
  readonly nameSource: SourceRange;
}

/** A NamedItem, or an ADPItem, which has no choices. Line ends in strings are always LF. */
export interface Item {
  readonly prompt: string;
  readonly help: string;
  readonly choices: readonly Choice[];
  /** Only on an ADPItem: the number by which the program Cxxxx.ADF knows it. */
  readonly programItem?: number;
  /** The index in `Adf.groups` of the Begin/End group that holds it. */
  readonly group?: number;
  readonly source: SourceRange;
  /** The string, or the item's first word if the string is missing; the same for `helpSource`. */
  readonly promptSource: SourceRange;
  readonly helpSource: SourceRange;
}

/** `Begin ... End`: the items of one device. */
export interface DeviceGroup {
  /** The numbers after `Device`. */
  readonly device: readonly number[];
  readonly noDma: boolean;
  readonly dynamicArbitration: boolean;
  readonly source: SourceRange;
}

export interface SystemMemory {
  readonly granularity: number;
  readonly addressWidth?: number;
  readonly source: SourceRange;
}

export interface InitProgram {
  readonly order?: number;
  readonly source: SourceRange;
}

export interface SymbolDefinition {
  readonly name: string;
  readonly value: number;
  readonly source: SourceRange;
}

/** What a board file, Dxxxx.ADF, says. Its PlanarID is the model's `id`. */
export interface BoardFacts {
  readonly slots?: number;
  readonly romToRam: boolean;
  readonly split640: boolean;
  readonly symbols: readonly SymbolDefinition[];
}

/**
 * What an adapter (@xxxx), planar (Pxxxx) or board (Dxxxx) file means. Broken text gives as much as could be read:
 * a missing number is 0, a missing string is empty, and a setting that cannot be read is left out.
 */
export interface Adf {
  readonly id: number;
  readonly name: string;
  readonly numBytes: number;
  /** Where each header value stands; absent when the file lacks it. */
  readonly idSource?: SourceRange;
  readonly nameSource?: SourceRange;
  readonly numBytesSource?: SourceRange;
  /** Its lists are empty when there is no FixedResources. */
  readonly fixed: Settings;
  readonly fixedSource?: SourceRange;
  /** The items of all groups, in file order. */
  readonly items: readonly Item[];
  readonly groups: readonly DeviceGroup[];
  readonly sysMem?: SystemMemory;
  readonly initProgram?: InitProgram;
  readonly addressWidth?: number;
  /** Only in a board file. */
  readonly board?: BoardFacts;
}
