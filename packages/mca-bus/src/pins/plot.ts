/** A short stretch of a card's pins. Times count from the start of the stretch. */
export interface Plot {
  readonly fromNs: number;
  readonly toNs: number;
  /** The first change of each is its level at `fromNs`. A level has a `0`, `1`, `x` or `z` for each bit, highest first. */
  readonly signals: readonly {
    readonly name: string;
    readonly bits: number;
    readonly changes: readonly { readonly ns: number; readonly level: string }[];
  }[];
  readonly marks: readonly { readonly ns: number; readonly label: string }[];
}
