import type { Capture } from '../waveform/capture.ts';

export interface ConsoleLine {
  /** `table` is set in columns. */
  readonly tone: 'plain' | 'table' | 'warning' | 'error';
  readonly text: string;
  /** The monitor's rule, if it is a finding. */
  readonly rule?: string;
}

/** What one command of the bench console gave. It is plain data. */
export interface ConsoleAnswer {
  readonly lines: readonly ConsoleLine[];
  /** Absent if nothing moved on the channel. */
  readonly capture?: Capture;
  /** Commands that suit this card. Only `card` gives them. */
  readonly suggestions?: readonly string[];
}
