// What the bench console asks of a card, and what it is told. The card is in slot 1 of the bench, wherever it is in the
// machine.
import type { Size } from '@mca-kit/sim';
import type { Annotation } from '../waveform/capture.ts';

/** `setup` is the POS registers, 0 to 7. */
export type BenchSpace = 'io' | 'memory' | 'setup';

export type BenchCommand =
  /** `count` transfers of `size` bytes, at rising addresses. Both are 1 unless given. */
  | {
      readonly op: 'read';
      readonly space: BenchSpace;
      readonly address: number;
      readonly size?: Size;
      readonly count?: number;
    }
  /** One transfer for each value, at rising addresses. */
  | {
      readonly op: 'write';
      readonly space: BenchSpace;
      readonly address: number;
      readonly size?: Size;
      readonly values: readonly number[];
    }
  /** `provoke` makes the card ask and waits for it; `clear` services it. `index` is into `BenchState.stimuli`. */
  | { readonly op: 'provoke' | 'clear'; readonly index: number }
  /** Sets a pin on the card's far side, or reads it if there is no value. */
  | { readonly op: 'pin'; readonly name: string; readonly value?: number }
  | { readonly op: 'wait'; readonly ns: number }
  /** Pulses CHRESET, which leaves the card disabled. */
  | { readonly op: 'reset' }
  /** Programs and enables the card. An item that is not named keeps the choice that it has. */
  | { readonly op: 'configure'; readonly choices?: Readonly<Record<string, string>> };

/** Something that the card's script can make it do. */
export interface BenchStimulus {
  readonly kind: 'interrupt' | 'arbitration' | 'channel-check';
  /** Such as `interrupt` or `DMA to the card`. */
  readonly label: string;
}

/** What the ADF claims for the choices that are programmed. A level has `start` equal to `end`. */
export interface BenchClaim {
  readonly kind: 'io' | 'mem' | 'irq' | 'arb';
  readonly start: number;
  readonly end: number;
}

export interface BenchState {
  readonly nowNs: number;
  readonly isEnabled: boolean;
  readonly activeIrqs: readonly number[];
  readonly channelCheck: boolean;
  readonly claims: readonly BenchClaim[];
  readonly stimuli: readonly BenchStimulus[];
}

export interface BenchResult {
  /** What a read or a DMA block from the card gave, or the level of a pin. */
  readonly values: readonly number[];
  /** What happened, in a line: `IRQ 10 is active.` or `No card answered.` It may be empty. */
  readonly summary: string;
  /** The command could not be carried out, or the script threw; `summary` says why. The console goes on. */
  readonly failed: boolean;
  /** What the protocol monitor found during the command. */
  readonly findings: readonly { readonly rule: string; readonly severity: string; readonly message: string }[];
  /** The command's signals as the text of a VCD file, like a fault's. Absent if nothing moved on the channel. */
  readonly vcd?: string;
  /** The cycles in words, in ns of the VCD's time. */
  readonly notes: readonly Annotation[];
  readonly state: BenchState;
}
