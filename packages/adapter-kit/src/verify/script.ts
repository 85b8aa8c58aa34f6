import type { ClaimSelector } from '../adapter/api.ts';
import type { Bench } from '../bench/api.ts';

/** How to make the card ask for something. `item` and `index` say which of the ADF's claims it must then use. */
export interface Stimulus extends ClaimSelector {
  /** Starts it. The card may take up to 20 ms to follow; let more time pass here if it needs more. */
  provoke(bench: Bench): void;
  /** Ends it, as the card's driver would. */
  clear(bench: Bench): void;
}

export interface InterruptStimulus extends Stimulus {
  /** Reads the card's interrupt pending latch, as a shared handler does first. */
  pending?(bench: Bench): boolean;
}

export interface ArbitrationStimulus extends Stimulus {
  /** Which way a DMA slave's transfers go; `to-card` unless given. A bus master needs none of these three. */
  readonly direction?: 'to-card' | 'from-card';
  /** In bits; 8 unless given. */
  readonly width?: 8 | 16;
  /** The I/O address that the DMA controller must drive; 0 unless given. */
  port?(bench: Bench): number;
  /** How many transfers in a row one `provoke` asks for, if it is a fixed number. */
  readonly transfers?: number;
  /** Whether -TC ends the request. Unless given, it must in a design that has the pin and is started by a write. */
  readonly terminalCount?: 'stops' | 'ignored';
  /** A faster DMA timing that the card's driver uses on the 82378. An ISA design's read data is then held to it. */
  readonly dmaTiming?: 'A' | 'B' | 'F';
  /** Whether the card's driver uses the 8237's demand mode. The fall of an ISA design's DRQ is then timed. */
  readonly demandMode?: boolean;
}

/** What `mca verify` cannot learn from the ADF. Each function is given a card that is configured and enabled. */
export interface VerifyScript {
  /** Runs after each configuration: for a card with a second enable, or with inputs that must be set. */
  prepare?(bench: Bench): void;
  /** A list, if the card has several sources. */
  readonly interrupt?: InterruptStimulus | readonly InterruptStimulus[];
  readonly arbitration?: ArbitrationStimulus | readonly ArbitrationStimulus[];
  /** Without `clear`, writing 1 to bit 7 of port 105h must end the channel check. */
  readonly channelCheck?: { provoke(bench: Bench): void; clear?(bench: Bench): void };
}

/** Gives the script its type. Make it the default export of verify.ts, beside the card's model. */
export function defineScript(script: VerifyScript): VerifyScript {
  return script;
}
