// A stretch of the channel's activity, as the logic analyser caught it. Times are in ns from the trigger.

export type TriggerName = 'setup' | 'pos-write' | 'card' | 'arbitration' | 'interrupt' | 'finding' | 'now';

export interface Capture {
  readonly trigger: TriggerName;
  /** Since power-on. */
  readonly triggerSeconds: number;
  readonly whole: TimeSpan;
  /** The event that fired the trigger, with enough around it to be understood. */
  readonly focus: TimeSpan;
  /** The slot that took part in that event, if one did. */
  readonly slot?: number;
  readonly traces: readonly SignalTrace[];
  readonly notes: readonly Annotation[];
  readonly vcd: string;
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
