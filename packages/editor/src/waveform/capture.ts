// A stretch of the channel's activity, as the logic analyser caught it or as a file holds it.

export type TriggerName = 'setup' | 'pos-write' | 'card' | 'arbitration' | 'interrupt' | 'finding' | 'match' | 'now';

export interface Recording {
  readonly whole: TimeSpan;
  /** What is shown first: the event of interest, with enough around it to be understood. */
  readonly focus: TimeSpan;
  readonly traces: readonly SignalTrace[];
  /** In time order. */
  readonly notes: readonly Annotation[];
}

/** Its times are in ns from the trigger. */
export interface Capture extends Recording {
  readonly trigger: TriggerName;
  /** Since power-on. */
  readonly triggerSeconds: number;
  /** The slot that took part in the event that fired the trigger, if one did. */
  readonly slot?: number;
  readonly vcd: string;
}

/** A time that is drawn over the signals, as a data sheet draws its parameters. */
export interface Dimension extends TimeSpan {
  readonly kind: 'limit' | 'breach';
  /** From the fullest to the shortest. */
  readonly labels: readonly string[];
}

export interface TimeSpan {
  readonly startNs: number;
  readonly endNs: number;
}

export interface Level {
  readonly atNs: number;
  readonly value: number;
  /** A 1 for each bit that nothing drives. */
  readonly floating: number;
  /** A 1 for each bit that a simulator gave as x. */
  readonly unknown?: number;
  /** For what does not fit in `value`: a real, a string, or more than 32 bits. */
  readonly text?: string;
}

export interface SignalTrace {
  readonly name: string;
  readonly bits: number;
  /** In time order. The first is the level at rest, from minus infinity. */
  readonly levels: readonly Level[];
}

/** What a cycle or an arbitration means, in words. */
export interface Annotation extends TimeSpan {
  readonly kind: 'cycle' | 'setup' | 'arbitration' | 'refresh' | 'finding';
  /** From the fullest to the shortest: the first that fits is drawn. */
  readonly labels: readonly string[];
}
